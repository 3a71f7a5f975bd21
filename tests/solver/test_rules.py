"""One test for each rule, with an offender and a non-offender, under every method."""

import pytest

from solver import Lesson, read_instance, solve
from solver.model.solution import METHODS, PAPER_OBJECTIVES
from tests.solver.instances import at, instance, klass, room
from tests.solver.oracle import Oracle


@pytest.fixture(params=METHODS)
def plan(request):
    def solved(*classes, **fields):
        """Solve for both objectives, which must agree on these small cases."""
        data = instance(*classes, **fields)
        first, second = (
            solve(read_instance(data), method=request.param, objective=objective)
            for objective in PAPER_OBJECTIVES
        )
        Oracle(data).check(first)
        Oracle(data).check(second)
        assert (first.placed, first.conflicts) == (second.placed, second.conflicts)
        return first

    return solved


def test_capacity(plan):
    assert plan(klass("A", students=30)).placed == 1
    too_many = plan(klass("A", students=31))
    assert (too_many.placed, too_many.unplaced, too_many.overflow) == (0, 1, ())
    assert too_many.optimal


def test_overfill_rounds_down(plan):
    assert plan(klass("A", students=34), overfill_percent=15).placed == 1
    assert plan(klass("A", students=35), overfill_percent=15).placed == 0


def test_needs(plan):
    rooms = [room(features=["linux", "gpu"])]
    assert plan(klass("A", needs=["linux"]), rooms=rooms).placed == 1
    assert plan(klass("A", needs=["linux", "sink"]), rooms=rooms).placed == 0


def test_room_lists(plan):
    rooms = [room("R"), room("S")]
    assert plan(klass("A", rooms=["S"]), rooms=rooms).assignments == (Lesson("A", 0, "S"),)
    assert plan(klass("A", rooms=[]), rooms=rooms).placed == 0


def test_closures_need_not_fit_the_slots(plan):
    assert plan(klass("A"), rooms=[room(closed=[at(10, 12)])]).placed == 1
    assert plan(klass("A"), rooms=[room(closed=[at(9, 12) | {"start": "09:59"}])]).placed == 0


def test_closures_hold_only_in_their_weeks(plan):
    rooms = [room(closed=[at(weeks=[2])])]
    assert plan(klass("A", at(weeks=[1, 3])), rooms=rooms).placed == 1
    assert plan(klass("A", at(weeks=[1, 2])), rooms=rooms).placed == 0


def test_periods_are_half_open(plan):
    assert plan(klass("A", at(8, 10)), klass("B", at(10, 12))).conflicts == 0
    assert plan(klass("A", at(8, 10)), klass("B", at(9, 12))).conflicts == 1


def test_three_lessons_for_two_slots_are_six_conflicts(plan):
    solution = plan(klass("A"), klass("B"), klass("C"))
    assert (solution.placed, len(solution.overflow), solution.conflicts) == (1, 2, 6)


def test_a_pair_clashes_once_if_it_shares_any_week(plan):
    odd = klass("A", at(weeks=[1, 3, 5]))
    assert plan(odd, klass("B", at(weeks=[2, 4]))).placed == 2
    assert plan(odd, klass("B", at(weeks=[3, 5]))).conflicts == 2
    assert plan(odd, klass("B")).conflicts == 2


def test_a_class_gets_only_the_lessons_it_demands(plan):
    meetings = at(day="Mon"), at(day="Tue")
    assert plan(klass("A", *meetings)).placed == 2
    assert plan(klass("A", *meetings, lessons=1)).placed == 1
    assert plan(klass("A", *meetings, lessons=0)).placed == 0


def test_a_pin_overrides_capacity_needs_and_room_list(plan):
    unsuited = {"students": 99, "needs": ["sink"], "rooms": []}
    assert plan(klass("A", at(pin="R"), **unsuited)).placed == 1
    assert plan(klass("A", at(), **unsuited)).placed == 0


def test_a_pin_uses_up_a_lesson(plan):
    solution = plan(klass("A", at(day="Mon"), at(day="Tue", pin="R"), lessons=1))
    assert solution.assignments == (Lesson("A", 1, "R"),)


def test_a_pin_never_gives_way_to_unpinned_lessons(plan):
    solution = plan(klass("A", at(8, 9)), klass("B", at(9, 10)), klass("P", at(8, 10, pin="R")))
    assert solution.assignments == (Lesson("P", 0, "R"),)
    assert solution.optimal


def test_pins_that_clash_stay_in_their_room(plan):
    solution = plan(klass("A", at(pin="R")), klass("B", at(pin="R")), rooms=[room(), room("S")])
    assert (solution.placed, solution.conflicts) == (1, 2)
    assert solution.overflow[0].room == "R"


def test_overflow_goes_where_it_does_least_harm(plan):
    long, short = klass("A", at(8, 12, pin="R")), klass("B", at(11, 12, pin="S"))
    solution = plan(long, short, klass("C", at(8, 12)), rooms=[room("R"), room("S")])
    assert solution.overflow == (Lesson("C", 0, "S"),)


def test_nothing_to_plan(plan):
    assert plan().optimal
    assert plan(klass("A"), rooms=[]).unplaced == 1
    assert plan(klass("A") | {"meetings": []}).unplaced == 0
