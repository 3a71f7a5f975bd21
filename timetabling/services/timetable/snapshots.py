"""The one place that turns a term's rows into a frozen `Problem`, and back."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from operator import itemgetter
from threading import Lock
from typing import Any, NamedTuple

from django.db.models import prefetch_related_objects

from solver.io.splits import read_split, write_split
from solver.model import problem as plain
from solver.model.fields import CLASS_FIELDS, INSTANCE_FIELDS, ROOM_FIELDS, Kind, frozen
from solver.model.fingerprint import fingerprint
from solver.model.solution import Lesson, Sitting
from solver.model.times import Period
from solver.model.turns import drafted_turn
from timetabling.models import Class, Room, Term
from timetabling.notation.presets import NamedSlot, grid
from timetabling.services.availability import sharing, term_calendar
from timetabling.services.base.transactions import one_instant
from timetabling.services.timetable import stored_rows
from timetabling.services.timetable.stored_rows import MeetingRow, PlacementRow, StoredRows

# More keys than this would strain a query, and the whole term is read instead.
FEW = 500
# How much a process keeps of the terms that it read last.
TERMS_KEPT = 32
CLASSES_KEPT = 15_000


class Keys(NamedTuple):
    """Primary keys by the ids that the problem uses. `classes` has members too."""

    rooms: dict[str, int]
    classes: dict[str, int]
    meetings: dict[str, list[int]]


@dataclass(frozen=True)
class Snapshot:
    """A term at one moment. Each meeting's `was`, `was_turn` and `pin` are the draft's."""

    problem: plain.Problem
    keys: Keys
    overflow: frozenset[tuple[str, int]] = frozenset()

    @cached_property
    def lessons(self) -> list[Lesson]:
        return [
            Sitting(klass.id, index).held_in(meeting.was, meeting.was_turn)
            for klass in self.problem.classes
            for index, meeting in enumerate(klass.meetings)
            if meeting.was is not None
        ]

    @cached_property
    def derived(self) -> dict[object, Any]:
        """A place for what others work out from it, which lasts as long as it does."""
        return {}

    @cached_property
    def pins(self) -> list[Lesson]:
        classes = self.problem.class_by_id
        return [x for x in self.lessons if classes[x.klass].meetings[x.meeting].pin is not None]

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two snapshots with the same demands, rooms and slots, whatever the draft."""
        return fingerprint(self.problem, self.keys.rooms, self.keys.classes)


def named_slots(term: Term) -> tuple[NamedSlot, ...]:
    return tuple(NamedSlot(*row) for row in term.slots.values_list("code", "start", "end"))


def dates(term: Term) -> plain.Term | None:
    calendar = term_calendar.of(term)
    return calendar.dates if calendar else None


def rooms(term: Term) -> dict[int, plain.Room]:
    """The term's rooms by primary key, borrowed ones too. Others' use is closures of type Taken."""
    closed = defaultdict(list)
    for closure in term.closures.all():
        closed[closure.room_id].append(closure.period)
    used = Room.unscoped.filter(term_rooms__term=term).order_by("term_rooms__pk")
    rows = list(used)
    prefetch_related_objects([row for row in rows if row.unit_id != term.unit_id], "unit")
    taken, ids = sharing.taken(term, dates(term), rows), room_ids(term, rows)
    return {
        row.pk: plain_room(row, ids[row.pk], (*closed[row.pk], *taken.get(row.pk, ())))
        for row in rows
    }


def plain_room(row: Room, name: str, closed: tuple[Period, ...]) -> plain.Room:
    return plain.Room(id=name, closed=closed, **frozen(ROOM_FIELDS, vars(row)))


def room_ids(term: Term, rows: list[Room]) -> dict[int, str]:
    """A borrowed room's id names its owner, since every unit has a "Lab 1"."""
    ids = {row.pk: row.code for row in rows if row.unit_id == term.unit_id}
    for row in rows:
        if row.pk not in ids:
            name = f"{row.code} ({row.unit})"
            while name in ids.values():
                name += "*"
            ids[row.pk] = name
    return ids


class _Frame(NamedTuple):
    """All that a snapshot is made of besides its classes."""

    rooms: tuple[tuple[int, plain.Room], ...]
    days: frozenset[int]
    slots: tuple[NamedSlot, ...]
    dates: plain.Term | None
    settings: dict[str, Any]


