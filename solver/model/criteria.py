"""What makes one timetable nicer than another with the same main figure. Less is better."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple

from solver.i18n import gettext as _
from solver.model.solution import Lesson

if TYPE_CHECKING:
    from solver.model.problem import Class, Meeting, Problem, Room

Lessons = Sequence[Lesson]


class Criterion(ABC):
    name: str
    # The fields of classes, meetings, rooms and the instance whose values it depends on.
    reads: tuple[str, ...]

    @abstractmethod
    def label(self) -> str: ...

    @abstractmethod
    def count(self, problem: Problem, assignments: Lessons, overflow: Lessons) -> int: ...

    def applies(self, problem: Problem) -> bool:
        """False if the term does not use what it counts, so that every timetable scores 0."""
        return True


class LessonCost(Criterion):
    """A sum over the lessons, of a cost from 0 that depends on no other lesson."""

    @abstractmethod
    def wanted(self, problem: Problem, klass: Class, meeting: Meeting) -> Any:
        """All that `cost` knows of a lesson. Those that want the same share a table of costs."""

    @abstractmethod
    def cost(self, wanted: Any, room: Room) -> int: ...

    def count(self, problem: Problem, assignments: Lessons, overflow: Lessons) -> int:
        if not self.applies(problem):
            return 0
        total = 0
        for lesson in chain(assignments, overflow):
            klass = problem.class_by_id[lesson.klass]
            wanted = self.wanted(problem, klass, klass.meetings[lesson.meeting])
            total += self.cost(wanted, problem.room_by_id[lesson.room])
        return total


class Fortnightly(Criterion):
    name = "fortnightly"
    reads = ()

    def label(self) -> str:
        return _("Lessons held every other week")

    def count(self, problem: Problem, assignments: Lessons, overflow: Lessons) -> int:
        return sum(lesson.turn is not None for lesson in assignments)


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

    def applies(self, problem: Problem) -> bool:
        return any(klass.priority for klass in problem.classes)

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
        return _beyond_first({(x.klass, x.room) for x in chain(assignments, overflow)})


def _beyond_first(used: set[tuple[str, str]]) -> int:
    return len(used) - len({owner for owner, _room in used})


class _Preference(NamedTuple):
    rooms: frozenset[str]
    buildings: frozenset[str]
    wishes: frozenset[str]
    off_day: bool


class UnmetPreferences(LessonCost):
    name = "unmet_preferences"
    reads = (
        *("day", "preferred_rooms", "preferred_days"),
        *("preferred_buildings", "building", "wishes", "features"),
    )

    def label(self) -> str:
        return _("Preferences and wishes not met")

    def applies(self, problem: Problem) -> bool:
        return any(
            k.preferred_rooms or k.preferred_days or k.preferred_buildings or k.wishes
            for k in problem.classes
        )

    def wanted(self, problem: Problem, klass: Class, meeting: Meeting) -> _Preference:
        days = klass.preferred_days
        off_day = bool(days) and meeting.day not in days
        return _Preference(klass.preferred_rooms, klass.preferred_buildings, klass.wishes, off_day)

    def cost(self, wanted: _Preference, room: Room) -> int:
        rooms, buildings, wishes, off_day = wanted
        off_room = bool(rooms) and room.id not in rooms
        off_building = bool(buildings) and (not room.building or room.building not in buildings)
        return off_day + off_room + off_building + len(wishes - room.features)


class BuildingChanges(Criterion):
    name = "building_changes"
    reads = ("cohorts", "teachers", "building", "day", "start", "end", "weeks")

    def label(self) -> str:
        return _("Changes of building between lessons")

    def applies(self, problem: Problem) -> bool:
        buildings = {room.building for room in problem.rooms if room.building}
        return len(buildings) > 1 and any(k.cohorts or k.teachers for k in problem.classes)

    def count(self, problem: Problem, assignments: Lessons, overflow: Lessons) -> int:
        if not self.applies(problem):
            return 0
        held = {
            lesson.sitting: (name, problem.period_of(lesson))
            for lesson in chain(assignments, overflow)
            if (name := problem.room_by_id[lesson.room].building)
        }
        pairs = ((held[a], held[b]) for a, b in problem.back_to_back if a in held and b in held)
        return sum(
            here != there and first.shares_a_week(second)
            for (here, first), (there, second) in pairs
        )


class CohortRooms(Criterion):
    name = "cohort_rooms"
    reads = ("cohorts",)

    def label(self) -> str:
        return _("Rooms beyond one for each cohort")

    def applies(self, problem: Problem) -> bool:
        return any(klass.cohorts for klass in problem.classes)

    def count(self, problem: Problem, assignments: Lessons, overflow: Lessons) -> int:
        classes, lessons = problem.class_by_id, chain(assignments, overflow)
        return _beyond_first({(name, x.room) for x in lessons for name in classes[x.klass].cohorts})


class RoomCost(LessonCost):
    name = "room_cost"
    reads = ("cost",)

    def label(self) -> str:
        return _("Cost of the rooms used")

    def applies(self, problem: Problem) -> bool:
        return any(room.cost for room in problem.rooms)

    def wanted(self, problem: Problem, klass: Class, meeting: Meeting) -> None:
        return None

    def cost(self, wanted: None, room: Room) -> int:
        return room.cost


class TightFits(LessonCost):
    name = "tight_fits"
    reads = ("spare_percent", "students", "capacity")

    def label(self) -> str:
        return _("Lessons with too few spare seats")

    def applies(self, problem: Problem) -> bool:
        return problem.spare_percent > 0

    def wanted(self, problem: Problem, klass: Class, meeting: Meeting) -> int:
        """Seats, rounded up."""
        margin = problem.spare_percent
        return -(-klass.students * (100 + margin) // 100) if margin else 0

    def cost(self, wanted: int, room: Room) -> int:
        return int(room.capacity < wanted)


class EmptySeats(SeatCost):
    name = "empty_seats"

    def label(self) -> str:
        return _("Empty seats")

    def cost(self, wanted: int, room: Room) -> int:
        return max(room.capacity - wanted, 0)


# These come first, whatever `criteria_order` says.
FIXED = (Fortnightly(), Moved(), Unserved(), Priority())
# The search reads these from tables, so one added here is polished with no more code.
TABLED: list[LessonCost] = [UnmetPreferences(), RoomCost(), TightFits()]


def movable(order: Sequence[str] = ()) -> list[Criterion]:
    """The criteria that `criteria_order` may name: those in `order`, then the rest as usual."""
    preferences, *costs = TABLED
    usual = [
        OverCapacity(),
        ExtraRooms(),
        preferences,
        BuildingChanges(),
        CohortRooms(),
        *costs,
        EmptySeats(),
    ]
    return sorted(usual, key=lambda each: (*order, each.name).index(each.name))


def in_order(problem: Problem | None = None) -> list[Criterion]:
    """Most important first: in the problem's order, or else the usual one."""
    return [*FIXED, *movable(problem.criteria_order if problem else ())]


def order_fault(order: Sequence[str]) -> str | None:
    names = [criterion.name for criterion in movable()] if order else []
    for name, count in Counter(order).items():
        if name not in names:
            cause = _("“%(value)s” is not one of %(choices)s")
            return cause % {"value": name, "choices": ", ".join(names)}
        if count > 1:
            return _("“%(id)s” is listed twice") % {"id": name}
    return None


def labels() -> dict[str, str]:
    return {criterion.name: criterion.label() for criterion in in_order()}


def measure(problem: Problem, assignments: Lessons, overflow: Lessons) -> dict[str, int]:
    return {each.name: each.count(problem, assignments, overflow) for each in in_order(problem)}
