"""A region as a program. Lessons that are tied to one room are one item."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, combinations, compress, groupby, product
from math import comb, prod
from typing import NamedTuple

from solver.kernels import Ints, filled, ints
from solver.kernels.program import Draft, Program, arrange
from solver.native import Machine
from solver.polishing.region import Region
from solver.search.chaining import Seating
from solver.search.moments import stretches_of
from solver.state.demands import Candidate, Demand, When, candidates_of, members

# Tied lessons with more ways than this stay apart, and rows keep them in one room.
_MOST_WAYS = 36

# Which meetings are lessons, and whether each is placed.
Way = tuple[tuple[Candidate, bool], ...]


class Block(NamedTuple):
    """Consecutive options of one item: one way, in each of some rooms."""

    item: int
    way: Way
    rooms: Sequence[int]
    options: range


class Sum:
    def __init__(self, constant: int = 0) -> None:
        self.constant = constant
        self.options = ints([])
        self.factors = ints([])

    def add(self, options: Sequence[int], factor: int = 1) -> "Sum":
        self.options.extend(options)
        self.factors.extend(filled(len(options), factor))
        return self


class Formulation:
    def __init__(self, region: Region, room_count: int) -> None:
        self.region = region
        self.room_count = room_count
        self.blocks: list[Block] = []
        # For each block, as bits: the moments at which it holds its room.
        self.moments: list[int] = []
        self.blocks_of: dict[Candidate, list[Block]] = defaultdict(list)
        self._options_from = ints([0])
        self._entries = Sum()
        self._rows = ints([])
        self._limits = ints([])
        self._exact = ints([])
        self._list = cache(lambda rooms: list(members(rooms)))
        together, loose = _together(region)
        for demands in dict.fromkeys(together.values()):
            self._add_together(demands)
        for demand in region.demands:
            if demand not in together:
                self._add_apart(demand)
        self._forbid_clashes()
        for group in loose:
            self.row(self.rooms_used(group), 1)
        for aim, limit in region.limits:
            self.row(aim.express(self, limit), limit)

    def item(self, options: int) -> range:
        self._options_from.append(self._options_from[-1] + options)
        return self.options_of(len(self._options_from) - 2)

    def options_of(self, item: int) -> range:
        return range(self._options_from[item], self._options_from[item + 1])

    def flag(self) -> list[int]:
        """The option of a new item that says yes."""
        return [self.item(2)[1]]

    def row(self, total: Sum, limit: int, *, exact: bool = False) -> None:
        self._entries.options.extend(total.options)
        self._entries.factors.extend(total.factors)
        self._rows.extend(filled(len(total.options), len(self._limits)))
        self._limits.append(limit - total.constant)
        self._exact.append(exact)

    def rows(self, count: int, limit: int) -> int:
        """That many empty rows. Returns the number of the first."""
        self._limits.extend(filled(count, limit))
        self._exact.extend(filled(count))
        return len(self._limits) - count

    def enter(self, options: Sequence[int], rows: Iterable[int], factor: int = 1) -> None:
        """Put each option in the row beside it."""
        self._entries.add(options, factor)
        self._rows.extend(rows)

    def blocks_in(self, demands: Sequence[Demand]) -> list[Block]:
        found = {b.options.start: b for c in candidates_of(demands) for b in self.blocks_of[c]}
        return list(found.values())

    def rooms_used(self, group: Sequence[Demand]) -> Sum:
        """At least the number of rooms that the group's lessons are in."""
        blocks = self.blocks_in(group)
        by_item = defaultdict(list)
        for block in blocks:
            by_item[block.item].append(block)
        if len(by_item) == 1:
            return Sum(1)
        flags = {room: self.flag()[0] for room in sorted({r for b in blocks for r in b.rooms})}
        for own in by_item.values():
            rooms = sorted({room for block in own for room in block.rooms})
            first = self.rows(len(rooms), 0)
            row_of = {room: row for row, room in enumerate(rooms, first)}
            self.enter([flags[room] for room in rooms], row_of.values(), -1)
            for block in own:
                self.enter(block.options, map(row_of.__getitem__, block.rooms))
        return Sum().add(list(flags.values()))

    def _add_together(self, demands: Sequence[Demand]) -> None:
        region = self.region
        ways = product(*(_ways(region, region.usable(each), each.lessons) for each in demands))
        self._add_item(tuple(chain(*parts)) for parts in ways)

    def _add_apart(self, demand: Demand) -> None:
        region = self.region
        usable = [list(own) for _meeting, own in groupby(region.usable(demand), _meeting_of)]
        spare = len(usable) - demand.lessons
        for candidates in usable:
            self._add_item(_ways(region, candidates, 1), may_rest=spare > 0)
        if spare:
            resting = [end - 1 for end in self._options_from[-len(usable) :]]
            self.row(Sum().add(resting), spare, exact=True)

    def _add_item(self, ways: Iterable[Way], *, may_rest: bool = False) -> None:
        item, first = len(self._options_from) - 1, self._options_from[-1]
        at = first
        for way in ways:
            allowed = -1
            for candidate, placed in way:
                allowed &= (self.region.placed if placed else self.region.overflow)[candidate]
            if rooms := self._list(allowed):
                block = Block(item, way, rooms, range(at, at + len(rooms)))
                at += len(rooms)
                self.blocks.append(block)
                for candidate, _placed in way:
                    self.blocks_of[candidate].append(block)
        self.item(at - first + may_rest)

    def _forbid_clashes(self) -> None:
        stretches = stretches_of((c.when for c in self.blocks_of), "lessons")
        during: dict[When, list[int]] = defaultdict(list)
        for moment, stretch in enumerate(stretches):
            for when in stretch.moments[0]:
                during[when].append(moment)
        cliques: list[list[Block]] = [[] for _stretch in stretches]
        for block in self.blocks:
            moments = [m for c, placed in block.way if placed for m in during[c.when]]
            self.moments.append(sum(1 << moment for moment in set(moments)))
            for moment in moments:
                cliques[moment].append(block)
        for clique in cliques:
            self.keep_apart(clique)

    def keep_apart(self, clique: Sequence[Block]) -> None:
        """No room takes two of them."""
        if len(clique) > 1:
            first = self.rows(self.room_count, 1)
            for block in clique:
                self.enter(block.options, map(first.__add__, block.rooms))

    def program(self, objective: Sum) -> Program:
        """Its costs leave out the objective's constant."""
        options, entries = self._options_from[-1], len(self._rows)
        cost = filled(options)
        for option, factor in zip(objective.options, objective.factors, strict=True):
            cost[option] += factor
        program = Program(
            items=ints([len(self._options_from) - 1]),
            rows=ints([len(self._limits)]),
            options_from=self._options_from,
            cost=cost,
            entries_from=filled(options + 1),
            row=filled(entries),
            factor=filled(entries),
            limit=ints(self._limits),
            exact=ints(self._exact),
        )
        draft = Draft(program, self._entries.options, self._rows, self._entries.factors)
        Machine(draft)(arrange, entries)
        return program

    def seatings(self, options: Iterable[int]) -> Iterator[Seating]:
        starts = [block.options.start for block in self.blocks]
        for option in options:
            block = self.blocks[bisect(starts, option) - 1]
            if option in block.options:
                room = block.rooms[option - block.options.start]
                yield from ((candidate, room, placed) for candidate, placed in block.way)

    def options_for(self, seatings: Iterable[Seating]) -> list[int]:
        """The options of lessons that agree with the timetable."""
        held = {(candidate, placed): room for candidate, room, placed in seatings}
        found = []
        for block in self.blocks:
            room, *others = {held.get(state) for state in block.way}
            if not others and room in block.rooms:
                found.append(block.options[block.rooms.index(room)])
        return found

    def narrow_region(self, alive: Ints) -> None:
        """Keep in the region only the rooms of living options."""
        region = self.region
        region.placed = dict.fromkeys(region.placed, 0)
        region.overflow = dict.fromkeys(region.overflow, 0)
        for block in self.blocks:
            living = compress(block.rooms, alive[block.options.start : block.options.stop])
            rooms = sum(1 << room for room in living)
            for candidate, placed in block.way:
                (region.placed if placed else region.overflow)[candidate] |= rooms


