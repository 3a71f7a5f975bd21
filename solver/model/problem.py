"""The problem: checked when it is built, immutable afterwards."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from datetime import date
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from solver.model import people
from solver.model.checks import check
from solver.model.rules import breaches
from solver.model.solution import Lesson, Sitting
from solver.model.suitability import Suitability
from solver.model.times import Period
from solver.model.turns import in_turn


class Slot(NamedTuple):
    start: int
    end: int


@dataclass(frozen=True, slots=True)
class Meeting(Period):
    pin: str | None = None
    was: str | None = None
    # It was in that room without holding it.
    was_overflow: bool = False
    # The room that `trust_was` vouches for, or "". It starts as `was`, and outlasts every move.
    trusted: str | None = None
    # It was in that room only in odd, or in even, weeks.
    was_turn: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Room:
    id: str
    capacity: int
    features: frozenset[str] = frozenset()
    closed: tuple[Period, ...] = ()
    building: str = ""
    cost: int = 0

    def is_open(self, period: Period) -> bool:
        return not any(closure.overlaps(period) for closure in self.closed)


@dataclass(frozen=True, slots=True)
class Split:
    """How a class's `students` are divided. Its own size and lessons are then its groups'."""

    by: str
    groups: int
    students: int
    # Split by rooms, the meetings at which it needs none.
    other_meetings: tuple[Period, ...] = ()
    # In alternate weeks, the group that has the first, from 0.
    first_group: int = 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Class:
    id: str
    students: int
    meetings: tuple[Meeting, ...]
    lessons: int
    name: str = ""
    teachers: tuple[str, ...] = ()
    needs: frozenset[str] = frozenset()
    rooms: frozenset[str] | None = None
    tier: int | None = None
    priority: int = 0
    every_week: bool = False
    preferred_rooms: frozenset[str] = frozenset()
    preferred_days: frozenset[int] = frozenset()
    cohorts: tuple[str, ...] = ()
    preferred_buildings: frozenset[str] = frozenset()
    wishes: frozenset[str] = frozenset()
    software: frozenset[str] = frozenset()
    notes: str = ""
    # Of a joint class: those taught together in it. No method reads them.
    members: tuple["Class", ...] = ()
    split: Split | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Term:
    start: date
    end: date
    timezone: str | None = None
    holidays: tuple[date, ...] = ()

    def week_of(self, day: date) -> int:
        return ((day - self.start).days + self.start.weekday()) // 7 + 1


# What a problem works out without reading where its lessons are.
_UNMOVED = ("grid", "room_by_id", "demand", "suitability", "_edges")


@dataclass(frozen=True, kw_only=True)
class Problem:
    """An instance. Building one raises `InputError` if it breaks a rule of the format."""

    days: tuple[int, ...]
    rooms: tuple[Room, ...]
    classes: tuple[Class, ...]
    slots: tuple[Slot, ...] = ()
    overfill_percent: int = 0
    spare_percent: int = 0
    trust_was: bool = False
    criteria_order: tuple[str, ...] = ()
    term: Term | None = None

    def __post_init__(self) -> None:
        check(self)
        if self.trust_was:
            object.__setattr__(self, "classes", tuple(map(_trusting, self.classes)))

    @cached_property
    def grid(self) -> tuple[Slot, ...]:
        """The slots as given, or else the day cut at every meeting's start and end."""
        if self.slots:
            return self.slots
        cuts = {time for c in self.classes for m in c.meetings for time in (m.start, m.end)}
        return tuple(Slot(*pair) for pair in pairwise(sorted(cuts)))

    @cached_property
    def room_by_id(self) -> dict[str, Room]:
        return {room.id: room for room in self.rooms}

    @cached_property
    def class_by_id(self) -> dict[str, Class]:
        return {klass.id: klass for klass in self.classes}

    @cached_property
    def demand(self) -> int:
        return sum(klass.lessons for klass in self.classes)

    @cached_property
    def suitability(self) -> Suitability:
        return Suitability(self)

    @cached_property
    def diaries(self) -> people.Diaries:
        return people.diaries(self)

    @cached_property
    def back_to_back(self) -> list[tuple[Sitting, Sitting]]:
        return people.back_to_back(self)

    @cached_property
    def _edges(self) -> tuple[list[int], list[int]]:
        return [slot.start for slot in self.grid], [slot.end for slot in self.grid]

    def after_moves(self, moved: Mapping[str, Class]) -> "Problem":
        """With these classes, by id, which differ only in where their lessons are. Unchecked."""
        kept = (*(each.name for each in fields(self)), *_UNMOVED)
        by_id = self.class_by_id | dict(moved)
        after = object.__new__(Problem)
        vars(after).update(item for item in vars(self).items() if item[0] in kept)
        vars(after).update(classes=tuple(by_id.values()), class_by_id=by_id)
        return after

    def meeting_of(self, lesson: Lesson | Sitting) -> Meeting:
        return self.class_by_id[lesson.klass].meetings[lesson.meeting]

    def period_of(self, lesson: Lesson) -> Meeting:
        """The lesson's meeting, in just the weeks in which it is held."""
        return in_turn(self.meeting_of(lesson), lesson.turn)

    def slots_of(self, period: Period) -> range:
        """The indices into `grid` that the period touches."""
        starts, ends = self._edges
        return range(bisect_right(ends, period.start), bisect_left(starts, period.end))

    def seats(self, room: Room) -> int:
        """The most students that the room takes, overfill included."""
        return room.capacity * (100 + self.overfill_percent) // 100

    def trusted_room(self, period: Period | None) -> str:
        """The id of the room that suits this meeting whatever the rules say, or ""."""
        return (self.trust_was and isinstance(period, Meeting) and period.trusted) or ""

    def suits(self, klass: Class, room: Room, meeting: Period | None = None) -> bool:
        return not breaches(self, klass, room, meeting)


def _trusting(klass: Class) -> Class:
    if all(meeting.trusted is not None for meeting in klass.meetings):
        return klass
    meetings = tuple(
        replace(meeting, trusted=meeting.was or "") if meeting.trusted is None else meeting
        for meeting in klass.meetings
    )
    return replace(klass, meetings=meetings)
