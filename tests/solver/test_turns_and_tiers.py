"""Turns and tiers, and every bound on them, against all the timetables of tiny terms."""

from functools import cache
from math import prod
from operator import ge, le
from random import Random

import pytest

from solver import Lesson, read_instance, solve
from solver.model import criteria
from solver.model.holders import revised
from solver.search.chaining import Chains
from solver.search.climbing import _Climb
from tests.solver.ranked_oracle import (
    RankedOracle,
    crowded,
    with_exemptions,
    with_tiers,
    with_turn,
)

GOALS = {"turns": ("turns", False), "tiers": ("lessons", True), "both": ("turns", True)}
every_goal = pytest.mark.parametrize("goal", GOALS)
# A method, and what it has to do without, so that each other means is put to the test.
MEANS = [
    ("auto", []),
    ("mip", []),
    ("search", [(Chains, "descend")]),
    ("search", [(Chains, "descend"), (_Climb, "go_plain"), (_Climb, "go_weekly")]),
]


@cache
def terms(goal, count=40, most=3000):
    objective, tiered = GOALS[goal]
    random = Random(goal)
    found = []
    while len(found) < count:
        data = with_exemptions(crowded(random), random)
        oracle = RankedOracle(
            with_tiers(data, random) if tiered else data, turns=objective == "turns"
        )
        if prod(len(oracle.shares(name)) for name in oracle.classes) < 20 * most:
            every = oracle.every_assignment()
            if len(every) < most and max(map(oracle.worth, every))[-2:] != (oracle.placeable, 0):
                found.append((read_instance(data), oracle, every))
    return found


def check_bounds(solution, oracle, worths):
    ours = oracle.worth(with_turn(solution.assignments))
    best = max(worths)
    assert solution.bound >= max(best[-2], solution.placed)
    assert not solution.optimal or ours[:-1] == best[:-1]
    fewest = min(-other[-1] for other in worths if all(map(ge, other, ours[:-1])))
    assert solution.criteria_bounds["fortnightly"] <= fewest
    return ours


@every_goal
@pytest.mark.parametrize(("method", "without"), MEANS)
def test_no_bound_is_false_and_the_exact_methods_prove_the_best(goal, method, without, monkeypatch):
    for owner, name in without:
        monkeypatch.setattr(owner, name, lambda *arguments: False)
    proofs = 0
    for problem, oracle, every in terms(goal):
        worths = set(map(oracle.worth, every))
        reports = []
        options = {"method": method, "polish": False, "on_progress": reports.append}
        reports.append(solve(problem, objective=GOALS[goal][0], iteration_limit=500, **options))
        for solution in reports:
            oracle.check(solution)
            ours = check_bounds(solution, oracle, worths)
        is_proven = solution.optimal and solution.is_proven("fortnightly")
        assert is_proven or without, problem
        assert ours == max(worths) or not is_proven, problem
        proofs += is_proven
    assert proofs > len(terms(goal)) / 2


def scores(problem, oracle, lessons):
    """For each way to put the other lessons in the overflow: losses, then the criteria."""
    placed = [Lesson(*lesson[:3]).on(lesson[3]) for lesson in lessons]
    losses = [-figure for figure in oracle.worth(lessons)[:-1]]
    for overflow in oracle.overflows(lessons):
        waiting = [Lesson(*lesson) for lesson in overflow]
        yield (*losses, *criteria.measure(problem, placed, waiting).values())


@every_goal
def test_polishing_keeps_the_optimum_and_no_timetable_gets_below_its_bounds(goal):
    proofs = set()
    for problem, oracle, every in terms(goal)[:25]:
        best = max(map(oracle.worth, every))
        rivals = {
            x for each in every if oracle.worth(each) == best for x in scores(problem, oracle, each)
        }
        solution = solve(problem, objective=GOALS[goal][0], iteration_limit=3000)
        oracle.check(solution)
        assert oracle.worth(with_turn(solution.assignments)) == best
        ours = (*(-figure for figure in best[:-1]), *solution.criteria.values())
        for place, (name, bound) in enumerate(solution.criteria_bounds.items(), len(best) - 1):
            least = min(other[place] for other in rivals if all(map(le, other, ours[:place])))
            assert bound <= least, (name, problem)
            proofs.update([name] if bound else [])
        fixed = len(best) - 1 + len(criteria.FIXED)
        assert ours[:fixed] == min(rivals)[:fixed], problem
    assert proofs >= {"moved", "unserved", "priority", "empty_seats"}


@pytest.mark.parametrize(
    ("goal", "objective"), [*((x, GOALS[x][0]) for x in GOALS), ("tiers", "conflicts")]
)
def test_a_second_solve_changes_nothing(goal, objective):
    for problem, _oracle, _every in terms(goal)[:20]:
        first = solve(problem, objective=objective, iteration_limit=3000)
        draft = revised(problem, first.assignments, first.overflow)
        again = solve(draft, objective=objective, seed=5, iteration_limit=3000)
        assert with_turn(again.assignments) == with_turn(first.assignments), problem
        assert again.overflow == first.overflow


@pytest.mark.parametrize("polish", [True, False])
def test_under_conflicts_the_tiers_decide_who_holds_a_room(polish):
    random = Random(3)
    contested = 0
    for _term in range(40):
        data = with_tiers(crowded(random), random)
        oracle = RankedOracle(data, turns=False)
        solution = solve(
            read_instance(data), objective="conflicts", polish=polish, iteration_limit=500
        )
        oracle.check(solution)
        assert solution.conflicts == solution.bound == oracle.fewest_conflicts()
        lessons = {*solution.assignments, *solution.overflow}
        served = [
            oracle.worth([(*x, None) for x in each])[:-2] for each in oracle.holdings(lessons)
        ]
        assert oracle.worth(with_turn(solution.assignments))[:-2] == max(served), data
        contested += len(set(served)) > 1
    assert contested > 10