def _ways(region: Region, candidates: Sequence[Candidate], lessons: int) -> Iterator[Way]:
    for chosen in combinations(candidates, lessons):
        if lessons == 1 or len(set(map(_meeting_of, chosen))) == lessons:
            yield from product(*(_states(region, candidate) for candidate in chosen))


def _meeting_of(candidate: Candidate) -> int:
    return candidate.meeting


def _states(region: Region, candidate: Candidate) -> list[tuple[Candidate, bool]]:
    rooms = {True: region.placed[candidate], False: region.overflow[candidate]}
    return [(candidate, placed) for placed in rooms if rooms[placed]]


def _count_ways(region: Region, demand: Demand) -> int:
    usable = region.usable(demand)
    either = sum(bool(region.placed[c] and region.overflow[c]) for c in usable)
    return comb(len(usable), demand.lessons) << min(either, demand.lessons)


def _together(region: Region) -> tuple[dict[Demand, tuple[Demand, ...]], list[Sequence[Demand]]]:
    """For each demand that lies within one item, all that item's; and the ties that are left."""
    together: dict[Demand, tuple[Demand, ...]] = {
        demand: (demand,) for demand in region.demands if demand.lessons == 1
    }
    loose = []
    for group in sorted(region.ties, key=len):
        merged = tuple(dict.fromkeys(chain(*(together.get(each, [each]) for each in group))))
        if prod(_count_ways(region, demand) for demand in merged) > _MOST_WAYS:
            loose.append(group)
        else:
            together.update(dict.fromkeys(merged, merged))
    return together, loose
