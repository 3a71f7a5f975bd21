"""What both integer programs are made of: positions, and the cells that they compete for."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import cache

from solver.state.demands import Candidate, Demand, Position, candidates_of, members, telling_weeks

Cell = tuple[int, int, int]


def positions_of(demands: Sequence[Demand], objective: str) -> list[Position]:
    """With conflicts ruled out, a room that a firm pin holds is no option."""
    return [
        (candidate, room)
        for candidate in candidates_of(demands)
        for room in members(candidate.clear_rooms if objective == "lessons" else candidate.rooms)
    ]


def contended_cells(positions: Sequence[Position]) -> dict[Cell, list[int]]:
    """For each room, day and slot that several positions cover, their numbers."""
    cells = defaultdict(list)
    for number, (candidate, room) in enumerate(positions):
        day, start, end, _weeks = candidate.when
        for slot in range(start, end):
            cells[room, day, slot].append(number)
    return {cell: numbers for cell, numbers in cells.items() if len(numbers) > 1}


def groups_of(
    positions: Sequence[Position],
) -> tuple[dict[Candidate, list[int]], dict[Demand, list[int]]]:
    """The positions' numbers by meeting, and by demand."""
    by_meeting = defaultdict(list)
    by_demand = defaultdict(list)
    for number, (candidate, _room) in enumerate(positions):
        by_meeting[candidate.weekly].append(number)
        by_demand[candidate.demand].append(number)
    return by_meeting, by_demand


def week_splitter(positions: Sequence[Position]) -> Callable[[Sequence[int]], list[list[int]]]:
    """A function from a cell's positions to the largest groups of them that share a week."""
    weeks = [candidate.when.weeks for candidate, _room in positions]
    telling = cache(telling_weeks)

    def split(cell: Sequence[int]) -> list[list[int]]:
        patterns = frozenset(weeks[number] for number in cell)
        groups = ([n for n in cell if weeks[n] & week] for week in telling(patterns))
        return [group for group in groups if len(group) > 1]

    return split


def size_of(demands: Sequence[Demand], *, pairs: bool) -> int:
    """How many slots all positions cover, plus at most how many pairs of them share one."""
    meetings: Counter[tuple[int, int]] = Counter()
    covered: Counter[tuple[int, int]] = Counter()
    for candidate in candidates_of(demands):
        day, start, end, _weeks = candidate.when
        for slot in range(start, end):
            meetings[day, slot] += 1
            covered[day, slot] += candidate.rooms.bit_count()
    rivals = sum(count * (meetings[key] - 1) // 2 for key, count in covered.items())
    return covered.total() + (rivals if pairs else 0)
