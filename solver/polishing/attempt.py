"""One level in one region, as a program: relaxed, mended, and if need be finished in HiGHS."""

from collections.abc import Iterator
from importlib import import_module
from itertools import count
from time import monotonic
from typing import TYPE_CHECKING

from solver import native
from solver.kernels import HUGE
from solver.kernels.pricing import UNIT
from solver.polishing.cliques import overfull_cliques
from solver.polishing.formulation import Formulation
from solver.polishing.region import Region
from solver.polishing.relaxed import Relaxed
from solver.polishing.standing import Standing
from solver.runtime.budget import Budget
from solver.runtime.jobs import LARGE, run_job

if TYPE_CHECKING:
    from solver.exact.core import Finding

# Steps of the relaxation from one restart to the next.
ROUNDS = (20, 20, 30, 30, 40, 40, 60, 60, 80, 80, 100, 100, 150, 150, *[200] * 10, *[400] * 10)
# A blur at which the duals can guide a search, and one at which they will prove no more.
_GUIDING = 3.0
_SOLVED = 0.03
# The widths of the cores that are mended, in turn.
_WIDTHS = (UNIT // 4, UNIT * 9 // 10)
_MOST_CUTS = 8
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
        failures = cuts = 0
        for _round in self._rounds(visits):
            if self._relaxed.blur < _GUIDING:
                failures += not self._mend(_WIDTHS[failures % len(_WIDTHS)])
                if self.is_open() and failures and cuts < _MOST_CUTS and self._cut():
                    cuts += 1
                elif self._relaxed.blur < _SOLVED and failures >= len(_WIDTHS):
                    break
        width = 2 * UNIT
        while native.ready() and self.is_open() and width < self._gap and not self._mend(width):
            width *= 2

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
        width = 16 * UNIT
        while self.is_open() and patience > 0:
            widest = self._gap
            width = widest if 4 * width > widest else width
            patience -= self._solve_core(width, patience)
            if width == widest:
                break
            width *= 4
        return patience

    def _solve_core(self, width: int, patience: float) -> float:
        """Returns the seconds since its last gain, which end it unless it must be repeatable."""
        core, limit = self._relaxed.core(width), self._run.iteration_limit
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
