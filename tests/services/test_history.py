from dataclasses import replace
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from solver import InputError
from solver.model.problem import Term as Dates
from tests.services.test_storing import change
from timetabling.notation.presets import PRESETS
from timetabling.services.catalog import classes, rooms, terms
from timetabling.services.history import edits
from timetabling.services.timetable import snapshots

DATES = Dates(start=date(2027, 3, 1), end=date(2027, 7, 3))
EDITS = {
    "change a class": lambda a, t: change(a, t, "A", students=5, lessons=0),
    "delete a class": lambda a, t: classes.delete(a, t, t.classes.get(code="A")),
    "delete a room": lambda a, t: rooms.delete(a, a.unit.rooms.get(code="Big"), t),
    "change the term": lambda a, t: terms.change(
        a, t, replace(terms.settings_of(t), slots=PRESETS["unb"], days=(0, 6), dates=DATES)
    ),
}


def state(term):
    term.refresh_from_db()
    return snapshots.snapshot(term)


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_an_edit_can_be_undone_and_redone(access, solved, edit):
    before = state(solved)
    edit(access, solved)
    after = state(solved)
    assert after != before
    undoing = edits.undo(access, solved.changes.first())
    assert state(solved) == before
    edits.undo(access, undoing)
    assert state(solved) == after


def test_undo_keeps_a_later_change_to_another_field(access, term):
    change(access, term, "A", students=5)
    first = term.changes.first()
    change(access, term, "A", name="Algebra")
    edits.undo(access, first)
    assert term.classes.values_list("students", "name").get(code="A") == (30, "Algebra")


def test_undo_never_overwrites_a_later_change(access, term):
    change(access, term, "A", students=5)
    first = term.changes.first()
    change(access, term, "A", students=6)
    with pytest.raises(InputError, match="later change"):
        edits.undo(access, first)
    assert term.classes.get(code="A").students == 6


def test_undo_is_refused_when_its_room_is_gone(access, solved):
    classes.delete(access, solved, solved.classes.get(code="E"))
    deletion = solved.changes.first()
    rooms.delete(access, access.unit.rooms.get(code="Small"))
    with pytest.raises(InputError, match="later change"):
        edits.undo(access, deletion)
    assert not solved.classes.filter(code="E").exists()


def test_undo_needs_the_role_that_the_edit_needed(access, member, term):
    coordinator = member("coordinator")
    rooms.drop(access, term, access.unit.rooms.get(code="Small"))
    terms.delete(access, term)
    for done in access.unit.changes.all()[:2]:
        with pytest.raises(PermissionDenied):
            edits.undo(coordinator, done)


def test_a_change_says_who_did_what(access, term):
    change(access, term, "A", students=5)
    latest = term.changes.first()
    assert (latest.user, edits.describe(latest)) == (access.user, "Changed class A")
