"""Const1 and Const2 (Algorithms 1 and 2)."""

from collections.abc import Container, Sequence

from solver.heuristics.overflow import complete
from solver.state.demands import Candidate, Demand, candidates_of
from solver.state.timetable import Timetable


def with_pins(demands: Sequence[Demand]) -> Timetable:
    """Where every construction starts: a timetable of the pinned lessons alone."""
    timetable = Timetable(demands)
    for pin in _pins(demands):
        timetable.place(pin)
    return timetable


def _pins(demands: Sequence[Demand]) -> list[Candidate]:
    """Earliest end first, which places the most of those that clash."""
    pins = [demand.candidates[0] for demand in demands if demand.pinned]
    return sorted(pins, key=lambda pin: pin.when.end)


def _priority(candidate: Candidate) -> tuple[int, int, float]:
    """Longest first, then most students, then the largest share of meetings in a lab."""
    return -candidate.when.duration, -candidate.demand.students, -candidate.demand.lab_share


def _place_in_queue(candidate: Candidate) -> tuple[object, ...]:
    takes_turns = candidate.turn is not None
    return candidate.demand.tier, takes_turns, candidate.when.start, _priority(candidate)


def fill_by_start(timetable: Timetable, keep: Container[Candidate] = ()) -> Timetable:
    """Algorithm 1 on whatever is still missing: one queue for each starting slot."""
    waiting = [c for demand in timetable.demands for c in timetable.unused(demand)]
    for candidate in sorted(waiting, key=_place_in_queue):
        timetable.place(candidate)
    return complete(timetable, keep)


def const1(demands: Sequence[Demand]) -> Timetable:
    return fill_by_start(with_pins(demands))


def as_it_was(demands: Sequence[Demand]) -> Timetable:
    """Const1, after every lesson that can is put back in the room that it had, holders first."""
    timetable = Timetable(demands)
    pins = _pins(demands)
    returning = [c for c in candidates_of(demands) if c.was is not None and not c.demand.pinned]
    holders = [candidate for candidate in (*pins, *returning) if candidate.held]
    returning = [c for c in returning if not c.turn and not any(way.held for way in c.ways)]
    for candidate in dict.fromkeys((*holders, *pins, *returning)):
        if candidate.demand.pinned:
            timetable.place(candidate)
        elif candidate.was is not None and timetable.missing(candidate.demand):
            timetable.add(candidate, candidate.was)
    return fill_by_start(timetable, keep=set(holders))


def const2(demands: Sequence[Demand]) -> Timetable:
    timetable = with_pins(demands)
    for demand in sorted(demands, key=lambda demand: min(map(_priority, demand.candidates))):
        for candidate in timetable.unused(demand):
            timetable.place(candidate)
    return complete(timetable)
