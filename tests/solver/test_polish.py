"""Which of the best timetables is chosen, and how little a revision moves."""

from copy import deepcopy
from math import prod

import pytest
from hypothesis import assume, given

from benchmarks.generator import generate
from benchmarks.shapes import Shape, term
from solver import Lesson, read_instance, solve
from solver.model import criteria
from solver.model.solution import PAPER_OBJECTIVES
from solver.search.chaining import Chains
from tests.solver.instances import at, instance, klass, room, seeded, wishful_instances
from tests.solver.oracle import Oracle, every_timetable

both_objectives = pytest.mark.parametrize("objective", PAPER_OBJECTIVES)


def polished(*classes, objective="lessons", **fields):
    return solve(read_instance(instance(*classes, **fields)), objective=objective)


def where(solution):
    return {(name, index): room for name, index, room in solution.assignments + solution.overflow}


def revised(data, solution):
    data = deepcopy(data)
    classes = {each["id"]: each for each in data["classes"]}
    for (name, index), name_of_room in where(solution).items():
        classes[name]["meetings"][index]["was"] = name_of_room
    return data


def test_every_criterion_is_reported_and_has_a_label():
    wishes = {"priority": 4, "preferred_rooms": ["S"], "preferred_days": ["Tue"]}
    solution = polished(
        klass("A", at(pin="R", was="S"), at(day="Tue", pin="S"), students=33, **wishes),
        klass("B", at(), at(day="Tue"), students=99, priority=3),
        rooms=[room("R", 30), room("S", 40)],
    )
    assert list(solution.criteria) == list(criteria.labels())
    assert list(solution.criteria.values()) == [0, 1, 1, 6, 3, 1, 2, 0, 0, 0, 0, 7]


def test_staying_put_comes_before_fairness_and_fairness_before_priority():
    keen = klass("keen", at(), at(day="Tue"), priority=9)
    other = klass("other", at(), at(10, 12), lessons=1), klass("late", at(10, 12))
    assert polished(keen, *other).criteria["unserved"] == 0
    keen["meetings"][0]["was"] = other[0]["meetings"][1]["was"] = "R"
    solution = polished(keen, *other)
    assert (solution.criteria["moved"], solution.criteria["unserved"]) == (0, 1)


def test_a_newcomer_does_not_take_the_room_of_an_equal():
    solution = polished(klass("new", students=30), klass("old", at(was="R")))
    assert [lesson.klass for lesson in solution.assignments] == ["old"]


def test_the_papers_heuristics_and_no_polish_leave_preferences_alone():
    data = instance(klass("A", preferred_rooms=["S"]), rooms=[room("R", 30), room("S", 40)])
    options = [{}, {"polish": False}, {"method": "const1"}]
    assert [solve(read_instance(data), **o).assignments[0].room for o in options] == ["S", "R", "R"]


def ranking(problem, oracle, objective, placed, overflow):
    figures = [len(overflow), oracle.conflicts([*placed, *overflow])]
    main, other = figures if objective == "lessons" else reversed(figures)
    lessons = ([Lesson(*lesson) for lesson in some] for some in (placed, overflow))
    _fortnightly, *values = criteria.measure(problem, *lessons).values()
    # With rooms to revise, an unreported tie-break comes before the last four.
    return [main, *values[:4], other, *([] if revising(problem) else values[4:])]


def revising(problem):
    return any(meeting.was for each in problem.classes for meeting in each.meetings)


@both_objectives
@seeded(100)
@given(wishful_instances)
def test_polishing_finds_the_best_in_the_stated_order(objective, data):
    oracle, problem = Oracle(data), read_instance(data)
    assume(prod(len(oracle.ways(name)) for name in oracle.classes) < 300)
    solution = solve(problem, objective=objective)
    oracle.check(solution)
    best = min(ranking(problem, oracle, objective, *each) for each in every_timetable(oracle))
    assert ranking(problem, oracle, objective, solution.assignments, solution.overflow) == best


@both_objectives
def test_a_solved_term_stays_and_one_more_class_moves_little(objective):
    data = generate(5, classes=450, rooms=26)
    first = solve(read_instance(data), objective=objective)
    data = revised(data, first)
    again = solve(read_instance(data), objective=objective, seed=1)
    assert first.overflow
    assert where(again) == where(first)
    assert (again.placed, again.criteria["moved"]) == (first.placed, 0)

    for model in data["classes"][::90]:
        times = [{key: m[key] for key in ("day", "start", "end")} for m in model["meetings"]]
        grown = data | {"classes": [*data["classes"], klass("new", *times, lessons=1)]}
        solution = solve(read_instance(grown), objective=objective)
        moved = where(first).items() - where(solution).items()
        assert solution.optimal
        assert solution.criteria["moved"] == len(moved) <= 5


def test_a_repair_in_a_revision_is_done_again_with_few_moves(monkeypatch):
    data = term(Shape(450, 22, regular=0.3), 3)
    first = solve(read_instance(data), objective="conflicts", polish=False)
    data = revised(data, first)
    del data["classes"][::20]
    # Without chains, the repair is all there is.
    monkeypatch.setattr(Chains, "descend", lambda *arguments: None)
    free, careful = (
        solve(read_instance(data), objective="conflicts", polish=polish) for polish in (False, True)
    )
    assert free.optimal
    assert careful.conflicts == free.conflicts < first.conflicts
    assert careful.criteria["moved"] < free.criteria["moved"] / 2
