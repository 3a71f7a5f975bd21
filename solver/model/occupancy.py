"""What clashes: lessons indexed by room and day."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.solution import Lesson
from solver.model.times import Period


class Clash(NamedTuple):
    """Two lessons in one room at once. Each slot that they share is one conflict."""

    first: Lesson
    second: Lesson
    conflicts: int


class Occupancy:
    """Who is in each room and when, whether or not they hold it."""

    def __init__(self, problem: Problem, lessons: Iterable[Lesson]) -> None:
        self.problem = problem
        self.lessons = list(lessons)
        self._columns: dict[tuple[str, int], list[tuple[Period, Lesson]]] = defaultdict(list)
        for lesson in self.lessons:
            period = self.period_of(lesson)
            self._columns[lesson.room, period.day].append((period, lesson))

    def period_of(self, lesson: Lesson) -> Period:
        """When the lesson is in its room."""
        return self.problem.meeting_of(lesson)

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

    def rivals(self, lesson: Lesson) -> list[Lesson]:
        """Those that the lesson clashes with, or would if it were added."""
        found = self.during(lesson.room, self.period_of(lesson))
        return [other for other in found if other != lesson]

    @cached_property
    def contested(self) -> dict[Lesson, list[Lesson]]:
        """Each lesson that clashes, with its rivals."""
        return {lesson: rivals for lesson in self.lessons if (rivals := self.rivals(lesson))}

    @cached_property
    def clashes(self) -> list[Clash]:
        """Each clashing pair once, with the lesson that starts earlier first."""
        earliest_first = sorted(self.contested, key=lambda lesson: self.period_of(lesson).start)
        rank = {lesson: number for number, lesson in enumerate(earliest_first)}
        return [
            Clash(rival, lesson, self._shared_slots(rival, lesson))
            for lesson in earliest_first
            for rival in self.contested[lesson]
            if rank[rival] < rank[lesson]
        ]

    @property
    def conflicts(self) -> int:
        return sum(clash.conflicts for clash in self.clashes)

    def _shared_slots(self, earlier: Lesson, later: Lesson) -> int:
        period = self.period_of(later)
        end = min(period.end, self.period_of(earlier).end)
        return len(self.problem.slots_of(Period(period.day, period.start, end)))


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
