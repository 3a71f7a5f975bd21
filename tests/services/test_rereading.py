"""A snapshot reuses the classes of the last one, and must never differ from one read afresh."""

import gc
import random
import weakref

import pytest
from django.db.models import F

from benchmarks.generator import generate
from tests.fixtures import small_instance
from tests.grid.conftest import drafted
from timetabling.models import Class, Meeting, Placement, Room
from timetabling.services.people import units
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


def judged(timetable):
    occupancy, problem = timetable.occupancy, timetable.problem
    first = problem.classes[0].meetings[0]
    return {
        "facts": facts(timetable.snapshot),
        "classes": problem.class_by_id,
        "lessons": [(lesson, lesson.turn) for lesson in timetable.lessons],
        "pins": timetable.snapshot.pins,
        "holders": timetable.assignments,
        "misfits": timetable.misfits,
        "rivals": [(lesson, list(rivals)) for lesson, rivals in timetable.rivals.items()],
        "clashes": (timetable.conflicts, timetable.clashes),
        "shortfalls": timetable.shortfalls,
        "there": [occupancy.during(room.id, first) for room in problem.rooms],
    }


def test_a_draft_that_follows_moves_is_the_one_judged_afresh(make_term):
    term = make_term(generate(1, classes=20, rooms=4))
    chance = random.Random(1)
    meetings = list(Meeting.unscoped.values_list("pk", flat=True))
    rooms = list(Room.unscoped.values_list("pk", flat=True))
    keys = list(term.classes.values_list("pk", flat=True))
    seen = set()
    last = timetables.draft(term)
    assert not last.holders
    for _ in range(40):
        for key in chance.sample(meetings, 3):
            Placement.unscoped.filter(pk=key).delete()
            if chance.random() < 0.8:
                pinned, overflow = (chance.random() < 0.2 for _ in range(2))
                turn = chance.choice(["", "", "odd", "even"])
                Placement(key, chance.choice(rooms), pinned, overflow, turn).save()
        draft = timetables.draft(term)
        assert draft is last or "holders" in vars(draft), "It did not follow the last one"
        now = judged(draft)
        assert now == judged(timetables.Timetable(snapshots.snapshot(term, keys)))
        seen.update(name for name in now if now[name])
        last = draft
    assert seen == set(now)


def test_what_outlasts_moves_does_not_outlast_an_edit(make_term):
    def sizes(problem):
        return {klass.id: klass.students for klass in problem.classes}

    term = make_term(drafted())
    first = snapshots.snapshot(term).despite_moves(sizes)
    Placement.unscoped.filter(meeting__klass__code="B").delete()
    assert snapshots.snapshot(term).despite_moves(sizes) is first
    Class.unscoped.filter(code="A").update(students=3)
    assert snapshots.snapshot(term).despite_moves(sizes) == first | {"A": 3} != first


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


def test_sql_that_was_written_for_one_term_reads_only_the_term_that_asks(access, make_term):
    elsewhere = units.create(access.user, "Physics")
    first = make_term(small_instance())
    second = make_term(small_instance() | {"classes": small_instance()["classes"][3:]}, elsewhere)
    keys = [row.pk for term in (first, second) for row in term.classes.all()]
    for only in (None, keys):
        seen = [snapshots.snapshot(term, only).problem.class_by_id for term in (first, second)]
        assert list(map("".join, seen)) == ["ABCDE", "DE"]
    assert snapshots.snapshot(second, keys[:1]).problem.classes == ()
    assert snapshots.snapshot(second, []).problem.classes == ()
