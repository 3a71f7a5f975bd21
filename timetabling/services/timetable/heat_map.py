"""Demand against supply, hour by hour, from the classes and rooms alone."""

from collections import defaultdict
from typing import NamedTuple

from solver.model.problem import Problem, Slot
from solver.model.times import Period

MOST_ROWS = 24


class Load(NamedTuple):
    """`demand` spreads each class's lessons evenly over its meetings; `supply` is open rooms."""

    demand: float = 0
    supply: int = 0

    @property
    def ratio(self) -> float:
        if not self.supply:
            return float("inf") if self.demand else 0
        return round(self.demand / self.supply, 6)

    @property
    def level(self) -> int:
        """0 for no demand, up to 4 for more demand than rooms."""
        return sum(self.ratio > edge for edge in (0, 0.5, 0.8, 1))


def runs_in(period: Period, week: int | None) -> bool:
    """None stands for all the weeks at once."""
    return week is None or period.weeks is None or week in period.weeks


def weeks(problem: Problem, *, turns: bool = False) -> list[int]:
    """The weeks worth telling apart: none if all are alike."""
    periods: list[Period] = [meeting for klass in problem.classes for meeting in klass.meetings]
    periods += [closure for room in problem.rooms for closure in room.closed]
    patterns = {period.weeks for period in periods}
    named = {week for pattern in patterns if pattern for week in pattern}
    if turns and None in patterns:
        named |= {1, 2}
    if not named or (len(patterns) == 1 and not turns):
        return []
    if None in patterns:
        last = problem.term.week_of(problem.term.end) if problem.term else max(named)
        named.update(range(1, last + 1))
    return sorted(named)


def heat_map(problem: Problem, week: int | None = None) -> list[tuple[Slot, list[Load]]]:
    """A row per slot with a load per day. Without a `week`, each cell is its worst week's."""
    shares: dict[Period, float] = defaultdict(float)
    for klass in problem.classes:
        pins = sum(meeting.pin is not None for meeting in klass.meetings)
        for m in klass.meetings:
            share = 1 if m.pin else (klass.lessons - pins) / (len(klass.meetings) - pins)
            shares[Period(m.day, m.start, m.end, m.weeks)] += share
    shown: list[int | None] = [week] if week else [*weeks(problem)] or [None]
    tables = [_loads(problem, shares, each) for each in shown]

    def worst(day: int, row: Slot) -> Load:
        slots = problem.slots_of(Period(day, *row))
        loads = (table[day][slot] for table in tables for slot in slots)
        return max(loads, key=lambda load: load.ratio, default=Load())

    return [(row, [worst(day, row) for day in problem.days]) for row in _rows(problem)]


def _loads(
    problem: Problem, shares: dict[Period, float], week: int | None
) -> dict[int, list[Load]]:
    def cells(period: Period) -> list[tuple[int, int]]:
        slots = problem.slots_of(period) if runs_in(period, week) else ()
        return [(period.day, slot) for slot in slots]

    demand: dict[tuple[int, int], float] = defaultdict(float)
    for period, share in shares.items():
        for cell in cells(period):
            demand[cell] += share
    closed = defaultdict(set)
    for room in problem.rooms:
        for closure in room.closed:
            for cell in cells(closure):
                closed[cell].add(room.id)
    return {
        day: [
            Load(demand[day, slot], len(problem.rooms) - len(closed[day, slot]))
            for slot in range(len(problem.grid))
        ]
        for day in problem.days
    }


def _rows(problem: Problem) -> list[Slot]:
    """The slots, or whole hours where irregular times would cut the day into slivers."""
    grid = problem.grid
    if len(grid) <= MOST_ROWS:
        return list(grid)
    return [Slot(hour, hour + 60) for hour in range(grid[0].start // 60 * 60, grid[-1].end, 60)]
