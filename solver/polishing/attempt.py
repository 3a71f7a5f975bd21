"""One level in one region, as a program: relaxed, mended, and if need be finished in HiGHS."""

from collections.abc import Iterator
from importlib import import_module
from itertools import count
from time import monotonic, thread_time
from typing import TYPE_CHECKING

from solver import native
from solver.kernels import HUGE
from solver.kernels.pricing import UNIT
from solver.polishing.cliques import overfull_cliques
from solver.polishing.formulation import Formulation
from solver.polishing.region import Region
from solver.polishing.relaxed import Relaxed
from solver.polishing.slimming import slimmed
from solver.polishing.standing import Standing
from solver.runtime.budget import Budget
from solver.runtime.jobs import LARGE, run_job

if TYPE_CHECKING:
    from solver.exact.core import Finding

# Steps of the relaxation from one restart to the next.
ROUNDS = (20, 20, 30, 30, 40, 40, 60, 60, 80, 80, 100, 100, 150, 150, *[200] * 26)
# A blur at which the duals can guide a search, and one at which they will prove no more.
_GUIDING = 3.0
_SOLVED = 0.03
# Above this blur the bound may yet round up, so failures are no reason to give up.
_SHARP = 0.2
# The widths of the cores that are mended, in turn.
_WIDTHS = (UNIT // 4, UNIT * 9 // 10)
_MOST_FAILURES = 6
# From this round on, rows are added once the blur is this share of the bound.
_SLOW, _NEAR = 12, 0.003
# Searches for such rows that may find none.
_MOST_MISSES = 2
_DEEPEST, _DIVE_STEPS = 20, 80
_FIRST_WIDTH = 16 * UNIT
_LEAST_SHARE = 0.2
_MENDING_STEPS_PER_ITEM = 5


class Attempt:
    """Only an attempt on the standing's own region `proves` anything of other timetables."""

    def __init__(
        self, standing: Standing, level: int, region: Region, budget: Budget, *, proves: bool
    ) -> None:
        self._standing = standing
        self._run = standing.run
        self._level = level
        self._budget = budget
        self._proves = proves
        self._began = monotonic(), thread_time()
        self._seeds = count(self._run.seed)
        self._earlier = standing.best[:level]
        self._most = standing.best[level]
        self._model = Formulation(region, len(self._run.rooms))
        self._objective = objective = standing.aims[level].express(self._model, self._most)
        self._constant = objective.constant
        program = self._model.program(objective)
        self._relaxed = Relaxed(program, self._model.options_for(standing.seatings))
        # No choice costs less. Costs leave out the constant.
        self._floor = standing.floor(level) - self._constant
        self._prove(self._relaxed.floor)

    @property
    def _cost(self) -> int:
        return min(self._most, self._standing.best[self._level]) - self._constant

    @property
    def _gap(self) -> int:
        """In UNITs, how far above the duals' bound a choice may be and still gain."""
        return max((self._cost - 1) * UNIT - self._relaxed.bound, 0)

    def is_open(self) -> bool:
        """A gain at an earlier level outdates the program."""
        current = self._standing.best[: self._level] == self._earlier
        return current and self._floor < self._cost and not self._budget.spent()

    def _prove(self, floor: int) -> None:
        floor = min(floor, self._cost)
        if floor > self._floor:
            self._floor = floor
            if self._proves:
                self._standing.prove(self._level, floor + self._constant)

    def _offer(self, options: list[int] | None) -> bool:
        return options is not None and self._standing.offer(self._model.seatings(options))

    def bound(self, visits: int) -> None:
        """Only relax it, until that is solved or has made that many visits."""
        for _round in self._rounds(visits):
            if self._relaxed.blur < _SOLVED:
                return

    def search(self, visits: int) -> None:
        """Relax and mend in turn. Where mending fails, the relaxation gets more rows."""
        failures = misses = 0
        for number, _round in enumerate(self._rounds(visits)):
            blur = self._relaxed.blur
            if blur < _GUIDING:
                failures += not self._mend(_WIDTHS[failures % len(_WIDTHS)])
            is_slow = number >= _SLOW and blur < _NEAR * self._relaxed.floor
            may_cut = (failures or is_slow) and misses < _MOST_MISSES and self.is_open()
            if may_cut and self._cut():
                continue
            if blur > _SHARP:
                continue
            misses += bool(may_cut)
            if failures >= (len(_WIDTHS) if blur < _SOLVED else _MOST_FAILURES):
                break
        if self.is_open() and native.ready() and self._run.steps():
            self._dive(self._relaxed.visits + visits)

    def _dive(self, visits: int) -> None:
        """Decide the largest items a few at a time, until the rest can be mended."""
        relaxed = self._relaxed
        with relaxed.aside():
            for depth in range(_DEEPEST):
                hopeful = relaxed.floor < self._cost and relaxed.visits < visits
                if not (hopeful and self.is_open() and relaxed.decide_some()):
                    break
                relaxed.advance(_DIVE_STEPS, self._budget)
                if self._mend(int(UNIT * min(max(relaxed.blur / 8, 0.5), 2 + depth))):
                    break

    def _rounds(self, visits: int) -> Iterator[None]:
        steps_left = self._run.steps()
        for steps in ROUNDS if native.ready() else ():
            relaxed = self._relaxed
            if not self.is_open() or relaxed.visits > visits or steps_left < steps:
                return
            steps_left -= steps
            relaxed.advance(steps, self._budget)
            self._prove(relaxed.floor)
            if self.is_open():
                relaxed.rule_out(self._cost)
                yield

    def _mend(self, width: int) -> bool:
        items = self._relaxed.prices.program.items[0]
        steps = min(_MENDING_STEPS_PER_ITEM * items, self._run.steps())
        return self._offer(self._relaxed.mend(width, steps, next(self._seeds), self._budget))

    def _cut(self) -> bool:
        cliques = overfull_cliques(self._model, self._relaxed.prices.share)
        for clique in cliques:
            self._model.keep_apart(clique)
        if cliques:
            earlier, self._relaxed = (
                self._relaxed,
                Relaxed(self._model.program(self._objective), []),
            )
            self._relaxed.take_over(earlier)
        return bool(cliques)

    def finish(self, patience: float) -> float:
        """In HiGHS, on ever wider cores. Returns what is left of the seconds it may spend idle."""
        # On a busy machine HiGHS gets as little of a core as this thread has had, and more time.
        clock, processor = self._began
        share = (thread_time() - processor) / max(monotonic() - clock, 1e-9)
        share = min(max(share, _LEAST_SHARE), 1.0)
        width = _FIRST_WIDTH
        while self.is_open() and patience > 0:
            widest = self._gap
            if 2 * self._relaxed.count(width) > self._relaxed.count(widest):
                width = widest
            patience -= share * self._solve_core(width, patience / share)
            if width == widest:
                break
            width *= 4
        return patience

    def _solve_core(self, width: int, patience: float) -> float:
        """Returns the seconds since its last gain, which end it unless it must be repeatable."""
        core, limit = slimmed(self._relaxed.core(width)), self._run.iteration_limit
        if limit is not None and len(core.row) > LARGE:
            return 0.0
        job = import_module("solver.exact.core").CoreJob(core, self._cost, self._run.seed, limit)
        outside = (self._relaxed.bound + width) // UNIT + 1
        gained_at = monotonic()

        def receive(finding: "Finding") -> None:
            nonlocal gained_at
            before = self._floor, self._cost
            if finding.options is not None:
                self._offer(self._relaxed.origins(finding.options))
            if finding.floor is not None:
                self._prove(min(finding.floor, outside))
            if (self._floor, self._cost) != before:
                gained_at = monotonic()

        def idle() -> float:
            return monotonic() - gained_at if limit is None else 0.0

        budget = self._budget.share(1.0, until=lambda: not self.is_open() or idle() > patience)
        run_job(job, len(core.row), budget, receive)
        return idle()

    def narrow_region(self) -> None:
        """What the duals rule out at this level is out for the later ones too."""
        relaxed = self._relaxed
        if self._standing.best[: self._level] == self._earlier and relaxed.bound < HUGE:
            relaxed.rule_out(self._cost)
            self._model.narrow_region(relaxed.prices.alive)
            self._standing.narrowed(self._level, self._cost + self._constant)