class _Entry(NamedTuple):
    """A class without its members, its meetings' keys, and those of them that are overflow."""

    klass: plain.Class
    meetings: list[int]
    overflow: list[tuple[str, int]]


class _Reading(NamedTuple):
    frame: _Frame
    rows: StoredRows
    entries: dict[int, _Entry]
    snapshot: Snapshot


# By the term's key, oldest first. Rows are read and compared every time, so none can be stale.
_readings: dict[int, _Reading] = {}
_keeping = Lock()


@one_instant()
def snapshot(term: Term, only: Iterable[int] | None = None) -> Snapshot:
    """The term as a problem; `only` narrows it to the classes with those primary keys.

    A member appears only inside its joint class. The result is shared: change nothing in it.

    It never fails: what an edit or an undo has left without meaning (a pin on a room since
    closed, more placements than lessons) is read as the nearest thing that has one.
    """
    frame = _Frame(
        tuple(rooms(term).items()),
        frozenset(term.days.values_list("weekday", flat=True)),
        named_slots(term),
        dates(term),
        frozen(INSTANCE_FIELDS, vars(term)),
    )
    if only is not None:
        return _read(frame, stored_rows.read(term, only), {}).snapshot
    last = _readings.get(term.pk)
    reading = _read_again(frame, stored_rows.read(term, None, last.rows if last else None), last)
    if last and last is not reading:
        # What was derived points back at it, and would leave it all to the slow cycle collector.
        vars(last.snapshot).pop("derived", None)
    with _keeping:
        _readings.pop(term.pk, None)
        while _readings and (
            len(_readings) >= TERMS_KEPT
            or sum(len(x.entries) for x in (reading, *_readings.values())) > CLASSES_KEPT
        ):
            del _readings[next(iter(_readings))]
        _readings[term.pk] = reading
    return reading.snapshot


def _read_again(frame: _Frame, rows: StoredRows, last: _Reading | None) -> _Reading:
    """Only the classes that have changed since the last reading are built."""
    if last is None or last.frame != frame:
        return _read(frame, rows, {})
    if last.rows == rows:
        return last
    changed = rows.changed_since(last.rows)
    reading = _read(frame, rows, {k: x for k, x in last.entries.items() if k not in changed})
    only_moved = last.rows.classes == rows.classes and last.rows.meetings == rows.meetings
    if only_moved and "fingerprint" in vars(last.snapshot):
        vars(reading.snapshot)["fingerprint"] = last.snapshot.fingerprint
    return reading


def _read(frame: _Frame, rows: StoredRows, known: Mapping[int, _Entry]) -> _Reading:
    room_of = dict(frame.rooms)
    placements = {row[0]: row for row in rows.placements}
    meetings = defaultdict(list)
    for row in rows.meetings:
        if row[1] not in known:
            placement = placements.get(row[0])
            put = PlacementRow(*placement) if placement else None
            meetings[row[1]].append((MeetingRow(*row), put))
    entries = {
        row[0]: known.get(row[0]) or _entry(row, meetings[row[0]], room_of, frame)
        for row in rows.classes
    }

    keys = Keys({room.id: key for key, room in frame.rooms}, {}, {})
    heads = list(map(itemgetter(0, 1, 2), rows.classes))
    members = defaultdict(list)
    for key, code, joint in sorted(filter(itemgetter(2), heads), key=itemgetter(1)):
        members[joint].append(entries[key].klass)
        keys.classes[code] = key
    built = []
    overflow = []
    for key, code, joint in heads:
        if not joint:
            klass, keys.meetings[code], waiting = entries[key]
            built.append(replace(klass, members=tuple(members[key])) if key in members else klass)
            keys.classes[code] = key
            overflow += waiting

    new = tuple(k for k in built if k.members or keys.classes[k.id] not in known)
    periods = [meeting for klass in built for meeting in klass.meetings]
    problem = plain.Problem(
        days=tuple(sorted(frame.days.union(period.day for period in periods))),
        slots=grid(frame.slots, periods),
        rooms=tuple(room_of.values()),
        classes=new,
        term=frame.dates,
        **frame.settings,
    )
    # The others passed its checks with these same rooms, and the days and slots fit them all.
    object.__setattr__(problem, "classes", tuple(built))
    return _Reading(frame, rows, entries, Snapshot(problem, keys, frozenset(overflow)))


