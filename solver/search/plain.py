"""The search for `lessons`, on copies of demands that know neither tiers nor turns."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.heuristics.greedy import fill_by_start
from solver.model.problem import Room
from solver.model.solution import EVEN
from solver.runtime.budget import Budget
from solver.search import main
from solver.state.decompose import components
from solver.state.demands import Candidate, Demand, Position, candidates_of
from solver.state.run import Part, Run
from solver.state.timetable import Timetable


class Outcome(NamedTuple):
    """The best places found for the demands' own lessons, and the least that must be left out."""

    positions: list[Position]
    floor: int


def weekly(run: Run, demands: Sequence[Demand], near: Timetable, budget: Budget) -> Outcome:
    """With no lesson on a turn."""
    originals = _copies(demands)
    start = {copy: near.placed[c] for copy, c in originals.items() if c in near.placed}
    found = _search(run, list(originals), start, run.rooms, budget)
    return Outcome([(originals[copy], room) for copy, room in found.positions], found.floor)


def halved(run: Run, demands: Sequence[Demand], near: Timetable, budget: Budget) -> Outcome:
    """With each room as two, for its odd and its even weeks. The meetings must have equal weeks.

    A lesson that cannot take turns gets by with one of the two as well, so the floor is true
    but its position may be taken.
    """
    originals = _copies(demands)
    count = len(run.rooms)
    held = {c.weekly: room + count * (c.turn == EVEN) for c, room in near.placed.items()}
    for copy in originals:
        copy.rooms |= copy.rooms << count
        copy.clear_rooms |= copy.clear_rooms << count
    start = {copy: held[c] for copy, c in originals.items() if c in held}
    found = _search(run, list(originals), start, run.rooms * 2, budget)
    positions = []
    for copy, half in found.positions:
        is_even, room = divmod(half, count)
        original = originals[copy]
        positions.append((original.ways[1 + is_even] if original.ways else original, room))
    return Outcome(positions, found.floor)


def _copies(demands: Sequence[Demand]) -> dict[Candidate, Candidate]:
    """The original of each copy."""
    originals = {}
    for demand in demands:
        copy = replace(demand, candidates=[], tier=0)
        for candidate in (each for each in demand.candidates if not each.turn):
            copy.candidates.append(replace(candidate, demand=copy, ways=()))
            originals[copy.candidates[-1]] = candidate
    return originals


def _search(
    run: Run,
    candidates: list[Candidate],
    start: dict[Candidate, int],
    rooms: list[Room],
    budget: Budget,
) -> Outcome:
    parts = []
    for demands in components(list(dict.fromkeys(each.demand for each in candidates))):
        timetable = Timetable(demands)
        for candidate in candidates_of(demands):
            if candidate in start:
                timetable.put(candidate, start[candidate], placed=True)
        parts.append(Part(demands, fill_by_start(timetable)))
    plain = replace(run, turns=False, budget=budget, on_progress=None)
    plain.begin(parts)
    plain.rooms = rooms
    main.stage(plain)
    positions = [position for part in parts for position in part.best.placed.items()]
    return Outcome(positions, sum(part.floor for part in parts))
