"""What clashes: lessons indexed by room and day."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator
from functools import cached_property
from operator import itemgetter
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.solution import Lesson
from solver.model.times import Period


class Clash(NamedTuple):
    """Two lessons in one room at once. Each slot that they share is one conflict."""

    first: Lesson
    second: Lesson
    conflicts: int


class Rivals(Collection[Lesson]):
    """All of a crowd but one. Lessons of the same time share it, so a heap of them is linear."""

    __slots__ = ("crowd", "lesson")

    def __init__(self, crowd: list[Lesson], lesson: Lesson) -> None:
        self.crowd = crowd
        self.lesson = lesson

    def __iter__(self) -> Iterator[Lesson]:
        return filter(self.lesson.__ne__, self.crowd)

    def __len__(self) -> int:
        return len(self.crowd) - 1

    def __contains__(self, other: object) -> bool:
        return other != self.lesson and other in self.crowd


class Occupancy:
    """Who is in each room and when, whether or not they hold it."""

    def __init__(self, problem: Problem, lessons: Iterable[Lesson]) -> None:
        self.problem = problem
        self.lessons = list(lessons)
        self._columns: dict[tuple[str, int], list[tuple[Period, Lesson]]] = defaultdict(list)
        for lesson in self.lessons:
            period = self.period_of(lesson)
            self._columns[lesson.room, period.day].append((period, lesson))

    def within(self, rooms: Container[str]) -> "Occupancy":
        return Occupancy(self.problem, (x for x in self.lessons if x.room in rooms))

    def after_moves(
        self, problem: Problem, lessons: list[Lesson], rooms: Container[str]
    ) -> "Occupancy":
        """That of `lessons`, which differ from its own in `rooms` alone. No clash crosses rooms."""
        after = Occupancy(problem, (x for x in lessons if x.room in rooms))
        after.conflicts += self.conflicts - self.within(rooms).conflicts
        after._crowds += (x for x in self._crowds if x[1][0].room not in rooms)
        after._columns.update(x for x in self._columns.items() if x[0][0] not in rooms)
        after.lessons = lessons
        return after

    def period_of(self, lesson: Lesson) -> Period:
        """When the lesson is in its room."""
        return self.problem.period_of(lesson)

    def during(self, room: str, period: Period) -> list[Lesson]:
        """The lessons that are in the room for some of the period."""
        # Not `overlaps`: on a campus that call would be most of the time that reasons take.
        start = period.start
        end = period.end
        return [
            lesson
            for other, lesson in self._columns.get((room, period.day), ())
            if other.start < end and start < other.end and other.shares_a_week(period)
        ]

    def first_during(self, period: Period) -> dict[str, Lesson]:
        """The first of `during` for every room that has one, without asking each room."""
        places = [
            place
            for other, alike in self._times.get(period.day, {}).values()
            if other.overlaps(period)
            for place in alike
        ]
        return {lesson.room: lesson for _rank, lesson in sorted(places, key=itemgetter(0))[::-1]}

    @cached_property
    def _times(self) -> dict[int, dict[object, tuple[Period, list[tuple[int, Lesson]]]]]:
        """Each day's distinct times with their lessons, ranked as they are in their rooms."""
        found: dict[int, dict[object, tuple[Period, list[tuple[int, Lesson]]]]] = defaultdict(dict)
        for (_room, day), column in self._columns.items():
            times = found[day]
            for rank, (period, lesson) in enumerate(column):
                if (time := (period.start, period.end, period.weeks)) not in times:
                    times[time] = period, []
                times[time][1].append((rank, lesson))
        return found

    def rivals(self, lesson: Lesson) -> list[Lesson]:
        """Those that the lesson clashes with, or would if it were added."""
        found = self.during(lesson.room, self.period_of(lesson))
        return [other for other in found if other != lesson]

    @cached_property
    def _crowds(self) -> list[tuple[Period, list[Lesson], list[Lesson]]]:
        """Each time at which a room has a clash, its lessons, and all that are there with them."""
        found = []
        for (room, _day), column in self._columns.items():
            twins = defaultdict(list)
            for period, lesson in _overlapping(column):
                twins[period.start, period.end, period.weeks].append(lesson)
            for lessons in twins.values():
                period = self.period_of(lessons[0])
                if len(crowd := self.during(room, period)) > 1:
                    found.append((period, lessons, crowd))
        return found

    @cached_property
    def contested(self) -> dict[Lesson, Rivals]:
        """Each lesson that clashes, with its rivals."""
        crowds = {lesson: crowd for _period, twins, crowd in self._crowds for lesson in twins}
        return {x: Rivals(crowds[x], x) for x in self.lessons if x in crowds}

    @cached_property
    def clashes(self) -> list[Clash]:
        """Each clashing pair once, with the lesson that starts earlier first."""
        earliest_first = sorted(self.contested, key=lambda lesson: self.period_of(lesson).start)
        rank = {lesson: number for number, lesson in enumerate(earliest_first)}
        return [
            Clash(rival, lesson, self._shared_slots(self.period_of(lesson), rival))
            for lesson in earliest_first
            for rival in self.contested[lesson]
            if rank[rival] < rank[lesson]
        ]

    @cached_property
    def conflicts(self) -> int:
        """As the sum over `clashes`, which are too many to list in a heap."""
        twice = 0
        for period, twins, crowd in self._crowds:
            rivals = Rivals(crowd, twins[0])
            twice += len(twins) * sum(self._shared_slots(period, rival) for rival in rivals)
        return twice // 2

    def _shared_slots(self, period: Period, rival: Lesson) -> int:
        other = self.period_of(rival)
        shared = Period(period.day, max(period.start, other.start), min(period.end, other.end))
        return len(self.problem.slots_of(shared))


def _overlapping(column: list[tuple[Period, Lesson]]) -> Iterator[tuple[Period, Lesson]]:
    """Those whose hours overlap another's, whatever their weeks. Most lessons are spared more."""
    alone = None
    end = 0
    for entry in sorted(column, key=lambda entry: entry[0].start):
        if entry[0].start < end:
            if alone:
                yield alone
            alone = None
            yield entry
        else:
            alone = entry
        end = max(end, entry[0].end)


def firm_pins(problem: Problem) -> list[Lesson]:
    """The pins that every timetable places, which is all but those that clash with another."""
    pins = [
        Lesson(klass.id, index, meeting.pin)
        for klass in problem.classes
        for index, meeting in enumerate(klass.meetings)
        if meeting.pin is not None
    ]
    contested = Occupancy(problem, pins).contested
    return [pin for pin in pins if pin not in contested]
