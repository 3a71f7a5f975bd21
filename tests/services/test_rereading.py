"""A snapshot reuses the classes of the last one, and must never differ from one read afresh."""

import gc
import weakref

import pytest
from django.db.models import F

from tests.grid.conftest import drafted
from timetabling.models import Class, Meeting, Placement, Room
from timetabling.services.timetable import snapshots, timetables


def facts(snapshot):
    return snapshot.problem, snapshot.keys, snapshot.overflow, snapshot.fingerprint


# Straight to the tables, so that nothing is told of the change.
@pytest.mark.parametrize(
    "change",
    [
        lambda: Class.unscoped.filter(code="A").update(students=3),
        lambda: Class.unscoped.filter(code="A").update(needs=["sink"]),
        lambda: Class.unscoped.filter(code="A").update(name='["ç\\"],\n[1] 🧪', every_week=True),
        lambda: Class.unscoped.all().delete(),
        lambda: Meeting.unscoped.filter(klass__code="B").update(weeks=[2]),
        lambda: Meeting.unscoped.filter(klass__code="A").update(position=9 - F("position")),
        lambda: Meeting.unscoped.filter(klass__code="A", position=0).delete(),
        lambda: Placement.unscoped.filter(meeting__klass__code="B").update(pinned=True),
        lambda: Placement.unscoped.filter(meeting__klass__code="B").update(overflow=True),
        lambda: Placement.unscoped.filter(meeting__klass__code="B").delete(),
        lambda: Room.unscoped.filter(code="Big").update(code="Large"),
    ],
)
def test_any_change_to_the_rows_is_seen(make_term, change):
    term = make_term(drafted())
    before = snapshots.snapshot(term)
    assert snapshots.snapshot(term) is before
    old = facts(before)
    change()
    afresh = snapshots.snapshot(term, term.classes.values_list("pk", flat=True))
    assert facts(snapshots.snapshot(term)) == facts(afresh) != old


def test_a_move_builds_only_its_own_class_again(make_term):
    term = make_term(drafted())
    before = snapshots.snapshot(term).problem.class_by_id
    Placement.unscoped.filter(meeting__klass__code="B").delete()
    after = snapshots.snapshot(term).problem.class_by_id
    assert [name for name in after if after[name] is not before[name]] == ["B"]


def test_an_outdated_draft_is_freed_at_once(make_term):
    term = make_term(drafted())
    gc.disable()
    try:
        old = weakref.ref(timetables.draft(term))
        assert old() is not None
        Placement.unscoped.filter(meeting__klass__code="B").delete()
        timetables.draft(term)
        assert old() is None
    finally:
        gc.enable()
