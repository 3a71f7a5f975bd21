"""How much the rooms are used and how much demand they leave unmet, in an average week."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise

from solver.model.problem import Class, Problem, Room
from solver.model.times import Period
from timetabling.services.timetable.timetables import Timetable


@dataclass
class Use:
    """All in hours: open, used by a placed lesson, and wanted by an unplaced one."""

    open: float = 0
    used: float = 0
    unmet: float = 0
    # Hours used times students, and times the room's capacity.
    students: float = 0
    seats: float = 0

    @property
    def busy(self) -> float | None:
        return self.used / self.open if self.open else None

    @property
    def filled(self) -> float | None:
        return self.students / self.seats if self.seats else None


def _tally() -> defaultdict:
    return defaultdict(Use)


@dataclass(frozen=True)
class RoomUse:
    """An hour is its number on the clock: 8 is from 08:00 to 09:00."""

    total: Use = field(default_factory=Use)
    by_room: defaultdict[str, Use] = field(default_factory=_tally)
    by_room_and_hour: defaultdict[tuple[str, int], Use] = field(default_factory=_tally)
    by_day_and_hour: defaultdict[tuple[int, int], Use] = field(default_factory=_tally)
    by_students: defaultdict[int, Use] = field(default_factory=_tally)

    def of_room(self, room: Room, day: int, hour: int) -> tuple[Use, ...]:
        cell = self.by_room_and_hour[room.id, hour]
        return self.total, self.by_room[room.id], cell, self.by_day_and_hour[day, hour]


def measure(timetable: Timetable) -> RoomUse:
    problem, found = timetable.problem, RoomUse()
    weeks = _weeks(problem)

    @cache
    def minutes(start: int, end: int) -> Counter[int]:
        """By hour. The breaks between slots do not count, since they are not open hours either."""
        slots = (range(max(start, slot.start), min(end, slot.end)) for slot in problem.grid)
        return Counter(minute // 60 for slot in slots for minute in slot)

    def hours(period: Period) -> Iterator[tuple[int, float]]:
        """How much of each hour the period takes; one that meets in half the weeks takes half."""
        share = 1 if period.weeks is None else len(period.weeks & weeks) / len(weeks)
        for hour, count in minutes(period.start, period.end).items():
            yield hour, share * count / 60

    for room in problem.rooms:
        for period in _open(problem, room, weeks):
            for hour, amount in hours(period):
                for use in found.of_room(room, period.day, hour):
                    use.open += amount
    for lesson in timetable.assignments:
        klass, room = problem.class_by_id[lesson.klass], problem.room_by_id[lesson.room]
        meeting = timetable.period(lesson)
        for hour, amount in hours(meeting):
            for use in (*found.of_room(room, meeting.day, hour), found.by_students[klass.students]):
                use.used += amount
                use.students += amount * klass.students
                use.seats += amount * room.capacity
    for klass, period, weight in _unmet(timetable):
        for hour, amount in hours(period):
            cell = found.by_day_and_hour[period.day, hour]
            for use in (found.total, cell, found.by_students[klass.students]):
                use.unmet += amount * weight
    return found


def _weeks(problem: Problem) -> frozenset[int]:
    """The term's, or without dates as many as any meeting or closure names."""
    if problem.term:
        last = problem.term.week_of(problem.term.end)
    else:
        periods: list[Period] = [m for klass in problem.classes for m in klass.meetings]
        periods += [closure for room in problem.rooms for closure in room.closed]
        last = max((max(period.weeks) for period in periods if period.weeks), default=1)
    return frozenset(range(1, last + 1))


def _open(problem: Problem, room: Room, weeks: frozenset[int]) -> Iterator[Period]:
    """The term's slots, less the room's closures."""
    for day in problem.days:
        closures = [closure for closure in room.closed if closure.day == day]
        for start, end in problem.grid:
            inside = {t for c in closures for t in (c.start, c.end) if start < t < end}
            for first, last in pairwise([start, *sorted(inside), end]):
                shut = [c.weeks or weeks for c in closures if c.start <= first < c.end]
                yield Period(day, first, last, weeks.difference(*shut) if shut else None)


def _unmet(timetable: Timetable) -> Iterator[tuple[Class, Period, float]]:
    """A lesson that is off the grid is spread evenly over the meetings that could hold it."""
    for klass, overflow, waiting in timetable.shortfalls:
        for lesson in overflow:
            yield klass, timetable.period(lesson), 1
        free = [meeting for meeting in klass.meetings if meeting.was is None]
        for meeting in free if waiting else ():
            yield klass, meeting, waiting / len(free)
