"""One solve in progress: the best timetable and bound of each component."""

import sys
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.model.criteria import Fortnightly, measure
from solver.model.occupancy import Occupancy
from solver.model.problem import Problem
from solver.model.solution import Lesson, Solution
from solver.runtime import collector
from solver.runtime.budget import Budget
from solver.state.decompose import components
from solver.state.demands import Demand, Position, demands_of
from solver.state.ladder import Inequality, Ladder, Losses, is_ranked, least_fortnightly
from solver.state.timetable import Timetable

# In demands.
SMALL = 600
# In lessons; and the time from one report to the next, as a multiple of what the first took.
_CHEAP_REPORT, _QUIET = 100, 10


@dataclass(eq=False)
class Part:
    """A component. No timetable of it has a loss (overflow, or conflicts) below `floor`."""

    demands: list[Demand]
    best: Timetable
    floor: int = 0
    # With tiers or turns, this holds the proofs instead of `floor`.
    ladder: Ladder | None = None


class CriterionBound(NamedTuple):
    """It holds for the timetables with at most this loss, and at most the `given` criteria."""

    name: str
    bound: int
    loss: int
    given: Mapping[str, int]


@dataclass(kw_only=True)
class Run:
    problem: Problem
    # "lessons" or "conflicts". The objective `turns` is the first, with `turns` allowed.
    objective: str
    turns: bool = False
    method: str
    seed: int
    iteration_limit: int | None
    polish: bool
    budget: Budget
    on_progress: Callable[[Solution], None] | None

    def start(self, construct: Callable[[list[Demand]], Timetable]) -> None:
        """Build the first timetable. It is the one step that no limit cuts short."""
        with collector.paused():
            parts = components(demands_of(self.problem, turns=self.turns))
            ranked = is_ranked(self.problem, "turns" if self.turns else self.objective)
            found = [Part(x, construct(x), ladder=Ladder(x) if ranked else None) for x in parts]
        self.begin(found)

    def begin(self, parts: list[Part]) -> None:
        self.parts = parts
        self.rooms = self.problem.suitability.rooms
        self._criterion_bounds: list[CriterionBound] = []
        self._news, self._quiet_until = True, 0.0
        # The timetables as last written out, with a bound and a time that may be old.
        self._written: Solution | None = None
        self.report()

    def steps(self) -> int:
        """How many steps one stage of a search may take."""
        return sys.maxsize if self.iteration_limit is None else self.iteration_limit

    def waits_for_compiler(self, parts: Iterable[Part]) -> bool:
        """Small work is done sooner without machine code, but not with the same result."""
        size = sum(len(part.demands) for part in parts)
        return size > SMALL or self.iteration_limit is not None

    def proven(self, part: Part) -> bool:
        return part.best.loss(self.objective) <= part.floor

    def unproven(self) -> list[Part]:
        """The parts that may yet improve, smallest first."""
        parts = [part for part in self.parts if not self.proven(part)]
        return sorted(parts, key=lambda part: len(part.demands))

    def unsettled(self) -> list[tuple[Part, Ladder]]:
        """The parts that may yet improve on some rung, smallest first."""
        parts = sorted(self.parts, key=lambda part: len(part.demands))
        return [
            (part, ladder)
            for part in parts
            if (ladder := part.ladder) and ladder.settled(ladder.losses(part.best)) in ladder.rungs
        ]

    def climb(self, part: Part, ladder: Ladder, timetable: Timetable) -> bool:
        """Adopt the timetable if it is better on the first rung where the two differ."""
        is_better = ladder.losses(timetable) < ladder.losses(part.best)
        if is_better:
            self.adopt(part, timetable)
        return is_better

    def learn(self, ladder: Ladder, inequality: Inequality) -> None:
        ladder.learn(inequality)
        self._news = True

    def offer(self, part: Part, timetable: Timetable) -> None:
        if timetable.score(self.objective) < part.best.score(self.objective):
            self.adopt(part, timetable.copy())

    def adopt(self, part: Part, timetable: Timetable) -> None:
        part.best, self._written = timetable, None
        self._news = True

    def take(self, part: Part, timetable: Timetable, floor: int) -> None:
        """A search's best timetable and floor, of which either may be new."""
        if timetable is not part.best:
            self.adopt(part, timetable)
        self.prove(part, floor)

    def prove(self, part: Part, floor: int) -> None:
        if floor > part.floor:
            part.floor = floor
            self._news = True

    def bound_criterion(self, bound: CriterionBound) -> None:
        """It goes out with the next report, and is no reason for one."""
        self._criterion_bounds.append(bound)

    def report(self, *, may_wait: bool = False) -> None:
        """Tell the caller, if anything has improved since the last report.

        A large report takes long, so one that `may_wait` for the next call sometimes does.
        """
        now = self.budget.elapsed
        if may_wait and self.problem.demand > _CHEAP_REPORT and now < self._quiet_until:
            return
        if self._news and self.on_progress:
            self.on_progress(self.solution())
            self._quiet_until = now + _QUIET * (self.budget.elapsed - now)
        self._news = False

    def solution(self) -> Solution:
        written = self._written = self._written or self._write()
        bound = sum(part.floor for part in self.parts)
        bound += sum(ladder.least_overflow(losses) for ladder, losses in self._ladders())
        if self.objective == "lessons":
            bound = written.placed + len(written.overflow) - bound
        loss = sum(part.best.loss(self.objective) for part in self.parts)
        bounds = self.bounds_on(loss, written.criteria)
        return replace(written, bound=bound, criteria_bounds=bounds, seconds=self.budget.elapsed)

    def bounds_on(self, loss: int, criteria: Mapping[str, int]) -> dict[str, int]:
        """A gain in one criterion may cost a later one, and so outdate the bounds after that."""
        bounds = dict.fromkeys(criteria, 0)
        if self.turns:
            least = least_fortnightly(self._ladders())
            bounds[Fortnightly.name] = min(least, criteria[Fortnightly.name])
        for each in self._criterion_bounds:
            if loss <= each.loss and all(criteria[n] <= most for n, most in each.given.items()):
                bounds[each.name] = max(bounds[each.name], each.bound)
        return bounds

    def _ladders(self) -> list[tuple[Ladder, Losses]]:
        return [(x, x.losses(part.best)) for part in self.parts if (x := part.ladder)]

    @collector.paused()
    def _write(self) -> Solution:
        rooms = self.rooms
        order = {klass.id: number for number, klass in enumerate(self.problem.classes)}

        def lessons(positions: Iterable[Position]) -> tuple[Lesson, ...]:
            found = (candidate.lesson_in(rooms[room]) for candidate, room in positions)
            return tuple(sorted(found, key=lambda lesson: (order[lesson.klass], lesson.meeting)))

        placed = lessons(item for part in self.parts for item in part.best.placed.items())
        overflow = lessons(item for part in self.parts for item in part.best.overflow.items())
        return Solution(
            objective="turns" if self.turns else self.objective,
            method=self.method,
            placed=len(placed),
            unplaced=self.problem.demand - len(placed),
            conflicts=Occupancy(self.problem, placed + overflow).conflicts,
            bound=0,
            seconds=0.0,
            assignments=placed,
            overflow=overflow,
            criteria=measure(self.problem, placed, overflow),
        )
