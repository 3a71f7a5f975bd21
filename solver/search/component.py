"""The search on one component: chains, relaxation and repair, and then schedules."""

from collections.abc import Iterator
from functools import partial

from solver.kernels import HUGE, Ints
from solver.kernels.relaxation import Model
from solver.runtime.beside import Beside
from solver.runtime.budget import Budget
from solver.search.descending import descend
from solver.search.encoding import Encoding
from solver.search.relaxing import Relaxation
from solver.search.scheduling import is_repetitive, schedule
from solver.state.demands import candidates_of, has_weeks
from solver.state.record import Record
from solver.state.run import Part, Run
from solver.state.timetable import Timetable

# Chains for each lesson in overflow: before the relaxation, and when it has not settled it.
FIRST_CHAINS = 60
LAST_CHAINS = 1000
# Steps of the relaxation from one restart to the next.
ROUNDS = (20, 20, 30, 40, 60, 80, 100, 150, 200, 200, 300, 300, 400, 400, *[500] * 10)
# A repair takes one step for this many options that the round before it visited.
VISITS_PER_REPAIR_STEP = 30
# The repairs of one round, as long as each ends at most that far above the floor.
REPAIRS = 4
NEAR_MISS = 3
# Rounds that may pass without any gain, once the relaxation can prove no more.
IDLE_ROUNDS = 6
# With weeks the relaxation is often loose. After it has visited this many entries, schedules are
# generated beside it.
VISITS_ALONE = 100_000_000
# In a revision: the moves that one lesson or conflict is worth to the relaxation, its rounds, and
# how near to its bound is near enough.
MOVES_FOR_A_GAIN = 64
ROUNDS_FOR_MOVES = (200, 200, 300, 400, 500, 500)
FEW_MOVES = 2


class ComponentSearch:
    """It changes nothing in the run, so that it can work in another thread."""

    def __init__(self, run: Run, part: Part, budget: Budget, *, alone: bool = True) -> None:
        """If it is `alone`, no other component is being searched, and a core is to spare."""
        self._alone = alone
        self._run = run
        self._demands = part.demands
        self._record = Record(part.best, part.floor, run.objective)
        self._chained_from = HUGE
        self._whole_budget = budget
        self._budget = budget.share(1.0, until=self._record.is_proven)
        self._scheduling = Beside(partial(schedule, run, self._record), self._budget)

    def findings(self, *, with_relaxation: bool) -> Iterator[tuple[Timetable, int]]:
        """The best timetable and floor, whenever either has improved."""
        known = self._record.finding()
        with self._scheduling:
            for _step in self._steps(with_relaxation):
                if (finding := self._record.finding()) != known:
                    yield (known := finding)
        if (finding := self._record.finding()) != known:
            yield finding

    def _steps(self, with_relaxation: bool) -> Iterator[None]:
        if with_relaxation and is_repetitive(self._demands, self._run.objective):
            yield from self._scheduling.finish()
        self._chain(self._record.best, FIRST_CHAINS)
        yield
        if with_relaxation and self._is_open():
            encoding = Encoding(self._demands, self._run.objective)
            before = self._record.best
            relaxation = self._relaxation_of(encoding.model, encoding.choice(before), self._budget)
            yield from self._relax_and_repair(encoding, relaxation)
            if not encoding.repairable and self._is_open():
                self._guess()
                yield
            if not self._scheduling.begun:
                yield from self._chain_while_it_gains()
            if self._is_open():
                yield from self._scheduling.finish()
            changed = self._record.best is not before
            if changed and encoding.repairable and self._is_polishing_a_revision():
                yield from self._move_less(encoding, relaxation, before)
        yield from self._chain_while_it_gains()

    def _chain_while_it_gains(self) -> Iterator[None]:
        while self._is_open() and self._record.loss < self._chained_from:
            self._chained_from = self._record.loss
            self._chain(self._record.best, LAST_CHAINS)
            yield

    def _is_open(self) -> bool:
        return not self._budget.spent()

    def _chain(self, start: Timetable, each: int) -> None:
        descend(self._run, self._record, start, each, self._budget)

    def _relaxation_of(self, model: Model, choice: Ints, budget: Budget) -> Relaxation:
        return Relaxation(model, choice, budget, self._run.steps(), self._run.seed)

    def _relax_and_repair(self, encoding: Encoding, relaxation: Relaxation) -> Iterator[None]:
        record = self._record
        # Two searches at once would make the result depend on the clock.
        may_share = self._alone and has_weeks(self._demands) and self._run.iteration_limit is None
        idle = visits = 0
        for steps in ROUNDS:
            if idle > IDLE_ROUNDS * encoding.repairable or not self._is_open():
                return
            if may_share and visits > VISITS_ALONE:
                self._scheduling.start()
            if not relaxation.is_solved():
                relaxation.advance(steps, record.loss)
            visits += steps * len(encoding.model.loads)
            if record.prove(relaxation.floor):
                idle = 0
            yield
            idle += relaxation.proves_no_more_than(record.floor)
            if encoding.repairable and relaxation.is_nearly_solved():
                loss = record.loss
                self._repair(encoding, relaxation, steps)
                idle *= record.loss == loss
                yield

    def _repair(self, encoding: Encoding, relaxation: Relaxation, round_steps: int) -> None:
        """A repair that succeeds does so early, so a near miss is tried again and not prolonged."""
        record = self._record
        effort = round_steps * encoding.options // VISITS_PER_REPAIR_STEP
        least = record.loss
        best = None
        for _attempt in range(REPAIRS):
            if least <= record.floor or not self._is_open():
                break
            cost, choice = relaxation.repair(record.floor, effort)
            if cost < least:
                least = cost
                best = choice
            # While the floor may yet rise to meet it, it may be no miss at all.
            if cost > record.floor + NEAR_MISS or not relaxation.proves_no_more_than(least - 1):
                break
        if best is not None:
            record.offer(encoding.timetable(best))

    def _is_polishing_a_revision(self) -> bool:
        return self._run.polish and any(c.was is not None for c in candidates_of(self._demands))

    def _move_less(
        self, encoding: Encoding, solved: Relaxation, before: Timetable
    ) -> Iterator[None]:
        """A repair moves lessons freely, so do it again with a cost on each move."""
        budget = self._whole_budget
        relaxation = self._relaxation_of(
            encoding.charging_for_moves(MOVES_FOR_A_GAIN), encoding.choice(before), budget
        )
        relaxation.take_over(solved, MOVES_FOR_A_GAIN)
        least = HUGE
        for steps in ROUNDS_FOR_MOVES:
            if least <= relaxation.floor + FEW_MOVES or budget.spent():
                return
            relaxation.advance(steps)
            effort = steps * encoding.options // VISITS_PER_REPAIR_STEP
            cost, choice = relaxation.repair(relaxation.floor + FEW_MOVES, effort)
            if cost >= least:
                return
            if self._record.offer(encoding.timetable(choice), or_equal=True):
                least = cost
                yield

    def _guess(self) -> None:
        """Repair a model that overcharges, and so proves nothing; chains then put that right."""
        encoding = Encoding(self._demands, self._run.objective, charge_every_week=True)
        relaxation = self._relaxation_of(
            encoding.model, encoding.choice(self._record.best), self._budget
        )
        done = 0
        for steps in ROUNDS:
            relaxation.advance(steps)
            done += steps
            if relaxation.is_nearly_solved() or self._budget.spent():
                break
        _cost, choice = relaxation.repair(
            relaxation.floor, done * encoding.options // VISITS_PER_REPAIR_STEP
        )
        if self._is_open():
            self._chain(encoding.timetable(choice), LAST_CHAINS)
