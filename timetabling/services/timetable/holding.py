"""Whoever has a room keeps it: who holds each room that an edit bore on, settled as it ends."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from django.db.models import Model, QuerySet

from solver.model.holders import holders_of
from solver.model.solution import Lesson
from solver.model.times import Period
from timetabling.models import Class, Closure, Meeting, Placement, Room, Term, TermRoom
from timetabling.services.history.edits import Edit, batches
from timetabling.services.timetable import snapshots
from timetabling.services.timetable.timetables import Timetable


class Holding(NamedTuple):
    """The room, by its key, that a lesson has, and when."""

    room: int
    period: Period


class Standing(IntEnum):
    """The order in which lessons get a room after an edit."""

    STAYED = 0
    RETIMED = 1
    ARRIVED = 2
    GAVE_WAY = 3
    WAITING = 4


def holdings(timetable: Timetable) -> dict[int, Holding]:
    """By the meeting's key."""
    return _places(timetable, timetable.assignments)


def _places(timetable: Timetable, lessons: Iterable[Lesson]) -> dict[int, Holding]:
    rooms = timetable.snapshot.keys.rooms
    return {
        timetable.key(lesson): Holding(rooms[lesson.room], timetable.period(lesson))
        for lesson in lessons
    }


def settled(after: Timetable, held: Mapping[int, Holding], put: Mapping[int, bool]) -> Timetable:
    """`after`, with each room left to the lesson that `held` it.

    `put` has the key of each meeting that the edit placed, and whether it did so as overflow.
    """
    by_standing = defaultdict(list)
    for lesson in after.fitting.lessons:
        key = after.key(lesson)
        by_standing[_standing(after, lesson, held.get(key), put.get(key))].append(lesson)
    rivals = after.fitting.contested
    holders: set[Lesson] = set()
    for standing in sorted(by_standing):
        free = [x for x in by_standing[standing] if holders.isdisjoint(rivals.get(x, ()))]
        present = holders.union(free)
        holders = holders_of(after.fitting, present) & present
    overflow = frozenset(lesson.sitting for lesson in after.lessons if lesson not in holders)
    return Timetable(replace(after.snapshot, overflow=overflow))


def _standing(
    after: Timetable, lesson: Lesson, held: Holding | None, as_overflow: bool | None
) -> Standing:
    if held is None or held.room != after.snapshot.keys.rooms[lesson.room]:
        return Standing.ARRIVED if as_overflow is False else Standing.WAITING
    if as_overflow:
        return Standing.GAVE_WAY
    return Standing.STAYED if _covers(held.period, after.period(lesson)) else Standing.RETIMED


def _covers(old: Period, new: Period) -> bool:
    weeks = old.weeks is None or (new.weeks is not None and new.weeks <= old.weeks)
    return weeks and old.day == new.day and old.start <= new.start and new.end <= old.end


def _intruding(
    after: Timetable, held: Mapping[int, Holding], pinned: Mapping[int, Holding]
) -> list[int]:
    """The pins that a new time has carried into an hour that someone else holds."""

    def stayed(lesson: Lesson) -> bool:
        return _standing(after, lesson, held.get(after.key(lesson)), None) is Standing.STAYED

    return [
        after.key(pin)
        for pin in after.snapshot.pins
        if _standing(after, pin, pinned.get(after.key(pin)), None) is Standing.RETIMED
        and any(map(stayed, after.fitting.contested.get(pin, ())))
    ]


def in_rooms(term: Term, rooms: Collection[int], also: Iterable[Class] = ()) -> Timetable:
    """As much of the draft as says who holds these rooms, since no clash crosses rooms."""
    classes = set(_placements(term, rooms).values_list("meeting__klass", flat=True))
    classes.update(row.pk for row in also)
    only = classes if len(classes) <= snapshots.FEW else None
    return Timetable(snapshots.snapshot(term, only))


def _placements(term: Term, rooms: Collection[int]) -> QuerySet[Placement]:
    return Placement.objects.of(term.unit).filter(meeting__klass__term=term, room__in=rooms)


