"""What turns would give, and what the tiers cost, each shown by solving."""

from collections.abc import Callable
from typing import NamedTuple

from solver.model.criteria import Fortnightly
from solver.model.holders import revised
from solver.model.problem import Problem
from solver.model.solution import Solution
from solver.model.tiers import has_tiers, without_tiers
from solver.solving import solve


class TurnsOffer(NamedTuple):
    """`solution` places that many, some of them `fortnightly`. If `exact`, none does better."""

    placed: int
    fortnightly: int
    exact: bool
    solution: Solution


class TierCost(NamedTuple):
    """Without tiers, that many more `lessons` are placed; at least that, unless `exact`."""

    lessons: int
    exact: bool


def what_turns_give(
    problem: Problem,
    *,
    time_limit: float = 60.0,
    seed: int = 0,
    stop: Callable[[], bool] | None = None,
) -> TurnsOffer:
    found = solve(
        problem, objective="turns", time_limit=time_limit, seed=seed, polish=False, stop=stop
    )
    exact = found.optimal and found.is_proven(Fortnightly.name)
    return TurnsOffer(found.placed, found.criteria[Fortnightly.name], exact, found)


def what_tiers_cost(
    problem: Problem,
    solution: Solution,
    *,
    time_limit: float = 60.0,
    seed: int = 0,
    stop: Callable[[], bool] | None = None,
) -> TierCost:
    """`solution` is the problem's own. Under `conflicts` the tiers cost no conflict, and so 0."""
    if solution.objective == "conflicts" or not solution.unplaced or not has_tiers(problem):
        return TierCost(0, exact=True)
    free = solve(
        revised(without_tiers(problem), solution.assignments, solution.overflow),
        objective=solution.objective,
        time_limit=time_limit,
        seed=seed,
        polish=False,
        stop=stop,
    )
    # Against the bound, since a better timetable with tiers may yet exist.
    return TierCost(max(free.placed - solution.bound, 0), free.optimal and solution.optimal)
