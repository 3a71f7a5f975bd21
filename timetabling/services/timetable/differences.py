"""The lessons that differ between two timetables, whose meetings may be at different times."""

from collections import defaultdict
from itertools import zip_longest
from typing import NamedTuple

from solver.explain.changes import period_of
from solver.model.problem import Class
from solver.model.times import Period
from timetabling.services.timetable.timetables import Timetable


class Place(NamedTuple):
    """Not `placed`: on the grid, but clashing or in a room that does not suit it."""

    period: Period
    room: str
    placed: bool


class Difference(NamedTuple):
    klass: Class
    before: Place | None
    after: Place | None

    @property
    def gain(self) -> int:
        """1 if the lesson gets a room, -1 if it loses one."""
        return bool(self.after and self.after.placed) - bool(self.before and self.before.placed)


def between(before: Timetable, after: Timetable) -> list[Difference]:
    """Lessons that get a room come first, then those that lose one, then those that move."""
    old, new = _places(before), _places(after)
    found = []
    for klass in after.problem.classes:
        gone = [place for place in old[klass.id] if place not in new[klass.id]]
        come = [place for place in new[klass.id] if place not in old[klass.id]]
        found += [Difference(klass, *pair) for pair in zip_longest(gone, come)]
    return sorted(found, key=lambda difference: (1, -1, 0).index(difference.gain))


def _places(timetable: Timetable) -> dict[str, list[Place]]:
    places = defaultdict(list)
    for lessons, placed in (timetable.assignments, True), (timetable.overflow, False):
        for lesson in lessons:
            period = period_of(timetable.meeting(lesson))
            places[lesson.klass].append(Place(period, lesson.room, placed))
    return places