def of_class(term: Term, key: int) -> plain.Problem:
    """The term with that class alone, even if it is a member of a joint class."""
    joint = term.classes.filter(pk=key).values_list("joint", flat=True).first()
    found = snapshot(term, [joint or key])
    if joint is None:
        return found.problem
    members = found.problem.classes[0].members
    own = tuple(member for member in members if found.keys.classes[member.id] == key)
    return replace(found.problem, classes=own)


def _entry(
    row: stored_rows.Row,
    meetings: list[tuple[MeetingRow, PlacementRow | None]],
    room_of: dict[int, plain.Room],
    frame: _Frame,
) -> _Entry:
    values = dict(zip(stored_rows.CLASS_COLUMNS, row, strict=True))
    fields = {}
    for field in CLASS_FIELDS:
        value = values[field.name]
        if field.name in stored_rows.JSON_COLUMNS:
            value = _decoded(value)
        if value and field.kind is Kind.ROOMS:
            value = [room_of[key].id for key in value if key in room_of]
        fields[field.name] = field.freeze(value)
    lessons = fields["lessons"] = min(values["lessons"], len(meetings))
    trusting = frame.settings["trust_was"] and not values["joint_id"]
    built = _at_most(lessons, [_meeting(*each, room_of, trusting) for each in meetings])
    split = _decoded(values["split"])
    klass = plain.Class(
        id=values["code"], meetings=built, split=split and read_split(split), **fields
    )
    if any(meeting.was_turn != drafted_turn(klass, meeting) for meeting in built):
        allowed = (replace(meeting, was_turn=drafted_turn(klass, meeting)) for meeting in built)
        klass = replace(klass, meetings=tuple(allowed))
    overflow = [(klass.id, i) for i, (_row, put) in enumerate(meetings) if put and put.overflow]
    return _Entry(klass, [meeting.pk for meeting, _put in meetings], overflow)


@lru_cache(maxsize=1024)
def _decoded(text: str | None) -> Any:
    """Most classes have the same few lists."""
    return None if text is None else json.loads(text)


def _meeting(
    row: MeetingRow, put: PlacementRow | None, room_of: dict[int, plain.Room], trusting: bool
) -> plain.Meeting:
    weeks = _decoded(row.weeks)
    when = row.day, row.start, row.end, None if weeks is None else frozenset(weeks)
    trusted = None
    if trusting:
        trusted = room_of[row.trusted].id if row.trusted in room_of else ""
    if put is None or (room := room_of.get(put.room_id)) is None:
        return plain.Meeting(*when, trusted=trusted)
    holds = put.pinned and pin_holds(True, room, Period(*when))
    pin = room.id if holds else None
    return plain.Meeting(*when, pin=pin, was=room.id, trusted=trusted, was_turn=put.turn or None)


def pin_holds(pinned: bool, room: plain.Room, period: Period) -> bool:
    """A pin lapses when its room closes then, or another unit takes it. It then binds nothing."""
    return pinned and room.is_open(period)


def _at_most(lessons: int, meetings: list[plain.Meeting]) -> tuple[plain.Meeting, ...]:
    placed = [index for index, meeting in enumerate(meetings) if meeting.was is not None]
    if len(placed) > lessons:
        for index in sorted(placed, key=lambda i: meetings[i].pin is None)[lessons:]:
            meetings[index] = replace(meetings[index], pin=None, was=None, was_turn=None)
    return tuple(meetings)


def fill_class(row: Class, klass: plain.Class, room_keys: Mapping[str, int]) -> Class:
    row.code = klass.id
    row.split = write_split(klass.split)
    for field in CLASS_FIELDS:
        value = getattr(klass, field.name)
        if value is not None and field.kind is Kind.ROOMS:
            # A room that is out of the term could not be shown, so it was not taken off the list.
            unseen = set(getattr(row, field.name) or ()).difference(room_keys.values())
            value = unseen.union(room_keys[name] for name in value)
        setattr(row, field.name, field.plain(value))
    return row


def fill_room(row: Room, room: plain.Room) -> Room:
    row.code = room.id
    for field in ROOM_FIELDS:
        setattr(row, field.name, field.plain(getattr(room, field.name)))
    return row
