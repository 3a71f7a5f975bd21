"""Aims that are a sum over the lessons, each of which costs by its own room and state."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import compress
from typing import Any, NamedTuple

from solver.kernels import HUGE
from solver.model.criteria import LessonCost
from solver.model.problem import Problem
from solver.polishing.aim import Aim
from solver.polishing.formulation import Formulation, Sum
from solver.polishing.region import Region
from solver.state.demands import Candidate, Demand


class Tariff(NamedTuple):
    """What a meeting costs as a lesson. In the overflow it costs the penalty more."""

    by_room: Sequence[int]
    # Each cost with its rooms, cheapest first.
    bands: Sequence[tuple[int, int]]
    penalty: int

    @classmethod
    def of(cls, by_room: Sequence[int], penalty: int = 0) -> "Tariff":
        bands: dict[int, int] = defaultdict(int)
        for room, cost in enumerate(by_room):
            bands[cost] |= 1 << room
        return cls(by_room, sorted(bands.items()), penalty)

    def least(self, placed: int, overflow: int) -> int:
        found = HUGE
        for cost, rooms in self.bands:
            if rooms & placed:
                return min(found, cost)
            if rooms & overflow:
                found = min(found, cost + self.penalty)
        return found

    def most(self, placed: int, overflow: int) -> int:
        """Or more than that."""
        dearest = next(cost for cost, rooms in reversed(self.bands) if rooms & (placed | overflow))
        return dearest + (self.penalty if overflow else 0)

    def rooms_within(self, most: int) -> int:
        return sum(rooms for cost, rooms in self.bands if cost <= most)


class LessonAim(Aim):
    def __init__(self, tariff: Callable[[Candidate], Tariff], constant: int = 0) -> None:
        self._tariff = cache(tariff)
        self._constant = constant

    def _least(self, region: Region, candidate: Candidate) -> int:
        return self._tariff(candidate).least(region.placed[candidate], region.overflow[candidate])

    def _by_meeting(self, region: Region, demand: Demand) -> dict[int, int]:
        least: dict[int, int] = {}
        for c in demand.candidates:
            own = self._least(region, c)
            least[c.meeting] = min(own, least[c.meeting]) if c.turn else own
        return least

    def floor(self, region: Region) -> int:
        return self._constant + sum(
            sum(sorted(self._by_meeting(region, demand).values())[: demand.lessons])
            for demand in region.demands
        )

    def narrow(self, region: Region, limit: int) -> bool:
        slack = limit - self.floor(region)
        highest = self._constant
        for demand in region.demands:
            least = self._by_meeting(region, demand)
            last_taken = sorted(least.values())[demand.lessons - 1]
            most = []
            for candidate in demand.candidates:
                tariff = self._tariff(candidate)
                allowed = min(least[candidate.meeting], last_taken) + slack
                region.placed[candidate] &= tariff.rooms_within(allowed)
                region.overflow[candidate] &= tariff.rooms_within(allowed - tariff.penalty)
                if region.rooms(candidate):
                    most.append(tariff.most(region.placed[candidate], region.overflow[candidate]))
            highest += sum(sorted(most)[-demand.lessons :])
        return highest <= limit

    def express(self, model: Formulation, limit: int) -> Sum:
        total = Sum(self._constant)
        for block in model.blocks:
            costs = [0] * len(block.rooms)
            for candidate, placed in block.way:
                by_room, _bands, penalty = self._tariff(candidate)
                extra = 0 if placed else penalty
                costs = [c + by_room[r] + extra for c, r in zip(costs, block.rooms, strict=True)]
            total.options.extend(compress(block.options, costs))
            total.factors.extend(filter(None, costs))
        return total


def cost_aim(problem: Problem, criterion: LessonCost) -> Aim:
    @cache
    def tariff(wanted: Any) -> Tariff:
        return Tariff.of([criterion.cost(wanted, room) for room in problem.suitability.rooms])

    def of(candidate: Candidate) -> Tariff:
        klass = problem.class_by_id[candidate.demand.klass]
        return tariff(criterion.wanted(problem, klass, klass.meetings[candidate.meeting]))

    return LessonAim(of)


def overflow_aim(problem: Problem, penalty: Callable[[Candidate], int]) -> Aim:
    free = Tariff.of([0] * len(problem.rooms))
    return LessonAim(lambda candidate: free._replace(penalty=penalty(candidate)))


class Turns(LessonAim):
    """The lessons that take turns."""

    def __init__(self, problem: Problem) -> None:
        weekly, fortnightly = (Tariff.of([cost] * len(problem.rooms)) for cost in (0, 1))
        super().__init__(lambda candidate: fortnightly if candidate.turn else weekly)

    def restrict(self, region: Region, limit: int, rooms: Mapping[Candidate, int]) -> None:
        """Those that take turns keep theirs, in whatever room, and no others take any."""
        for candidate in region.placed:
            in_use = (way for way in candidate.ways if way in rooms)
            if candidate is not next(in_use, candidate.weekly):
                region.keep([candidate], 0)


def moved_aim(problem: Problem, candidates: Sequence[Candidate]) -> Aim:
    """Every meeting that had a room counts, less those that are in it."""

    @cache
    def tariff(was: int | None) -> Tariff:
        return Tariff.of([-(room == was) for room in range(len(problem.rooms))])

    had = sum(c.was is not None and not c.turn for c in candidates)
    return LessonAim(lambda candidate: tariff(candidate.was), had)
