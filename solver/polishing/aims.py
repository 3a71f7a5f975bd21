"""The aim of each level of the board."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence

from solver.kernels.board import MAIN
from solver.model import criteria
from solver.model.criteria import Criterion, LessonCost
from solver.model.problem import Class, Problem
from solver.model.tiers import tiers_of
from solver.polishing.aim import Aim
from solver.polishing.group_aims import Changes, Conflicts, Spread, Unserved
from solver.polishing.lesson_aims import Turns, cost_aim, moved_aim, overflow_aim
from solver.search.layout import level_numbers, partner_pairs
from solver.state.demands import Demand, candidates_of
from solver.state.run import Run


def aims_of(run: Run, demands: Sequence[Demand], *, clashes: bool) -> dict[int, Aim]:
    """The main figure and the criteria in use. No bound may lean on the unnamed tie-breaks."""
    problem = run.problem
    # With no conflict allowed, a lesson in the overflow could as well be placed.
    by_conflicts = run.objective == "conflicts" and clashes
    aims = {MAIN: Conflicts() if by_conflicts else overflow_aim(problem, lambda _candidate: 1)}
    level = level_numbers(problem)
    for criterion in criteria.in_order(problem):
        if run.turns if isinstance(criterion, criteria.Fortnightly) else criterion.applies(problem):
            aims[level[criterion.name]] = _aim(problem, demands, criterion)
    return aims


def tier_limits(run: Run) -> list[tuple[Aim, int]]:
    """What keeps each tier but the last as well served as it is, where that is the main figure."""

    def aim(tier: int) -> Aim:
        return overflow_aim(run.problem, lambda candidate: candidate.demand.tier == tier)

    tiers = tiers_of(run.problem)[:-1] if run.objective == "lessons" else []
    left_out = Counter(c.demand.tier for part in run.parts for c in part.best.overflow)
    return [(aim(tier), left_out[tier]) for tier in tiers]


def _aim(problem: Problem, demands: Sequence[Demand], criterion: Criterion) -> Aim:
    def grouped(names: Callable[[Class], Iterable[str]]) -> list[list[Demand]]:
        groups = defaultdict(list)
        for demand in demands:
            for name in dict.fromkeys(names(problem.class_by_id[demand.klass])):
                groups[name].append(demand)
        return list(groups.values())

    candidates = candidates_of(demands)
    aim: Aim
    match criterion:
        case LessonCost():
            aim = cost_aim(problem, criterion)
        case criteria.Fortnightly():
            aim = Turns(problem)
        case criteria.Moved():
            aim = moved_aim(problem, candidates)
        case criteria.Unserved():
            aim = Unserved(grouped(lambda klass: [klass.id]))
        case criteria.Priority():
            aim = overflow_aim(problem, lambda c: problem.class_by_id[c.demand.klass].priority)
        case criteria.ExtraRooms():
            aim = Spread(grouped(lambda klass: [klass.id]))
        case criteria.CohortRooms():
            aim = Spread(grouped(lambda klass: klass.cohorts))
        case criteria.BuildingChanges():
            pairs = [(candidates[a], candidates[b]) for a, b in partner_pairs(problem, candidates)]
            aim = Changes(pairs, [room.building for room in problem.suitability.rooms])
        case _:
            raise NotImplementedError(f"{criterion.name} has no aim")
    return aim
