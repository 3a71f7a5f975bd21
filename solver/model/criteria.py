"""What makes one timetable nicer than another with the same main figure. Less is better."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any

from solver.i18n import gettext as _
from solver.model.problem import Class, Meeting, Problem, Room
from solver.model.solution import Lesson

Lessons = Sequence[Lesson]


class Criterion(ABC):
    name: str
    # The fields of classes, meetings, rooms and the instance whose values it depends on.
    reads: tuple[str, ...]

    @abstractmethod
    def label(self) -> str: ...

    @abstractmethod
    def count(self, problem: Problem, assignments: Lessons, overflow: Lessons) -> int: ...


class LessonCost(Criterion):
    """A sum over the lessons, of a cost from 0 that depends on no other lesson."""

    @abstractmethod
    def wanted(self, problem: Problem, klass: Class, meeting: Meeting) -> Any:
        """All that `cost` knows of a lesson. Those that want the same share a table of costs."""

    @abstractmethod
    def cost(self, wanted: Any, room: Room) -> int: ...

    def count(self, problem: Problem, assignments: Lessons, overflow: Lessons) -> int:
        total = 0
        for lesson in chain(assignments, overflow):
            klass = problem.class_by_id[lesson.klass]
            wanted = self.wanted(problem, klass, klass.meetings[lesson.meeting])
            total += self.cost(wanted, problem.room_by_id[lesson.room])
        return total


class Moved(Criterion):
    name = "moved"
    reads = ("was",)

    def label(self) -> str:
        return _("Lessons moved from where they were")

    def count(self, problem: Problem, assignments: Lessons, overflow: Lessons) -> int:
        had = sum(m.was is not None for klass in problem.classes for m in klass.meetings)
        lessons = chain(assignments, overflow) if had else ()
        return had - sum(problem.meeting_of(lesson).was == lesson.room for lesson in lessons)


class Unserved(Criterion):
    name = "unserved"
    reads = ("lessons",)

    def label(self) -> str:
        return _("Classes with no lesson placed")

    def count(self, problem: Problem, assignments: Lessons, overflow: Lessons) -> int:
        served = {lesson.klass for lesson in assignments}
        return sum(klass.lessons > 0 and klass.id not in served for klass in problem.classes)


class Priority(Criterion):
    name = "priority"
    reads = ("lessons", "priority")

    def label(self) -> str:
        return _("Priority points of the lessons not placed")

    def count(self, problem: Problem, assignments: Lessons, overflow: Lessons) -> int:
        placed = Counter(lesson.klass for lesson in assignments)
        return sum(k.priority * (k.lessons - placed[k.id]) for k in problem.classes if k.priority)


class SeatCost(LessonCost):
    """Of a lesson's students and its room's seats. The search works these out as it goes."""

    reads = ("students", "capacity")

    def wanted(self, problem: Problem, klass: Class, meeting: Meeting) -> int:
        return klass.students


class OverCapacity(SeatCost):
    name = "over_capacity"

    def label(self) -> str:
        return _("Students over capacity")

    def cost(self, wanted: int, room: Room) -> int:
        return max(wanted - room.capacity, 0)


class ExtraRooms(Criterion):
    name = "extra_rooms"
    reads = ()

    def label(self) -> str:
        return _("Rooms beyond one for each class")

    def count(self, problem: Problem, assignments: Lessons, overflow: Lessons) -> int:
        used = {(lesson.klass, lesson.room) for lesson in chain(assignments, overflow)}
        return len(used) - len({klass for klass, _room in used})


_Preference = tuple[frozenset[str], bool]


class UnmetPreferences(LessonCost):
    name = "unmet_preferences"
    reads = ("day", "preferred_rooms", "preferred_days")

    def label(self) -> str:
        return _("Preferences of room or day not met")

    def wanted(self, problem: Problem, klass: Class, meeting: Meeting) -> _Preference:
        days = klass.preferred_days
        return klass.preferred_rooms, bool(days) and meeting.day not in days

    def cost(self, wanted: _Preference, room: Room) -> int:
        rooms, off_day = wanted
        return off_day + (bool(rooms) and room.id not in rooms)


class EmptySeats(SeatCost):
    name = "empty_seats"

    def label(self) -> str:
        return _("Empty seats")

    def cost(self, wanted: int, room: Room) -> int:
        return max(room.capacity - wanted, 0)


# The search reads these from tables, so one added here is polished with no more code.
TABLED: list[LessonCost] = [UnmetPreferences()]


def in_order() -> list[Criterion]:
    """Most important first."""
    return [Moved(), Unserved(), Priority(), OverCapacity(), ExtraRooms(), *TABLED, EmptySeats()]


def labels() -> dict[str, str]:
    return {criterion.name: criterion.label() for criterion in in_order()}


def measure(problem: Problem, assignments: Lessons, overflow: Lessons) -> dict[str, int]:
    return {each.name: each.count(problem, assignments, overflow) for each in in_order()}
