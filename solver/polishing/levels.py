"""The levels in turn: chains first, and programs for what they leave open."""

from solver import native
from solver.kernels.board import MOVED, OTHER
from solver.polishing.attempt import Attempt
from solver.polishing.group_aims import Spread
from solver.polishing.lesson_aims import LessonAim
from solver.polishing.restriction import around
from solver.polishing.standing import Standing
from solver.runtime.budget import Budget
from solver.state.run import Run

# Chains that may fail in a row, for each lesson that adds to the level. A chain of whole classes
# takes longer; and nearly every lesson adds to a cost, which a program handles better.
PATIENCE = 400
PATIENCE_FOR_GROUPS = 250
PATIENCE_FOR_COSTS = 10
# Beside one for each lesson, the chains that come before a cost's program.
_QUICK_CHAINS = 1000
# The share of the time that is left which one level may take. Later ones drift meanwhile, and
# the last leaves some for settling the holders.
_SHARE, _LAST_SHARE = 0.5, 0.8
# In pairs of a meeting and a room: the largest region that becomes a program. With clashes or
# turns the relaxation is loose: a region is bounded only if smaller, and searched if very small.
_LARGEST = 300_000
_LARGEST_AROUND = 50_000
_BOUNDED_WITH_CLASHES = 50_000
_SEARCHED_WITH_CLASHES = 3000
# Entries that a relaxation may visit: to prove an optimum, to find a timetable, to give a bound.
_VISITS_TO_PROVE = 1_000_000_000
_VISITS_TO_FIND = 150_000_000
_VISITS_TO_BOUND = 30_000_000
# The seconds that HiGHS may spend without a gain, over all levels; and more for each lesson.
_IDLE, _IDLE_PER_LESSON = 0.3, 0.004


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
        self._idle_left = _IDLE + _IDLE_PER_LESSON * run.problem.demand

    def polish(self) -> None:
        standing = self._standing
        levels = range(MOVED, len(standing.best))
        last = max(standing.aims)
        for level in levels:
            budget = self._run.budget.share(_LAST_SHARE if level == last else _SHARE)
            self._bound(level)
            if standing.is_open(level):
                self._improve(level, budget)
        # A late gain at an early level outdates the bounds after it.
        for level in levels:
            self._bound(level)

    def _bound(self, level: int) -> None:
        standing = self._standing
        if level in standing.aims and standing.is_open(level):
            standing.prove(level, standing.aims[level].floor(standing.region(level)))

    def _improve(self, level: int, budget: Budget) -> None:
        standing = self._standing
        aim = standing.aims.get(level)
        is_cost = isinstance(aim, LessonAim) and level > OTHER
        if is_cost:
            standing.chain(level, 1, budget, _QUICK_CHAINS + len(standing.seatings))
        else:
            standing.chain(
                level, PATIENCE_FOR_GROUPS if aim and level > OTHER else PATIENCE, budget
            )
        if is_cost and standing.is_open(level) and self._is_tangled(level):
            self._look_around(level, budget)
        if aim and standing.is_open(level):
            self._prove(level, budget)
        if is_cost and standing.is_open(level):
            standing.chain(level, PATIENCE_FOR_COSTS, budget)

    def _is_tangled(self, level: int) -> bool:
        """Whether the whole region's program is a poor place to look for timetables."""
        limits = self._standing.region(level).limits
        return self._standing.is_crowded or any(isinstance(aim, Spread) for aim, _limit in limits)

    def _look_around(self, level: int, budget: Budget) -> None:
        region = around(self._standing, level)
        if region.size() <= _LARGEST_AROUND and not budget.spent():
            Attempt(self._standing, level, region, budget, proves=False).search(_VISITS_TO_FIND)

    def _prove(self, level: int, budget: Budget) -> None:
        standing = self._standing
        region = standing.region(level)
        if standing.clashes and level < OTHER and self._run.objective == "lessons":
            region = region.with_one_overflow_room()
        size = region.size()
        if size > (_BOUNDED_WITH_CLASHES if standing.is_crowded else _LARGEST) or budget.spent():
            return
        attempt = Attempt(standing, level, region, budget, proves=True)
        is_large = standing.is_crowded and size > _SEARCHED_WITH_CLASHES
        if is_large or (standing.clashes and level > OTHER):
            attempt.bound(_VISITS_TO_BOUND)
            return
        attempt.search(_VISITS_TO_PROVE)
        if attempt.is_open():
            standing.chain(level, PATIENCE_FOR_COSTS, budget)
        self._idle_left = attempt.finish(self._idle_left)
        attempt.narrow_region()
