"""The search on one component: chains, then relaxation and repair in turn until the two meet."""

from collections.abc import Iterator

from solver.kernels import HUGE, Ints
from solver.kernels.board import MOVED
from solver.kernels.relaxation import Model
from solver.runtime.budget import Budget
from solver.search.chaining import Chains
from solver.search.encoding import Encoding
from solver.search.relaxing import Relaxation
from solver.state.demands import candidates_of
from solver.state.run import Part, Run
from solver.state.timetable import Timetable

# Chains for each lesson in overflow: before the relaxation, and when it has not settled it.
FIRST_CHAINS = 60
LAST_CHAINS = 1000
# Steps of the relaxation from one restart to the next.
ROUNDS = (20, 20, 30, 40, 60, 80, 100, 150, 200, 200, 300, 300, 400, 400, *[500] * 10)
# A repair takes one step for this many options that the round before it visited.
VISITS_PER_REPAIR_STEP = 30
# Rounds that may pass without any gain, once the relaxation can prove no more.
IDLE_ROUNDS = 6
# In a revision: the moves that one lesson or conflict is worth to the relaxation, its rounds, and
# how near to its bound is near enough.
MOVES_FOR_A_GAIN = 64
ROUNDS_FOR_MOVES = (200, 200, 300, 400, 500, 500)
FEW_MOVES = 2


class ComponentSearch:
    """It changes nothing in the run, so that it can work in another thread."""

    def __init__(self, run: Run, part: Part, budget: Budget) -> None:
        self._run = run
        self._budget = budget
        self._demands = part.demands
        self._best = part.best
        self._floor = part.floor

    def findings(self, *, with_relaxation: bool) -> Iterator[tuple[Timetable, int]]:
        """The best timetable and floor, whenever either has improved."""
        return ((self._best, self._floor) for gained in self._steps(with_relaxation) if gained)

    def _steps(self, with_relaxation: bool) -> Iterator[bool]:
        yield self._chain(self._best, FIRST_CHAINS)
        if with_relaxation and self._is_open():
            encoding = Encoding(self._demands, self._run.objective)
            before = self._best
            relaxation = self._relaxation_of(encoding.model, encoding.choice(self._best))
            yield from self._relax_and_repair(encoding, relaxation)
            if self._best is not before and self._is_polishing_a_revision():
                yield from self._move_less(encoding, relaxation, before)
            if not encoding.repairable and self._is_open():
                yield self._guess()
        while self._is_open() and self._chain(self._best, LAST_CHAINS):
            yield True

    def _loss(self) -> int:
        return self._best.loss(self._run.objective)

    def _is_open(self) -> bool:
        return self._loss() > self._floor and not self._budget.spent()

    def _offer(self, timetable: Timetable) -> bool:
        better = timetable.loss(self._run.objective) < self._loss()
        if better:
            self._best = timetable
        return better

    def _chain(self, start: Timetable, each: int) -> bool:
        chains = Chains(self._run, [start])
        steps = min(self._run.steps(), each * len(start.overflow))
        chains.descend(MOVED, each, self._budget, steps, self._floor)
        return chains.loss < self._loss() and self._offer(chains.timetable(self._demands))

    def _relaxation_of(self, model: Model, choice: Ints) -> Relaxation:
        return Relaxation(model, choice, self._budget, self._run.steps(), self._run.seed)

    def _relax_and_repair(self, encoding: Encoding, relaxation: Relaxation) -> Iterator[bool]:
        idle = 0
        for steps in ROUNDS:
            if idle > IDLE_ROUNDS * encoding.repairable or not self._is_open():
                return
            relaxation.advance(steps)
            if relaxation.floor > self._floor:
                self._floor = relaxation.floor
                idle = 0
                yield True
            idle += relaxation.proves_no_more_than(self._floor)
            if encoding.repairable and relaxation.is_nearly_solved() and self._is_open():
                effort = steps * encoding.options // VISITS_PER_REPAIR_STEP
                cost, choice = relaxation.repair(self._floor, effort)
                if cost < self._loss() and self._offer(encoding.timetable(choice)):
                    idle = 0
                    yield True

    def _is_polishing_a_revision(self) -> bool:
        return self._run.polish and any(c.was is not None for c in candidates_of(self._demands))

    def _move_less(
        self, encoding: Encoding, solved: Relaxation, before: Timetable
    ) -> Iterator[bool]:
        """A repair moves lessons freely, so do it again with a cost on each move."""
        relaxation = self._relaxation_of(
            encoding.charging_for_moves(MOVES_FOR_A_GAIN), encoding.choice(before)
        )
        relaxation.take_over(solved, MOVES_FOR_A_GAIN)
        least = HUGE
        for steps in ROUNDS_FOR_MOVES:
            if least <= relaxation.floor + FEW_MOVES or self._budget.spent():
                return
            relaxation.advance(steps)
            effort = steps * encoding.options // VISITS_PER_REPAIR_STEP
            cost, choice = relaxation.repair(relaxation.floor + FEW_MOVES, effort)
            if cost >= least:
                return
            timetable = encoding.timetable(choice)
            if timetable.loss(self._run.objective) <= self._loss():
                self._best = timetable
                least = cost
                yield True

    def _guess(self) -> bool:
        """Repair a model that overcharges, and so proves nothing; chains then put that right."""
        encoding = Encoding(self._demands, self._run.objective, charge_every_week=True)
        relaxation = self._relaxation_of(encoding.model, encoding.choice(self._best))
        done = 0
        for steps in ROUNDS:
            relaxation.advance(steps)
            done += steps
            if relaxation.is_nearly_solved() or self._budget.spent():
                break
        _cost, choice = relaxation.repair(
            relaxation.floor, done * encoding.options // VISITS_PER_REPAIR_STEP
        )
        return not self._budget.spent() and self._chain(encoding.timetable(choice), LAST_CHAINS)
