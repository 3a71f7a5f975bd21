"""Timetables put on a board, improved there by ejection chains, and read back."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from solver.kernels import NONE
from solver.kernels.board import MAIN, lay_out, promote_all
from solver.kernels.chains import find_offenders, try_chains
from solver.native import Machine
from solver.runtime import collector
from solver.runtime.budget import Budget
from solver.search.fines import keeping, steering
from solver.search.layout import empty_board
from solver.state.demands import Candidate, Demand, candidates_of
from solver.state.run import Run
from solver.state.timetable import Timetable

# Chains between two looks at the clock, and in the shortest round.
_BATCH, _SHORTEST_ROUND = 1000, 6000
# A round that gains no more than this share of its total is the last.
_SLIGHT = 0.002
# As Python the kernel is about this much slower, so it gets that much less to do.
_SLOWNESS = 50

# A lesson's meeting, its room, and whether it is placed.
Seating = tuple[Candidate, int, bool]


def seatings_of(timetable: Timetable) -> list[Seating]:
    overflow = [(candidate, room, False) for candidate, room in timetable.overflow.items()]
    return overflow + [(candidate, room, True) for candidate, room in timetable.placed.items()]


class Chains:
    @collector.paused()
    def __init__(self, run: Run, timetables: Sequence[Timetable], *, climbs: bool = False) -> None:
        """Unless it `climbs`, it only keeps what each timetable gives each tier."""
        by_class = defaultdict(list)
        for timetable in timetables:
            for demand in timetable.demands:
                by_class[demand.klass].append(demand)
        self._candidates = candidates_of(list(chain(*by_class.values())))
        self._number = {candidate: n for n, candidate in enumerate(self._candidates)}
        fines = (
            steering(timetables) if climbs or run.objective == "conflicts" else keeping(timetables)
        )
        self._machine = Machine(empty_board(run, self._candidates, fines))
        self.board = self._machine.state
        self.load(seating for timetable in timetables for seating in seatings_of(timetable))

    def load(self, seatings: Iterable[Seating]) -> None:
        queue, at = self.board.queue, 0
        for candidate, room, placed in seatings:
            queue[at], queue[at + 1], queue[at + 2] = self._number[candidate], room, placed
            at += 3
        self._machine(lay_out, at // 3)

    def promote(self) -> None:
        """Count as placed whatever overflow has nothing in its way."""
        self._machine(promote_all)

    @property
    def loss(self) -> int:
        return self.board.totals[MAIN]

    def descend(
        self, level: int, patience: int, budget: Budget, steps: int, enough: int = NONE
    ) -> None:
        """Try at most `steps` chains, until `patience` of them for each offender gain little.

        It also ends when the loss is down to `enough`.
        """
        totals, machine = self.board.totals, self._machine
        self.board.level[0] = level
        # Where each lesson clashes with many, a chain ejects many, and each has many to look at.
        crowd = 1 + totals[self.board.conflicts_level[0]] // max(len(self._candidates), 1)
        slowness = crowd * (1 if machine.compiled else _SLOWNESS)
        size = max(_BATCH // (slowness * crowd), 1)
        while steps and (offenders := machine(find_offenders)):
            before = totals[: level + 1]
            length = min(steps, max(patience * offenders, _SHORTEST_ROUND))
            steps -= length
            for batch in budget.batches(length // slowness, size):
                if not machine(try_chains, batch) or self.loss <= enough:
                    return
            slight = before[level] - totals[level] <= before[level] * _SLIGHT
            if slight and totals[:level] == before[:level]:
                return

    def seatings(self) -> list[Seating]:
        board = self.board
        lessons = zip(self._candidates, board.spot, board.placed, strict=True)
        return [(c, board.room[spot], bool(placed)) for c, spot, placed in lessons if spot != NONE]

    def timetable(self, demands: Sequence[Demand]) -> Timetable:
        timetable, board = Timetable(demands), self.board
        for candidate in candidates_of(demands):
            meeting = self._number[candidate]
            if (spot := board.spot[meeting]) != NONE:
                timetable.put(candidate, board.room[spot], placed=bool(board.placed[meeting]))
        timetable.commit()
        return timetable
