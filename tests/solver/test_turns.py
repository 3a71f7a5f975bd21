"""Turns and tiers by example: their formats, their rules, and who refuses them."""

import pickle

import pytest

from solver import InputError, Lesson, read_instance, solve, write_instance, write_solution
from solver.io.formats import read_solution
from solver.model import splits
from solver.model.holders import holders_of, revised
from solver.model.occupancy import Occupancy
from solver.model.solution import PAPER_METHODS
from solver.model.turns import drafted_turn, may_take_turns
from tests.solver.instances import at, instance, klass, room


def turns(*classes, **fields):
    solution = solve(read_instance(instance(*classes, **fields)), objective="turns")
    assert solution.optimal
    assert solution.is_proven("fortnightly")
    return {lesson.klass: lesson.turn for lesson in solution.assignments}


def test_a_lesson_on_a_turn_is_still_a_tuple_of_three():
    lesson = Lesson("A", 0, "R").on("odd")
    assert tuple(lesson) == ("A", 0, "R")
    assert pickle.loads(pickle.dumps(lesson)).turn == lesson._replace(room="S").turn == "odd"
    assert lesson.on(None).turn is None


def test_turns_outlast_the_solution_format_and_a_draft():
    problem = read_instance(instance(klass("A"), klass("B"), klass("C", at(12, 13))))
    data = write_solution(solve(problem, objective="turns"))
    assert (data["objective"], data["placed"], data["conflicts"]) == ("turns", 3, 0)
    written = [entry.get("turn") for entry in data["assignments"]]
    assert written in (["odd", "even", None], ["even", "odd", None])
    draft = read_instance(write_instance(revised(problem, read_solution(data).assignments, ())))
    assert [each.meetings[0].was_turn for each in draft.classes] == written


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (klass("A", tier=0), "tier must be from 1 to"),
        (klass("A", tier="first"), "tier.*a whole number"),
        (klass("A", every_week="yes"), "every_week.*true or false"),
        (klass("A", at(was="R", was_turn="third")), "was_turn.*one of odd, even"),
    ],
)
def test_a_bad_value_is_named(bad, message):
    with pytest.raises(InputError, match=message):
        read_instance(instance(bad))


@pytest.mark.parametrize("fixed", [klass("A", every_week=True), klass("A", at(pin="R"))])
def test_an_exempt_or_pinned_lesson_shares_with_nobody(fixed):
    found = turns(fixed, klass("B", tier=2) if "pin" in fixed["meetings"][0] else klass("B"))
    assert list(found.values()) == [None]


def test_a_lesson_takes_the_weeks_that_another_leaves():
    assert turns(klass("A", at(weeks=[1, 3])), klass("B")) == {"A": None, "B": "even"}


def test_a_room_closed_in_odd_weeks_gives_no_even_turn():
    assert turns(klass("A"), rooms=[room(closed=[at(weeks=[1])])]) == {}


def test_groups_that_alternate_take_no_turns():
    (whole,) = read_instance(instance(klass("A", at(was="R", was_turn="odd")))).classes
    assert drafted_turn(whole, whole.meetings[0]) == "odd"
    split = splits.divided(whole, splits.Division(splits.WEEKS, 2))
    assert drafted_turn(split, split.meetings[0]) is None
    assert may_take_turns(splits.whole(split), split.meetings[0])


@pytest.mark.parametrize(("first", "second"), [("odd", "even"), ("even", "odd")])
def test_a_revision_keeps_each_turn(first, second):
    pair = klass("A", at(was="R", was_turn=first)), klass("B", at(was="R", was_turn=second))
    assert turns(*pair, klass("new", at(12, 13))) == {"A": first, "B": second, "new": None}


def test_a_revision_drops_turns_that_a_new_room_makes_needless():
    pair = klass("A", at(was="R", was_turn="odd")), klass("B", at(was="R", was_turn="even"))
    assert turns(*pair, rooms=[room("R"), room("S")]) == {"A": None, "B": None}


def test_those_who_take_opposite_turns_change_no_building():
    rooms = [room("R", building="North"), room("S", building="South")]
    classes = [
        klass(name, at(start, start + 2), rooms=[where], cohorts=cohorts)
        for name, start, where, cohorts in [
            ("A", 8, "R", ["first"]),
            ("B", 8, "R", []),
            ("C", 10, "S", ["first"]),
            ("D", 10, "S", []),
        ]
    ]
    found = turns(*classes, rooms=rooms)
    assert {found["A"], found["C"]} == {"odd", "even"}


@pytest.mark.parametrize(
    ("fields", "served"), [({"priority": 1000}, ["early", "late"]), ({"tier": 1}, ["long"])]
)
def test_a_tier_beats_two_shorter_classes_and_a_priority_does_not(fields, served):
    classes = klass("long", at(8, 12), **fields), klass("early"), klass("late", at(10, 12))
    solution = solve(read_instance(instance(*classes)))
    assert [lesson.klass for lesson in solution.assignments] == served
    assert solution.bound == len(served)


def test_more_tiers_than_fines_can_tell_apart_are_served_in_order():
    classes = [klass(f"C{tier}", tier=tier) for tier in range(44, 0, -1)]
    rooms = [room(f"R{number}") for number in range(5)]
    solution = solve(read_instance(instance(*classes, rooms=rooms)))
    assert {lesson.klass for lesson in solution.assignments} == {f"C{n}" for n in range(1, 6)}
    assert solution.optimal


def test_with_no_time_an_unproven_tier_is_not_called_optimal():
    data = instance(klass("A", at(was="R")), klass("B", at(9, 11), tier=1), klass("C", tier=1))
    solution = solve(read_instance(data), time_limit=0)
    assert solution.placed < solution.bound


def test_under_conflicts_the_first_tier_is_not_left_to_clash_with_itself():
    classes = [klass(name, tier=1) for name in "AB"] + [klass(name, priority=9) for name in "CD"]
    problem = read_instance(instance(*classes, rooms=[room("R"), room("S")]))
    solution = solve(problem, objective="conflicts")
    assert [lesson.klass for lesson in solution.assignments] == ["A", "B"]


def test_in_a_draft_the_present_holder_comes_before_a_tier():
    problem = read_instance(instance(klass("A"), klass("B", tier=1)))
    last, first = lessons = [Lesson(name, 0, "R") for name in "AB"]
    assert holders_of(Occupancy(problem, lessons)) == {first}
    assert holders_of(Occupancy(problem, lessons), {last}) == {last}
    assert len(holders_of(Occupancy(problem, [last.on("odd"), first.on("even")]))) == 2


@pytest.mark.parametrize("method", PAPER_METHODS)
def test_the_papers_methods_refuse_by_name(method):
    plain, tiered = (
        read_instance(instance(klass("A", tier=1), klass("B", tier=n))) for n in (1, 2)
    )
    with pytest.raises(InputError, match=f"method: “{method}” .* turns"):
        solve(plain, method=method, objective="turns")
    for objective in "lessons", "conflicts":
        with pytest.raises(InputError, match=f"method: “{method}” .* tiers"):
            solve(tiered, method=method, objective=objective)
    assert solve(plain, method=method).placed == 1


@pytest.mark.parametrize("method", ["auto", "search", "mip"])
def test_a_stop_at_the_first_report_ends_the_solve(method):
    classes = klass("A", tier=1), klass("B"), klass("C", at(9, 11))
    reports = []
    options = {"on_progress": reports.append, "stop": lambda: bool(reports)}
    solution = solve(read_instance(instance(*classes)), objective="turns", method=method, **options)
    assert solution.assignments == reports[0].assignments
    assert not solution.optimal
