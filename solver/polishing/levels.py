"""The levels in turn: chains first, and programs for what they leave open."""

from solver import native
from solver.kernels.board import MOVED, OTHER
from solver.polishing.attempt import Attempt
from solver.polishing.group_aims import Spread
from solver.polishing.lesson_aims import LessonAim
from solver.polishing.region import Region
from solver.polishing.restriction import around
from solver.polishing.standing import Standing
from solver.runtime.budget import Budget
from solver.state.run import Run

# Chains that may fail in a row, for each lesson that adds to the criterion.
PATIENCE = 400
PATIENCE_FOR_COSTS = 10
_QUICK_CHAINS = 1000
_LARGEST_WITH_CLASHES = 50_000
# The share of the time that is left which one level may take. Later ones drift meanwhile, and
# the last leaves some for settling the holders.
_SHARE, _LAST_SHARE = 0.5, 0.8
_LARGEST_REGION = 300_000
_VISITS = 1_000_000_000
_VISITS_FOR_A_BOUND = 30_000_000


def stage(run: Run) -> None:
    run.budget.reserved = 0.0
    if not run.parts or run.budget.spent():
        return
    if run.waits_for_compiler(run.parts):
        native.ready(run.budget)
    _Levels(run).polish()
    run.report()


class _Levels:
    def __init__(self, run: Run) -> None:
        self._run = run
        self._standing = Standing(run)
        # The seconds that HiGHS may yet spend without a gain.
        self._patience = 0.3 + run.problem.demand / 200

    def polish(self) -> None:
        standing = self._standing
        levels = range(MOVED, len(standing.best))
        last = max(standing.aims)
        for level in levels:
            budget = self._run.budget.share(_LAST_SHARE if level == last else _SHARE)
            self._bound(level)
            if level in standing.aims:
                self._close(level, budget)
            elif standing.is_open(level):
                standing.chain(level, PATIENCE, budget)
        for level in levels:
            self._bound(level)

    def _bound(self, level: int) -> None:
        standing = self._standing
        if level in standing.aims and standing.is_open(level):
            standing.prove(level, standing.aims[level].floor(standing.region(level)))

    def _close(self, level: int, budget: Budget) -> None:
        standing = self._standing
        if not standing.is_open(level):
            return
        linear = isinstance(standing.aims[level], LessonAim) and level > OTHER
        if linear and native.ready():
            standing.chain(level, 1, budget, _QUICK_CHAINS + len(standing.seatings))
        else:
            standing.chain(level, PATIENCE_FOR_COSTS if linear else PATIENCE, budget)
        if linear and standing.is_open(level) and self._is_tangled(level):
            self._search(level, around(standing, level), budget, proves=False)
        if standing.is_open(level):
            self._prove(level, budget)
        if linear and standing.is_open(level):
            standing.chain(level, PATIENCE_FOR_COSTS, budget)

    def _is_tangled(self, level: int) -> bool:
        """Whether the program of the whole region is no good for finding timetables."""
        limits = self._standing.region(level).limits
        return self._standing.clashes or any(isinstance(aim, Spread) for aim, _limit in limits)

    def _prove(self, level: int, budget: Budget) -> None:
        standing = self._standing
        region = standing.region(level)
        if not standing.clashes:
            self._search(level, region, budget, proves=True)
        elif region.size() > _LARGEST_WITH_CLASHES:
            return
        elif level < OTHER and region.size() < 3000:
            self._search(level, region, budget, proves=True)
        else:
            Attempt(standing, level, region, budget, proves=True).bound(_VISITS_FOR_A_BOUND)

    def _search(self, level: int, region: Region, budget: Budget, *, proves: bool) -> None:
        if region.size() > _LARGEST_REGION or budget.spent():
            return
        attempt = Attempt(self._standing, level, region, budget, proves=proves)
        attempt.search(_VISITS)
        if proves:
            self._patience = attempt.finish(self._patience)
            attempt.narrow_region()
