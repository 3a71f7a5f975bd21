"""A large term's components in two halves, whose chains run side by side."""

from collections.abc import Iterator
from functools import cached_property, partial

from solver.model.criteria import BuildingChanges, CohortRooms
from solver.runtime.beside import Beside
from solver.runtime.budget import Budget
from solver.search.chaining import Chains, Seating, seatings_of
from solver.state.run import SMALL, Part, Run


class Halves:
    def __init__(self, run: Run, halves: list[list[Part]]) -> None:
        self._run = run
        self._halves = halves

    @classmethod
    def of(cls, run: Run) -> "Halves | None":
        """None if a half would be small, or if cohorts or teachers may link the two."""
        if BuildingChanges().applies(run.problem) or CohortRooms().applies(run.problem):
            return None
        halves: list[list[Part]] = [[], []]
        for part in sorted(run.parts, key=lambda part: -len(part.demands)):
            min(halves, key=_size).append(part)
        return cls(run, halves) if min(map(_size, halves)) > SMALL else None

    @cached_property
    def _chains(self) -> list[Chains]:
        return [Chains(self._run, [part.best for part in half]) for half in self._halves]

    def descend(self, level: int, patience: int, budget: Budget, steps: int) -> list[Seating]:
        """From the run's best timetable. Each half has its own dice, so a seed still repeats."""

        def work(chains: Chains, budget: Budget) -> Iterator[None]:
            chains.descend(level, patience, budget, steps)
            yield

        for chains, half in zip(self._chains, self._halves, strict=True):
            chains.load(each for part in half for each in seatings_of(part.best))
        first, second = self._chains
        with Beside(partial(work, second), budget) as beside:
            beside.start()
            list(work(first, budget))
            list(beside.finish())
        return first.seatings() + second.seatings()


def _size(parts: list[Part]) -> int:
    return sum(len(part.demands) for part in parts)
