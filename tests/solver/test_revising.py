"""Solving again takes no room from its holder without a gain."""

from dataclasses import replace
from math import prod
from random import Random

import pytest
from hypothesis import assume, given

from benchmarks.shapes import Shape, term
from solver import read_instance, solve
from solver.model.holders import revised
from solver.model.solution import PAPER_OBJECTIVES
from solver.search.chaining import Chains
from tests.solver.instances import at, instance, klass, seeded, wishful_instances
from tests.solver.oracle import Oracle, every_timetable
from tests.solver.test_polish import ranking

pytestmark = pytest.mark.parametrize("objective", PAPER_OBJECTIVES)
REVISERS = ("auto", "search", "mip", "mip-paper")


def timetable(solution):
    return solution.assignments, solution.overflow


@pytest.mark.parametrize("holder", "AB")
@pytest.mark.parametrize("pin", [{}, {"pin": "R"}])
@pytest.mark.parametrize("options", [{}, {"polish": False}, {"time_limit": 0}, {"method": "mip"}])
def test_of_two_equals_the_holder_keeps_the_room(objective, holder, pin, options):
    classes = [klass(name, at(was="R", was_overflow=name != holder, **pin)) for name in "AB"]
    solution = solve(read_instance(instance(*classes)), objective=objective, **options)
    assert [lesson.klass for lesson in solution.assignments] == [holder]


def test_a_holder_gives_way_to_a_gain(objective):
    def winners(*waiting):
        classes = klass("holder", at(8, 12, was="R")), *waiting
        solution = solve(read_instance(instance(*classes)), objective=objective)
        return [lesson.klass for lesson in solution.assignments]

    early = at(8, 10, was="R", was_overflow=True)
    late = at(10, 12, was="R", was_overflow=True)
    assert winners(klass("A", early)) == ["holder"]
    assert winners(klass("A", early, priority=1)) == ["A"]
    assert winners(klass("A", early), klass("B", late)) == ["A", "B"]


@seeded(60)
@given(wishful_instances)
def test_a_solution_solved_again_is_the_same(objective, data):
    problem = read_instance(data)
    first = solve(problem, objective=objective)
    problem = revised(problem, *timetable(first))
    for seed, method in enumerate(REVISERS, 1):
        again = solve(problem, objective=objective, method=method, seed=seed, polish=seed % 2 == 1)
        assert timetable(again) == timetable(first), method


@pytest.mark.parametrize(("rooms", "part_time", "seed"), [(3, 0, 1), (3, 0.3, 5)])
def test_a_crowded_term_solved_again_is_the_same(objective, rooms, part_time, seed):
    data = term(Shape(60, rooms, regular=0.3, part_time=part_time), seed)
    random = Random(seed)
    for each in data["classes"]:
        each["priority"] = random.choice([0, 0, 1, 5])
    problem = read_instance(data)
    first = solve(problem, objective=objective)
    assert first.optimal
    assert first.overflow
    for other in 1, 2:
        again = solve(revised(problem, *timetable(first)), objective=objective, seed=other)
        assert timetable(again) == timetable(first)


@seeded(60)
@given(wishful_instances)
def test_after_an_edit_no_more_holders_lose_their_room_than_must(objective, data):
    oracle = Oracle(data)
    assume(prod(len(oracle.ways(name)) for name in oracle.classes) < 300)
    problem = read_instance(data)
    before = solve(replace(problem, classes=problem.classes[1:]), objective=objective)
    problem = revised(problem, *timetable(before))

    def rank(placed, overflow):
        earlier = ranking(problem, oracle, objective, placed, overflow)[:6]
        return [*earlier, len(set(overflow) & set(before.assignments))]

    after = solve(problem, objective=objective, seed=1)
    assert rank(*timetable(after)) == min(rank(*each) for each in every_timetable(oracle))


def test_holders_are_settled_exactly_even_without_chains(objective, monkeypatch):
    monkeypatch.setattr(Chains, "descend", lambda *arguments: None)
    waiting = {"was": "R", "was_overflow": True}
    data = instance(
        klass("twice", at(was="R"), at(day="Tue", was="R"), priority=1),
        klass("Monday", at(**waiting)),
        klass("Tuesday", at(day="Tue", **waiting), priority=2),
    )
    solution = solve(read_instance(data), objective=objective)
    assert [lesson.klass for lesson in solution.assignments] == ["twice", "Tuesday"]
