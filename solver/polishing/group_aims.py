"""Aims that depend on several lessons at once."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from math import comb

from solver.polishing.aim import Aim
from solver.polishing.formulation import Formulation, Sum
from solver.polishing.region import Region
from solver.search.moments import stretches_of
from solver.state.demands import Candidate, Demand, When, candidates_of

Group = Sequence[Demand]


class Spread(Aim):
    """For each group, its rooms beyond the first."""

    def __init__(self, groups: Sequence[Group]) -> None:
        self._groups = [group for group in groups if sum(each.lessons for each in group) > 1]

    def floor(self, region: Region) -> int:
        return sum(_fewest_rooms(region, group) - 1 for group in self._groups)

    def narrow(self, region: Region, limit: int) -> bool:
        """With no room to spare, every group has its fewest, and for most that is one."""
        fewest = [_fewest_rooms(region, group) for group in self._groups]
        if sum(fewest) - len(fewest) < limit:
            return False
        for group, count in zip(self._groups, fewest, strict=True):
            if count == 1:
                _tie(region, group)
        return limit == 0

    def restrict(self, region: Region, limit: int, rooms: Mapping[Candidate, int]) -> None:
        for group in self._groups:
            candidates = candidates_of(group)
            used = {rooms[candidate] for candidate in candidates if candidate in rooms}
            if len(used) == 1:
                _tie(region, group)
            else:
                region.keep(candidates, sum(1 << room for room in used))

    def express(self, model: Formulation, limit: int) -> Sum:
        total = Sum(-len(self._groups))
        for group in self._groups:
            used = model.rooms_used(group)
            total.constant += used.constant
            total.add(used.options)
            if used.options:
                model.row(Sum().add(used.options, -1), -_fewest_rooms(model.region, group))
        return total


def _tie(region: Region, group: Group) -> None:
    region.keep(candidates_of(group), _rooms_for_all(region, group))
    region.ties.append(group)


def _rooms_for_all(region: Region, group: Group) -> int:
    common = -1
    for demand in group:
        # The rooms that at least 0, 1, 2... of its meetings may use.
        at_least = [-1] + [0] * demand.lessons
        for candidate in demand.candidates:
            for count in range(demand.lessons, 0, -1):
                at_least[count] |= at_least[count - 1] & region.rooms(candidate)
        common &= at_least[-1]
    return common


def _fewest_rooms(region: Region, group: Group) -> int:
    """No fewer than its certain lessons of which no two can share a room."""
    certain = [c for d in group if len(usable := region.usable(d)) == d.lessons for c in usable]
    certain.sort(key=lambda candidate: region.rooms(candidate).bit_count())

    def apart(one: Candidate, other: Candidate) -> bool:
        if not region.rooms(one) & region.rooms(other):
            return True
        may_overflow = region.overflow[one] or region.overflow[other]
        return not may_overflow and one.when.conflicts(other.when) > 0

    fewest = 1 if _rooms_for_all(region, group) else 2
    for first in certain:
        clique = [first]
        for other in certain:
            if other is not first and all(apart(other, each) for each in clique):
                clique.append(other)
        fewest = max(fewest, len(clique))
    return fewest


class Changes(Aim):
    """The pairs of meetings that are lessons in different buildings."""

    def __init__(
        self, pairs: Sequence[tuple[Candidate, Candidate]], buildings: Sequence[str]
    ) -> None:
        self._pairs = pairs
        self._buildings = buildings

    def express(self, model: Formulation, limit: int) -> Sum:
        @cache
        def by_building(candidate: Candidate) -> dict[str, list[int]]:
            found = defaultdict(list)
            for block in model.blocks_of[candidate]:
                for option, room in zip(block.options, block.rooms, strict=True):
                    found[self._buildings[room]].append(option)
            return dict(found)

        def in_no_building(candidate: Candidate) -> list[int]:
            blocks = model.blocks_of[candidate]
            options = {option for block in blocks for option in block.options}
            others = [n for n in model.options_of(blocks[0].item) if n not in options]
            return others + by_building(candidate).get("", [])

        total = Sum()
        for first, second in self._pairs:
            ours, theirs = model.blocks_of[first], model.blocks_of[second]
            if not ours or not theirs or ours[0].item == theirs[0].item:
                continue
            changed = model.flag() if limit else []
            total.add(changed)
            for one, other in (first, second), (second, first):
                excused = changed + in_no_building(other)
                for building, options in by_building(one).items():
                    if building:
                        follows = by_building(other).get(building, [])
                        model.row(Sum().add(options).add(follows + excused, -1), 0)
        return total


class Unserved(Aim):
    """The classes that have no lesson placed."""

    def __init__(self, classes: Sequence[Group]) -> None:
        self._classes = classes

    def floor(self, region: Region) -> int:
        return sum(not any(region.placed[c] for c in candidates_of(g)) for g in self._classes)

    def narrow(self, region: Region, limit: int) -> bool:
        return not any(region.overflow.values())

    def express(self, model: Formulation, limit: int) -> Sum:
        total = Sum()
        for group in self._classes:
            own = candidates_of(group)
            if not any(model.region.overflow[candidate] for candidate in own):
                continue
            unserved = model.flag() if limit else []
            total.add(unserved)
            served = Sum().add(unserved, -1)
            for block in model.blocks_in(group):
                if any(placed and candidate in own for candidate, placed in block.way):
                    served.add(block.options, -1)
            model.row(served, -1)
        return total


class Conflicts(Aim):
    """With weeks a room's slot is charged only for its fullest week, which may be too little."""

    def express(self, model: Formulation, limit: int) -> Sum:
        at: dict[When, list[Candidate]] = defaultdict(list)
        for candidate in model.blocks_of:
            at[candidate.when].append(candidate)
        total = Sum()
        for stretch in stretches_of(at, "conflicts"):
            fullest = max(sum(len(at[when]) for when in moment) for moment in stretch.moments)
            costs = [stretch.weight * comb(load, 2) for load in range(1, fullest + 1)]
            costs = [cost for cost in costs if cost <= limit]
            firsts = [model.rows(model.room_count, 1) for _moment in stretch.moments]
            reached: set[int] = set()
            for first, moment in zip(firsts, stretch.moments, strict=True):
                for block in (b for when in moment for c in at[when] for b in model.blocks_of[c]):
                    model.enter(block.options, map(first.__add__, block.rooms))
                    reached.update(block.rooms)
            for room in sorted(reached) if len(costs) > 1 else ():
                for extra, option in enumerate(model.item(len(costs))[1:], 1):
                    total.add([option], costs[extra])
                    model.enter([option] * len(firsts), [row + room for row in firsts], -extra)
        return total
