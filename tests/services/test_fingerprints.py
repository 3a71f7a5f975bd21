"""A proof outlasts a rename and an upgrade."""

from dataclasses import replace
from importlib import import_module

import pytest
from django.apps import apps

from tests.fixtures import stored
from timetabling.models import Run
from timetabling.services.catalog import classes, rooms
from timetabling.services.planning import fixes, scenarios, solves
from timetabling.services.timetable import proofs, snapshots, timetables

PROVEN = "4 of 5 lessons placed. No timetable can place more."


def verdict(term):
    return str(proofs.of_draft(term, timetables.draft(term)))


def rename_class(access, term):
    row = term.classes.get(code="C")
    classes.save(access, term, replace(stored(term, row), id="C2"), row)


def rename_room(access, term):
    row = access.unit.rooms.get(code="Big")
    rooms.save(access, snapshots.plain_room(row, "Large", ()), row)


@pytest.mark.parametrize("rename", [rename_class, rename_room])
def test_a_rename_keeps_the_proof_and_the_fixes(access, solved, finish, rename):
    search = finish(fixes.start(access, solved, solves.Options()))
    rename(access, solved)
    assert verdict(solved) == PROVEN
    assert proofs.same_term(search, snapshots.snapshot(solved))


def upgrade(term):
    Run.unscoped.update(fingerprint="0" * 64)
    assert proofs.of_draft(term, timetables.draft(term)).stale
    import_module("timetabling.migrations.0004_fingerprints_by_key").by_key(apps, None)


def test_an_earlier_run_keeps_its_proof(solved):
    upgrade(solved)
    assert verdict(solved) == PROVEN


def test_so_does_an_adopted_scenario_that_added_a_room(access, solved, finish):
    search = finish(fixes.start(access, solved, solves.Options()))
    number = [fix.changes[0].kind for fix in fixes.of_run(search)].index("room")
    run = finish(scenarios.start(access, search, [number]))
    scenarios.adopt(access, run)
    upgrade(solved)
    run.refresh_from_db()
    assert run.fingerprint == snapshots.snapshot(solved).fingerprint
