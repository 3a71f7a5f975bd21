"""The criteria of cohorts, wishes, costs and spare seats; their order; and trusted rooms."""

import runpy
from pathlib import Path
from random import Random

import pytest

from solver import InputError, Lesson, read_instance, solve, suggest, write_instance
from solver.explain import reasons
from solver.explain.board import Board
from solver.explain.changes import Move, Reopen
from solver.explain.evidence import Closed
from solver.explain.fixes import find_fixes
from solver.explain.other_times import OtherTimes
from solver.model import criteria, people
from solver.model.fingerprint import fingerprint
from solver.model.holders import revised
from solver.model.solution import METHODS, PAPER_OBJECTIVES, Sitting
from solver.model.times import Period
from tests.solver.instances import at, instance, klass, room

REFEREE = Path(__file__).parents[3] / "shared/tools/referee.py"
CAMPUS = [room("N", building="North"), room("S", building="South"), room("Tent")]


def during(start, end, day="Mon", **fields):
    return {"day": day, "start": start, "end": end, **fields}


def counted(data, *rooms):
    """With the meetings, in order, in these rooms."""
    problem = read_instance(data)
    sittings = [Sitting(k.id, i) for k in problem.classes for i in range(len(k.meetings))]
    lessons = [each.held_in(name) for each, name in zip(sittings, rooms, strict=True)]
    return criteria.measure(problem, lessons[:1], lessons[1:])


@pytest.mark.parametrize(
    ("second", "people_of_second", "where", "changes"),
    [
        (during("10:00", "11:00"), {"cohorts": ["Law"]}, "S", 1),
        (during("10:20", "11:00"), {"teachers": ["Ada"]}, "S", 1),
        (during("10:00", "11:00"), {"cohorts": ["Law"], "teachers": ["Ada"]}, "S", 1),
        (during("10:21", "11:00"), {"cohorts": ["Law"]}, "S", 0),
        (during("09:59", "11:00"), {"cohorts": ["Law"]}, "S", 0),
        (during("10:00", "11:00", weeks=[2]), {"cohorts": ["Law"]}, "S", 0),
        (during("10:00", "11:00", "Tue"), {"cohorts": ["Law"]}, "S", 0),
        (during("10:00", "11:00"), {"cohorts": ["Ada"]}, "S", 0),
        (during("10:00", "11:00"), {"cohorts": ["Law"]}, "N", 0),
        (during("10:00", "11:00"), {"cohorts": ["Law"]}, "Tent", 0),
    ],
)
def test_what_is_a_change_of_building(second, people_of_second, where, changes):
    first = klass("A", at(weeks=[1]), cohorts=["Law"], teachers=["Ada"])
    data = instance(first, klass("B", second, **people_of_second), rooms=CAMPUS, slots=[])
    assert counted(data, "N", where)["building_changes"] == changes


def test_the_other_new_criteria():
    wishes = {"preferred_buildings": ["North"], "wishes": ["gpu", "mac"], "cohorts": ["X", "Y"]}
    data = instance(
        klass("A", at(), at(day="Tue"), students=30, **wishes),
        klass("B", students=31, cohorts=["X", "X"]),
        rooms=[room("N", 33, building="North", features=["gpu"], cost=5), room("T", 34), room("U")],
        spare_percent=10,
    )
    found = counted(data, "N", "T", "U")
    assert found["unmet_preferences"] == 1 + 3
    assert (found["cohort_rooms"], found["room_cost"], found["tight_fits"]) == (3, 5, 1)
    assert counted(data, "N", "N", "T")["tight_fits"] == 1


@pytest.mark.skipif(not REFEREE.exists(), reason="shared: the referee is not here")
def test_the_referee_counts_the_same():
    recount, random = runpy.run_path(str(REFEREE))["count_criteria"], Random(0)

    def some(*names):
        return random.sample(names, random.randint(0, 2))

    def meeting():
        hour = random.randint(8, 10)
        start = f"{hour:02}:{random.choice(['00', '20', '21'])}"
        return during(start, f"{hour + 1:02}:00", weeks=some(1, 2, 3) or [1, 2])

    seen = set()
    for _ in range(100):
        rooms = [
            room(name, random.randint(19, 24), building=random.choice(["", "N", "S"]))
            | {"cost": random.randint(0, 2), "features": some("a", "b")}
            for name in "RSTU"
        ]
        classes = [
            klass(name, meeting(), meeting(), cohorts=some("x", "y"), teachers=some("x", "z"))
            | {"wishes": some("a", "b"), "preferred_buildings": some("N", "S")}
            for name in "ABC"
        ]
        data = instance(*classes, rooms=rooms, slots=[], spare_percent=random.choice([0, 10, 13]))
        lessons = [Lesson(name, i, random.choice("RSTU")) for name in "ABC" for i in (0, 1)]
        entries = [dict(zip(("class", "meeting", "room"), x, strict=True)) for x in lessons]
        theirs = recount(data, {"assignments": entries[:4], "overflow": entries[4:]})
        ours = criteria.measure(read_instance(data), lessons[:4], lessons[4:])
        assert ours == {name: theirs[name] for name in ours}
        seen.update(name for name, value in ours.items() if value)
    assert seen >= {each.name for each in criteria.movable()}


