"""A component with its interchangeable meetings, and its interchangeable rooms, taken as one."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import accumulate, combinations
from typing import NamedTuple

from solver.kernels import filled, ints
from solver.kernels.pdhg import UNIT
from solver.kernels.schedule import Pricing, best_schedule
from solver.native import Machine
from solver.state.demands import Candidate, Demand, When, candidates_of, members
from solver.state.timetable import Timetable

# The most meetings that one search for a schedule looks at.
_WIDTH = 400


class Group(NamedTuple):
    """Meetings at one time that can use the same rooms."""

    when: When
    rooms: int


class Pool(NamedTuple):
    """Rooms that the same groups can use on one day."""

    rooms: list[int]
    groups: tuple[int, ...]


class Schedule(NamedTuple):
    """What one room of a pool holds on its day."""

    pool: int
    groups: tuple[int, ...]


class Pools:
    def __init__(self, demands: Sequence[Demand], objective: str) -> None:
        self.demands = demands
        self.may_clash = objective == "conflicts"
        meetings = defaultdict(list)
        for c in candidates_of(demands):
            meetings[Group(c.when, c.rooms if self.may_clash else c.clear_rooms)].append(c)
        self.groups = sorted(meetings)
        self.meetings: list[list[Candidate]] = [meetings[group] for group in self.groups]
        self.group_of = {c: n for n, group in enumerate(self.meetings) for c in group}
        users = defaultdict(list)
        for number, group in enumerate(self.groups):
            for room in members(group.rooms):
                users[group.when.day, room].append(number)
        rooms = defaultdict(list)
        for (_day, room), groups in users.items():
            rooms[tuple(groups)].append(room)
        self.pools = [Pool(alike, groups) for groups, alike in rooms.items()]

    def conflicts(self, schedule: Schedule) -> int:
        whens = [self.groups[number].when for number in schedule.groups if self.may_clash]
        return sum(one.conflicts(other) for one, other in combinations(whens, 2))

    def schedules_of(self, timetable: Timetable) -> list[Schedule]:
        held = defaultdict(list)
        lessons = timetable.placed | (timetable.overflow if self.may_clash else {})
        for candidate, room in lessons.items():
            held[candidate.when.day, room].append(self.group_of[candidate])
        return [
            Schedule(number, tuple(sorted(held[self.groups[pool.groups[0]].when.day, room])))
            for number, pool in enumerate(self.pools)
            for room in pool.rooms
        ]

    def places(self, uses: Counter[Schedule], near: Timetable) -> dict[int, list[int]]:
        """The rooms that the schedules give each group. A room keeps its schedule if it can."""
        left = uses.copy()
        given = []
        free = defaultdict(list)
        rooms = (room for pool in self.pools for room in pool.rooms)
        for room, schedule in zip(rooms, self.schedules_of(near), strict=True):
            if left[schedule]:
                left[schedule] -= 1
                given.append((room, schedule))
            else:
                free[schedule.pool].append(room)
        given += [(free[schedule.pool].pop(), schedule) for schedule in left.elements()]
        places = defaultdict(list)
        for room, schedule in given:
            for group in schedule.groups:
                places[group].append(room)
        return places

    def substitutes(self) -> Iterator[tuple[int, int]]:
        """Pairs of groups at one time, where the second can use any room of the first.

        The first has fewer rooms, and a pair that follows from two others is left out.
        """
        at_once = defaultdict(list)
        for number, group in enumerate(self.groups):
            at_once[group.when].append((number, group.rooms))
        for groups in at_once.values():
            for place, (number, rooms) in enumerate(groups):
                nearest: list[int] = []
                for other, more in groups[place + 1 :]:
                    if not rooms & ~more and all(between & ~more for between in nearest):
                        nearest.append(more)
                        yield number, other


class Pricer:
    """The best schedules at given prices, and the bound that those prices prove."""

    def __init__(self, pools: Pools, effort: int) -> None:
        self._pools = pools
        whens = [group.when for group in pools.groups]
        sizes = [len(meetings) for meetings in pools.meetings]
        most = max((sum(sizes[n] for n in pool.groups) for pool in pools.pools), default=0) + 2
        width = min(most, _WIDTH)
        square = (width + 2) * width + most
        self.state = Pricing(
            start=ints([when.start for when in whens]),
            end=ints([when.end for when in whens]),
            early_weeks=ints([when.early_weeks for when in whens]),
            late_weeks=ints([when.late_weeks for when in whens]),
            size=ints(sizes),
            price=filled(len(whens)),
            groups_from=ints(accumulate((len(pool.groups) for pool in pools.pools), initial=0)),
            groups=ints([number for pool in pools.pools for number in pool.groups]),
            may_clash=ints([pools.may_clash]),
            effort=ints([effort]),
            width=ints([width]),
            schedule=filled(most),
            length=filled(1),
            waiting=filled(most),
            item=filled(most),
            ceiling=filled(most),
            pair=filled(square),
            taken=filled(most),
            worth=filled(most),
            cursor=filled(most),
            listed=filled(most),
            rest=filled(most),
            candidate=filled(square),
            gain=filled(square),
            margin=filled(square),
            best=filled(most),
            best_length=filled(1),
        )
        self._machine = Machine(self.state)

    def set_prices(self, prices: Sequence[float]) -> int:
        """In UNITs, the least that the demands pay. A lesson left out loses 1, so pays no more."""
        price = self.state.price
        dearest = 1 << 16 if self._pools.may_clash else 1
        price[:] = ints([int(min(max(each, 0), dearest) * UNIT) for each in prices])
        group_of = self._pools.group_of
        return sum(
            sum(sorted([price[group_of[c]] for c in demand.candidates])[: demand.lessons])
            for demand in self._pools.demands
        )

    def worth(self, schedule: Schedule) -> int:
        paid = sum(self.state.price[group] for group in schedule.groups)
        return paid - UNIT * self._pools.conflicts(schedule)

    def best(self, pool: int) -> tuple[Schedule, int]:
        """The best schedule found, and in UNITs a worth that no other exceeds."""
        ceiling = self._machine(best_schedule, pool)
        return Schedule(pool, tuple(sorted(self.state.schedule[: self.state.length[0]]))), ceiling
