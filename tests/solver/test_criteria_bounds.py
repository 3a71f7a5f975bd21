"""Every criterion and every bound on one, against all the timetables of tiny terms."""

from math import prod
from operator import le
from random import Random

import pytest

from solver import Lesson, read_instance, solve
from solver.model import criteria
from solver.model.solution import PAPER_OBJECTIVES
from solver.polishing.attempt import Attempt
from solver.search.chaining import Chains
from tests.solver.instances import at, instance, klass, room, roomy_instance, with_wishes
from tests.solver.oracle import Oracle, every_timetable

both_objectives = pytest.mark.parametrize("objective", PAPER_OBJECTIVES)
# Which of its means polishing has to do without, so that each of the others is put to the test.
WITHOUT = {
    "nothing": [],
    "chains": [(Chains, "descend")],
    "all but HiGHS": [(Chains, "descend"), (Attempt, "search")],
    "all but bounds": [(Chains, "descend"), (Attempt, "_offer")],
}


def small_terms(draw, count):
    random = Random(draw.__name__)
    while count:
        data = draw(random)
        oracle = Oracle(data)
        if prod(len(oracle.ways(name)) for name in oracle.classes) < 400:
            count -= 1
            yield read_instance(data), oracle


def scores(problem, oracle, objective, placed, overflow):
    """The main figure's loss, and then the criteria in the problem's order."""
    lessons = ([Lesson(*lesson) for lesson in some] for some in (placed, overflow))
    loss = len(overflow) if objective == "lessons" else oracle.conflicts([*placed, *overflow])
    return loss, *criteria.measure(problem, *lessons).values()


def solves(problem, objective, monkeypatch):
    """For each way to handicap it, all that a solve reports."""
    for name, means in WITHOUT.items():
        reports = []
        with monkeypatch.context() as patch:
            for owner, method in means:
                patch.setattr(owner, method, lambda *arguments: False)
            options = {"iteration_limit": 3000, "on_progress": reports.append}
            reports.append(solve(problem, objective=objective, **options))
        yield name, reports


@both_objectives
def test_no_timetable_gets_below_a_bound(objective, monkeypatch):
    proofs = set()
    for problem, oracle in *small_terms(roomy_instance, 30), *small_terms(with_wishes, 30):
        every = {scores(problem, oracle, objective, *each) for each in every_timetable(oracle)}
        for name, reports in solves(problem, objective, monkeypatch):
            for solution in reports:
                ours = scores(problem, oracle, objective, solution.assignments, solution.overflow)
                for place, (criterion, bound) in enumerate(solution.criteria_bounds.items(), 1):
                    least = min(
                        other[place] for other in every if all(map(le, other, ours[:place]))
                    )
                    assert bound <= least, (name, criterion, problem)
                    proofs.update([criterion] if bound else [])
            oracle.check(solution)
            if min(every)[0] == 0 and name != "all but bounds":
                assert ours == min(every), (name, problem)
                assert solution.criteria_bounds == solution.criteria, (name, problem)
    assert proofs >= {criterion.name for criterion in criteria.movable()}


def test_a_class_that_meets_twice_moves_whole_to_the_room_it_prefers():
    twice = klass("A", at(), at(day="Tue"), preferred_rooms=["S"])
    solution = solve(read_instance(instance(twice, rooms=[room("R"), room("S", 40)])))
    assert [lesson.room for lesson in solution.assignments] == ["S", "S"]
    assert solution.criteria_bounds == solution.criteria


def test_the_order_decides_between_one_room_and_snug_rooms():
    classes = klass("A", at(), at(day="Tue")), klass("B", at(pin="Snug"))
    rooms = [room("Snug", 20), room("Hall", 50)]

    def proven(*order):
        bounds = solve(read_instance(instance(*classes, rooms=rooms, criteria_order=list(order))))
        return bounds.criteria_bounds["extra_rooms"], bounds.criteria_bounds["empty_seats"]

    assert proven() == (0, 60)
    assert proven("empty_seats") == (1, 30)


def test_a_bound_does_not_lean_on_the_other_figure():
    """Both in the snug room is one lesson placed as well, with more conflicts."""
    blocker = klass("blocker", at(8, 9, pin="Hall"), students=50)
    data = instance(
        klass("A", at(pin="Snug")), klass("B"), blocker, rooms=[room("Snug", 20), room("Hall", 50)]
    )
    solution = solve(read_instance(data))
    assert (solution.conflicts, solution.criteria["empty_seats"]) == (1, 30)
    assert solution.criteria_bounds["empty_seats"] == 0
