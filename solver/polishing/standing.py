"""Where polishing stands: the best timetable on a board, and what is proven of each level."""

from collections.abc import Iterable

from solver.kernels import HUGE
from solver.kernels.board import FORTNIGHTLY, MAIN
from solver.polishing.aim import Aim
from solver.polishing.aims import aims_of, tier_limits
from solver.polishing.halves import Halves
from solver.polishing.region import Region
from solver.runtime.budget import Budget
from solver.search.chaining import Chains, Seating, seatings_of
from solver.search.layout import level_numbers
from solver.state.run import CriterionBound, Run


class Standing:
    def __init__(self, run: Run) -> None:
        self.run = run
        self.demands = [demand for part in run.parts for demand in part.demands]
        self._chains = Chains(run, [part.best for part in run.parts])
        self._halves = Halves.of(run)
        self._totals = self._chains.board.totals
        self.best = list(self._totals)
        self.seatings = [each for part in run.parts for each in seatings_of(part.best)]
        self._names = {level: name for name, level in level_numbers(run.problem).items()}
        # The board leaves out what no timetable can change, such as a class that fits no room.
        criteria = run.solution().criteria
        self._offsets = {n: criteria[name] - self.best[n] for n, name in self._names.items()}
        self.aims: dict[int, Aim] = aims_of(run, self.demands, clashes=self.clashes)
        self._tier_limits = tier_limits(run)
        self._start_region()
        for level, offset in self._offsets.items():
            if offset:
                run.bound_criterion(CriterionBound(self._names[level], offset, HUGE, {}))

    @property
    def clashes(self) -> bool:
        board = self._chains.board
        return self.best[board.overflow_level[0]] + self.best[board.conflicts_level[0]] > 0

    @property
    def is_crowded(self) -> bool:
        """Whether lessons clash or take turns, which leaves a relaxation loose."""
        return self.clashes or self.best[FORTNIGHTLY] > 0

    def _start_region(self) -> None:
        self._region = Region.of(self.demands)
        for aim, limit in self._tier_limits:
            self._region.hold(aim, limit)
        # The region has every timetable that is within these totals, and these are held in it.
        self._given: dict[int, int] = {}
        self._held: dict[int, int] = {}

    def region(self, level: int) -> Region:
        """It has every timetable that is as good as the best in the earlier aims."""
        if any(n > level or self.best[n] > most for n, most in self._given.items()):
            self._start_region()
        for earlier, aim in self.aims.items():
            if earlier < level and self._held.get(earlier) != self.best[earlier]:
                self._given[earlier] = self._held[earlier] = self.best[earlier]
                self._region.hold(aim, self.best[earlier])
        return self._region

    def narrowed(self, level: int, most: int) -> None:
        """Note that the region has lost some timetables that are above `most` at the level."""
        self._given[level] = most

    def prove(self, level: int, floor: int) -> None:
        """No timetable of the latest region is below the floor."""
        given = {n: most for n, most in self._given.items() if MAIN < n < level}
        bound = CriterionBound(
            name=self._names[level],
            bound=min(floor, self._given.get(level, floor)) + self._offsets[level],
            loss=self._given[MAIN],
            given={self._names[n]: most + self._offsets[n] for n, most in given.items()},
        )
        self.run.bound_criterion(bound)

    def floor(self, level: int) -> int:
        """The highest that is proven, and holds for the best timetable."""
        if level not in self._names:
            return 0
        criteria = {name: self.best[n] + self._offsets[n] for n, name in self._names.items()}
        bound = self.run.bounds_on(self.best[MAIN], criteria)[self._names[level]]
        return max(bound - self._offsets[level], 0)

    def is_open(self, level: int) -> bool:
        return self.best[level] > self.floor(level) and not self.run.budget.spent()

    def chain(self, level: int, patience: int, budget: Budget, steps: int = HUGE) -> None:
        steps = min(steps, self.run.steps())
        if self._halves:
            self.offer(self._halves.descend(level, patience, budget, steps))
            return
        self._chains.board.enough[0] = self.floor(level)
        self._chains.descend(level, patience, budget, steps)
        self._keep_if_better()

    def offer(self, seatings: Iterable[Seating]) -> bool:
        self._chains.load(seatings)
        self._chains.promote()
        return self._keep_if_better()

    def _keep_if_better(self) -> bool:
        if list(self._totals) >= self.best:
            self._chains.load(self.seatings)
            return False
        self.best = list(self._totals)
        for part in self.run.parts:
            self.run.adopt(part, self._chains.timetable(part.demands))
        self.seatings = [each for part in self.run.parts for each in seatings_of(part.best)]
        self.run.report(may_wait=True)
        return True
