"""The one place that turns a term's rows into a frozen `Problem`, and back."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import chain
from operator import itemgetter
from threading import Lock
from typing import Any, NamedTuple, TypeVar

from solver.io.splits import write_split
from solver.model import problem as plain
from solver.model.fields import CLASS_FIELDS, INSTANCE_FIELDS, ROOM_FIELDS, Kind, frozen
from solver.model.fingerprint import fingerprint
from solver.model.solution import Lesson, Sitting
from solver.model.times import Period
from timetabling.models import Class, Room, Term
from timetabling.notation.presets import NamedSlot, grid
from timetabling.services.availability import sharing, term_calendar
from timetabling.services.base.transactions import one_instant
from timetabling.services.timetable import entries, stored_rows
from timetabling.services.timetable.entries import Entry
from timetabling.services.timetable.stored_rows import StoredRows

# More keys than this would strain a query, and the whole term is read instead.
FEW = 500
# How much a process keeps of the terms that it read last.
TERMS_KEPT = 32
CLASSES_KEPT = 15_000

T = TypeVar("T")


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
        return list(chain.from_iterable(self._lessons_of.values()))

    @cached_property
    def _lessons_of(self) -> dict[str, list[Lesson]]:
        return {klass.id: _lessons(klass) for klass in self.problem.classes}

    @cached_property
    def derived(self) -> dict[object, Any]:
        """A place for what others work out from it, which lasts as long as it does."""
        return {}

    @cached_property
    def _lasting(self) -> dict[object, Any]:
        return {}

    def despite_moves(self, work: Callable[[plain.Problem], T]) -> T:
        """`work(problem)`, kept until more than the draft changes. It must read no placement."""
        if work not in self._lasting:
            self._lasting[work] = work(self.problem)
        found: T = self._lasting[work]
        return found

    @cached_property
    def pins(self) -> list[Lesson]:
        classes = self.problem.class_by_id
        return [x for x in self.lessons if classes[x.klass].meetings[x.meeting].pin is not None]

    @cached_property
    def fingerprint(self) -> str:
        """Equal for two snapshots with the same demands, rooms and slots, whatever the draft."""
        return fingerprint(self.problem, self.keys.rooms, self.keys.classes)

    def after_moves(
        self, moved: Mapping[str, plain.Class], overflow: frozenset[tuple[str, int]]
    ) -> "Snapshot":
        """The next snapshot, if only these classes' placements have changed."""
        after = Snapshot(self.problem.after_moves(moved), self.keys, overflow)
        lessons = {name: _lessons(klass) for name, klass in moved.items()}
        vars(after).update(_lasting=self._lasting, _lessons_of=self._lessons_of | lessons)
        both = (*moved.values(), *map(self.problem.class_by_id.__getitem__, moved))
        if "pins" in vars(self) and all(x.pin is None for klass in both for x in klass.meetings):
            vars(after)["pins"] = self.pins
        if "fingerprint" in vars(self):
            vars(after)["fingerprint"] = self.fingerprint
        rooms = {x.room for name in moved for x in (*self._lessons_of[name], *lessons[name])}
        earlier = {key: x for key, x in self.derived.copy().items() if key is not Moves}
        after.derived[Moves] = Moves(earlier, rooms)
        return after


class Moves(NamedTuple):
    """In `derived`, after moves alone: what the last snapshot had there, and the rooms touched."""

    earlier: dict[object, Any]
    rooms: set[str]


def _lessons(klass: plain.Class) -> list[Lesson]:
    return [
        Sitting(klass.id, index).held_in(meeting.was, meeting.was_turn)
        for index, meeting in enumerate(klass.meetings)
        if meeting.was is not None
    ]


def named_slots(term: Term) -> tuple[NamedSlot, ...]:
    return tuple(NamedSlot(*row) for row in stored_rows.slots(term))


def dates(term: Term) -> plain.Term | None:
    calendar = term_calendar.of(term)
    return calendar.dates if calendar else None


def rooms(term: Term) -> dict[int, plain.Room]:
    """The term's rooms by primary key, borrowed ones too. Others' use is closures of type Taken."""
    return _rooms(term, dates(term))