class Keeper:
    """Watches one edit. It reads who holds a room just before the first write that bears on it."""

    def __init__(self, edit: Edit, term: Term | None) -> None:
        self._edit = edit
        self._unit = edit.access.unit
        self._term = term
        self._watched: dict[int, set[int]] = defaultdict(set)
        self._held: dict[int, Holding] = {}
        self._pinned: dict[int, Holding] = {}
        self._put: dict[int, bool] = {}

    def writing(self, rows: Sequence[Model], *, deleting: bool) -> None:
        if not deleting:
            self._put.update((r.pk, r.overflow) for r in rows if isinstance(r, Placement))
        if isinstance(rows[0], Room):
            # Not a room that an undo is bringing back: until it is there, its pins look lapsed.
            stored = Room.objects.of(self._unit).filter(pk__in=[row.pk for row in rows])
            uses = TermRoom.objects.of(self._unit).filter(room__in=stored)
            rooms_of = defaultdict(set)
            for term, room in uses.values_list("term", "room"):
                rooms_of[term].add(room)
            for term, rooms in rooms_of.items():
                self._watch(term, rooms)
        elif self._term:
            self._watch(self._term.pk, self._rooms_of(self._term, rows))

    def _rooms_of(self, term: Term, rows: Sequence[Model]) -> set[int]:
        """The rooms in which writing these rows can change who has one."""

        def values(field: str) -> set[int]:
            return {getattr(row, field) for row in rows} - {None}

        match rows[0]:
            case Placement():
                return values("room_id") | self._rooms_with("pk", values("pk"))
            case Meeting():
                return self._rooms_with("meeting__klass", values("klass_id"))
            case Class():
                return self._rooms_with("meeting__klass", values("pk"))
            case Closure() | TermRoom():
                return values("room_id")
            case Term():
                return set(term.term_rooms.values_list("room", flat=True))
        return set()

    def _rooms_with(self, field: str, keys: Iterable[int]) -> set[int]:
        placements = Placement.objects.of(self._unit)
        found = (placements.filter(**{f"{field}__in": some}) for some in batches(list(keys)))
        return {room for some in found for room in some.values_list("room", flat=True)}

    def _stored(self, key: int) -> Term:
        # The caller's object may be ahead of the row, or behind it.
        return Term.objects.of(self._unit).select_related("unit").get(pk=key)

    def _watch(self, key: int, rooms: set[int]) -> None:
        rooms = rooms - self._watched[key]
        if not rooms:
            return
        self._watched[key] |= rooms
        term = self._stored(key)
        before = in_rooms(term, rooms)
        self._held.update(item for item in holdings(before).items() if item[1].room in rooms)
        pins = _places(before, before.snapshot.pins)
        self._pinned.update(item for item in pins.items() if item[1].room in rooms)
        # A pin that the draft no longer shows must not come back and take the room from someone.
        pinned = _placements(term, rooms).filter(pinned=True)
        lapsed = set(pinned.values_list("pk", flat=True))
        lapsed.difference_update(map(before.key, before.snapshot.pins))
        Placement.objects.of(self._unit).filter(pk__in=lapsed).update(pinned=False)

    def finish(self) -> None:
        for key, rooms in self._watched.items():
            if rooms:
                self._settle(self._stored(key), rooms)

    def _settle(self, term: Term, rooms: set[int]) -> None:
        after = in_rooms(term, rooms)
        # A pin was a decision about its old hours, so it takes nobody's room at the new ones.
        if intruding := set(_intruding(after, self._held, self._pinned)):
            rows = [row for row in rows_of(after) if row.pk in intruding]
            for row in rows:
                row.pinned = False
            self._edit.save(rows)
            after = in_rooms(term, rooms)
        after = settled(after, self._held, self._put)
        self._edit.save(row for row in rows_of(after) if row.room_id in rooms)


def rows_of(timetable: Timetable) -> list[Placement]:
    return [
        Placement(
            meeting_id=timetable.key(lesson),
            room_id=timetable.snapshot.keys.rooms[lesson.room],
            pinned=timetable.meeting(lesson).pin is not None,
            overflow=lesson not in timetable.holders,
            turn=lesson.turn or "",
        )
        for lesson in timetable.lessons
    ]
