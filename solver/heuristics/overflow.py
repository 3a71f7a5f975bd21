"""Algorithm 4: every lesson that was not placed goes where it causes the fewest conflicts."""

from collections.abc import Container

from solver.state.demands import Candidate, Demand
from solver.state.timetable import Timetable


def suggest(timetable: Timetable, demand: Demand) -> None:
    """Add one lesson of the demand where it costs least; it is placed if that spot is free."""
    timetable.add(*min(timetable.positions(demand), key=lambda at: timetable.cost(*at)))


def complete(timetable: Timetable, keep: Container[Candidate] = ()) -> Timetable:
    # Pins have no choice, so the others must see them before they choose.
    for demand in sorted(timetable.demands, key=lambda demand: not demand.pinned):
        for _lesson in range(timetable.missing(demand)):
            suggest(timetable, demand)
    timetable.relabel(keep)
    return timetable