def _rooms(term: Term, held: plain.Term | None) -> dict[int, plain.Room]:
    closed = defaultdict(list)
    for room, period in stored_rows.closures(term):
        closed[room].append(period)
    rows = stored_rows.rooms(term)
    own = {row[0]: row[-1] for row in rows if row[1] == term.unit_id}
    others = [row[0] for row in rows if row[0] not in own]
    lent = Room.unscoped.select_related("unit").in_bulk(others) if others else {}
    borrowed = [lent[row[0]] for row in rows if row[0] in lent]
    taken, ids = sharing.taken(term, held, borrowed), room_ids(term, borrowed, own)
    return {
        row[0]: _stored_room(row, ids[row[0]], (*closed[row[0]], *taken.get(row[0], ())))
        for row in rows
    }


@lru_cache(maxsize=4096)
def _stored_room(row: stored_rows.Row, name: str, closed: tuple[Period, ...]) -> plain.Room:
    """A campus has hundreds, which one move reads several times."""
    values = stored_rows.values(stored_rows.ROOM_COLUMNS, row)
    return plain.Room(id=name, closed=closed, **frozen(ROOM_FIELDS, values))


def plain_room(row: Room, name: str, closed: tuple[Period, ...]) -> plain.Room:
    return plain.Room(id=name, closed=closed, **frozen(ROOM_FIELDS, vars(row)))


def room_ids(term: Term, rows: list[Room], own: dict[int, str] | None = None) -> dict[int, str]:
    """A borrowed room's id names its owner, since every unit has a "Lab 1".

    `own` has the ids of more of the unit's rooms, by key.
    """
    ids = (own or {}) | {row.pk: row.code for row in rows if row.unit_id == term.unit_id}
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


class _Reading(NamedTuple):
    frame: _Frame
    rows: StoredRows
    entries: dict[int, Entry]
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
    held = dates(term)
    frame = _Frame(
        tuple(_rooms(term, held).items()),
        stored_rows.days(term),
        named_slots(term),
        held,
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
    only_moved = last.rows.classes == rows.classes and last.rows.meetings == rows.meetings
    if only_moved and (reading := _read_moves(rows, last, changed)):
        return reading
    return _read(frame, rows, {k: x for k, x in last.entries.items() if k not in changed})


def _read_moves(rows: StoredRows, last: _Reading, changed: set[int]) -> _Reading | None:
    """None if a member of a joint class is among those that have moved."""
    frame, before = last.frame, last.snapshot
    found = entries.build(rows, changed, dict(frame.rooms), frame.settings["trust_was"])
    old = before.problem.class_by_id
    if any(entry.klass.id not in old for entry in found.values()):
        return None
    moved = {x.id: replace(x, members=old[x.id].members) for x, *_rest in found.values()}
    overflow = {sitting for sitting in before.overflow if sitting[0] not in moved}
    overflow.update(sitting for entry in found.values() for sitting in entry.overflow)
    after = before.after_moves(moved, frozenset(overflow))
    return _Reading(frame, rows, last.entries | found, after)


def _read(frame: _Frame, rows: StoredRows, known: Mapping[int, Entry]) -> _Reading:
    room_of = dict(frame.rooms)
    unknown = {row[0] for row in rows.classes}.difference(known)
    found = {**known, **entries.build(rows, unknown, room_of, frame.settings["trust_was"])}

    keys = Keys({room.id: key for key, room in frame.rooms}, {}, {})
    heads = list(map(itemgetter(0, 1, 2), rows.classes))
    members = defaultdict(list)
    for key, code, joint in sorted(filter(itemgetter(2), heads), key=itemgetter(1)):
        members[joint].append(found[key].klass)
        keys.classes[code] = key
    built = []
    overflow = []
    for key, code, joint in heads:
        if not joint:
            klass, keys.meetings[code], waiting = found[key]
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
    return _Reading(frame, rows, found, Snapshot(problem, keys, frozenset(overflow)))


def of_class(term: Term, key: int) -> plain.Problem:
    """The term with that class alone, even if it is a member of a joint class."""
    joint = term.classes.filter(pk=key).values_list("joint", flat=True).first()
    found = snapshot(term, [joint or key])
    if joint is None:
        return found.problem
    members = found.problem.classes[0].members
    own = tuple(member for member in members if found.keys.classes[member.id] == key)
    return replace(found.problem, classes=own)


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
