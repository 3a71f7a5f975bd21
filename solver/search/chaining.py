"""Timetables put on a board, improved there by ejection chains, and read back."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate, chain, groupby

from solver.kernels import NONE, Ints, filled, ints, new_dice
from solver.kernels.board import COSTS, DAYS, MAIN, MOVED, OTHER, UNSERVED, Board, lay_out
from solver.kernels.chains import find_offenders, try_chains
from solver.model.criteria import TABLED
from solver.native import Machine
from solver.runtime.budget import Budget
from solver.state.demands import Candidate, Demand, candidates_of, members
from solver.state.run import Run
from solver.state.timetable import Timetable

# Chains between two looks at the clock, and in the shortest round.
_BATCH, _SHORTEST_ROUND = 1000, 6000
# A round that gains no more than this share of its total is the last.
_SLIGHT = 0.002
# As Python the kernel is about this much slower, so it gets that much less to do.
_SLOWNESS = 50
_WEEKS_IN_A_WORD = 54
_WORD = (1 << _WEEKS_IN_A_WORD) - 1


class Chains:
    def __init__(self, run: Run, timetables: Sequence[Timetable]) -> None:
        by_class = defaultdict(list)
        for timetable in timetables:
            for demand in timetable.demands:
                by_class[demand.klass].append(demand)
        self._candidates = candidates_of(list(chain(*by_class.values())))
        self._number = {candidate: n for n, candidate in enumerate(self._candidates)}
        self._machine = Machine(_empty_board(run, self._candidates))
        self.board = board = self._machine.state
        board.totals[MOVED] = sum(home != NONE for home in board.home)
        board.totals[UNSERVED] = len(by_class)
        at = 0
        for timetable in timetables:
            for placed, lessons in enumerate((timetable.overflow, timetable.placed)):
                for candidate, room in lessons.items():
                    meeting = self._number[candidate]
                    spot = board.spots_from[meeting] + _rank(candidate, room)
                    board.queue[at], board.queue[at + 1], board.queue[at + 2] = (
                        meeting,
                        spot,
                        placed,
                    )
                    at += 3
        self._machine(lay_out, at // 3)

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

    def timetable(self, demands: Sequence[Demand]) -> Timetable:
        timetable, board = Timetable(demands), self.board
        for candidate in candidates_of(demands):
            meeting = self._number[candidate]
            if (spot := board.spot[meeting]) != NONE:
                timetable.put(candidate, board.room[spot], placed=bool(board.placed[meeting]))
        timetable.commit()
        return timetable


def _rank(candidate: Candidate, room: int) -> int:
    return (candidate.rooms & (1 << room) - 1).bit_count()


def _spans(keys: Sequence[object]) -> tuple[Ints, Ints]:
    """For each item, where its run of equal keys begins and ends."""
    sizes = [len(list(run)) for _key, run in groupby(keys)]
    ends = [(end, size) for end, size in zip(accumulate(sizes), sizes, strict=True)]
    each = [pair for pair in ends for _item in range(pair[1])]
    return ints([end - size for end, size in each]), ints([end for end, _size in each])


def _empty_board(run: Run, candidates: Sequence[Candidate]) -> Board:
    problem, rooms, count = run.problem, run.rooms, len(candidates)
    classes = [problem.class_by_id[c.demand.klass] for c in candidates]
    room, clear, costs, spots_from = ints([]), ints([]), ints([]), ints([])
    lists: dict[object, int] = {}
    for candidate, klass in zip(candidates, classes, strict=True):
        meeting = klass.meetings[candidate.meeting]
        wants = [(criterion, criterion.wanted(problem, klass, meeting)) for criterion in TABLED]
        key = candidate.rooms, candidate.clear_rooms, *wants
        if key not in lists:
            lists[key] = len(room)
            numbers = list(members(candidate.rooms))
            room.extend(numbers)
            clear.extend([candidate.clear_rooms >> n & 1 for n in numbers])
            costs.extend([each.cost(wanted, rooms[n]) for n in numbers for each, wanted in wants])
        spots_from.append(lists[key])
    firsts = list(zip(candidates, spots_from, strict=True))
    demand_from, demand_to = _spans([c.demand for c in candidates])
    class_from, class_to = _spans([klass.id for klass in classes])
    levels = (MAIN, OTHER) if run.objective == "lessons" else (OTHER, MAIN)
    last_level = COSTS + len(TABLED)
    return Board(
        day=ints([c.when.day for c in candidates]),
        start=ints([c.when.start for c in candidates]),
        end=ints([c.when.end for c in candidates]),
        early_weeks=ints([c.when.weeks & _WORD for c in candidates]),
        late_weeks=ints([c.when.weeks >> _WEEKS_IN_A_WORD & _WORD for c in candidates]),
        students=ints([klass.students for klass in classes]),
        priority=ints([klass.priority for klass in classes]),
        demand_from=demand_from,
        demand_to=demand_to,
        class_from=class_from,
        class_to=class_to,
        spots_from=spots_from,
        spots_to=ints([first + c.rooms.bit_count() for c, first in firsts]),
        home=ints([NONE if c.was is None else first + _rank(c, c.was) for c, first in firsts]),
        settled=ints([c.held for c in candidates]),
        room=room,
        seats=ints([rooms[number].capacity for number in room]),
        clear=clear,
        costs=costs,
        spot=filled(count, NONE),
        placed=filled(count),
        following=filled(count),
        column=filled(len(rooms) * DAYS, NONE),
        totals=filled(last_level + 1),
        meetings=ints([count]),
        overflow_level=ints([levels[0]]),
        conflicts_level=ints([levels[1]]),
        last_level=ints([last_level]),
        level=ints([MAIN]),
        dice=new_dice(run.seed),
        clock=filled(1),
        logged=filled(1),
        waiting=filled(1),
        before=filled(last_level + 1),
        # In one chain a meeting is ejected, put, and taken and put again as placed, at most.
        journal=filled(3 * 4 * count),
        queue=filled(3 * count),
        touched=filled(count),
        offenders=filled(count),
    )