def test_the_named_criteria_come_first_and_the_rest_as_usual():
    data = instance(klass("A"), criteria_order=["empty_seats", "room_cost"])
    assert list(counted(data, "R"))[3:8] == [
        *("priority", "empty_seats", "room_cost"),
        *("over_capacity", "extra_rooms"),
    ]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"criteria_order": ["moved"]}, "“moved” is not one of over_capacity, "),
        ({"criteria_order": ["room_cost"] * 2}, "“room_cost” is listed twice"),
        ({"trust_was": "yes"}, "expected true or false"),
        ({"spare_percent": -1}, "spare_percent must be from 0"),
    ],
)
def test_bad_settings_are_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        read_instance(instance(klass("A"), **fields))


def misfit(**fields):
    """Its room is too small, lacks a need and is not allowed; and is closed on Tuesday."""
    meetings = at(was="R"), at(10, 12), at(day="Tue", was="R")
    return instance(
        klass("A", *meetings, students=99, needs=["gpu"], rooms=[]),
        rooms=[room("R", closed=[at(day="Tue")])],
        **fields,
    )


@pytest.mark.parametrize("objective", PAPER_OBJECTIVES)
@pytest.mark.parametrize("method", METHODS)
def test_every_method_trusts_that_meetings_room_while_it_is_open(method, objective):
    options = {"method": method, "objective": objective}
    assert solve(read_instance(misfit()), **options).placed == 0
    solution = solve(read_instance(misfit(trust_was=True)), **options)
    assert (solution.assignments, solution.overflow) == ((Lesson("A", 0, "R"),), ())


def test_trust_outlasts_the_lesson_leaving_and_the_instance_being_written():
    lifted = revised(read_instance(misfit(trust_was=True)), (), ())
    assert read_instance(write_instance(lifted)) == lifted
    assert solve(lifted).placed == 1
    (chain,) = suggest.chains(lifted, [], [], "A")
    assert [move.after for move in chain.moves] == [Lesson("A", 0, "R")]
    assert reasons(lifted, [])[0].kind == "contention"


def test_a_trusted_room_that_is_closed_is_the_reason_and_reopening_it_the_fix():
    data = misfit(trust_was=True)
    del data["classes"][0]["meetings"][:2]
    problem = read_instance(data)
    (reason,) = reasons(problem, [])
    assert reason.evidence == (Closed((0,), ("R",)),)
    found = [(change.kind, fix.gain) for fix in find_fixes(problem).fixes for change in fix.changes]
    assert (Reopen.kind, 1) in found


def test_only_a_trusted_room_is_in_the_fingerprint():
    def hashed(was, trust_was):
        data = instance(klass("A", at(was=was)), rooms=[room("R"), room("S")], trust_was=trust_was)
        return fingerprint(read_instance(data), {"R": 1, "S": 2}, {"A": 1})

    assert hashed("R", False) == hashed("S", False)
    assert hashed("R", True) != hashed("S", True)


def other_time(*classes):
    """For the first class, in a term whose one room is free whenever another class meets."""
    others = [each | {"lessons": 0} for each in classes[1:]]
    data = instance(classes[0], *others, slots=[])
    move = OtherTimes(Board(read_instance(data), [])).nearest([Sitting("A", 0)])
    return move and (move.to.day, move.to.start // 60)


def test_a_suggested_time_stays_in_the_shift():
    night = klass("A", at(19, 21)), klass("B", at(19, 21)), klass("C", at(16, 18))
    assert other_time(*night) is None
    assert other_time(*night, klass("D", at(21, 23))) == (0, 21)


@pytest.mark.parametrize("field", ["teachers", "cohorts"])
def test_a_suggested_time_is_free_for_teachers_and_cohorts(field):
    classes = [klass("A", **{field: ["X"]}), klass("B"), klass("C", at(10, 12))]
    move = Move("A", 0, Period(0, 480, 600), Period(0, 600, 720))
    assert other_time(*classes) == (0, 10)
    assert move.applies_to(read_instance(instance(*classes)))
    classes[2][field] = ["X"]
    assert other_time(*classes) is None
    assert not move.applies_to(read_instance(instance(*classes)))


def test_a_teacher_is_double_booked_only_in_a_shared_week_and_by_another_class():
    ada = {"teachers": ["Ada"], "cohorts": ["Law"]}
    data = instance(
        klass("long", at(8, 13, weeks=[1]), at(8, 9, weeks=[1]), **ada),
        klass("other week", at(9, 10, weeks=[2]), **ada),
        klass("inside", at(11, 12), **ada),
        klass("after", at(13, 14), **ada),
        klass("same cohort", at(13, 14), cohorts=["Law"]),
    )
    found = list(people.double_bookings(read_instance(data)))
    assert found == [("Ada", ("inside", 0), ("long", 0))]
