"""The one place that turns a term's rows into a frozen `Problem`, and back."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from operator import itemgetter
from typing import Any, NamedTuple

from django.db.models import Q

from solver.io.splits import read_split, write_split
from solver.model import problem as plain
from solver.model.fields import CLASS_FIELDS, INSTANCE_FIELDS, ROOM_FIELDS, Kind, frozen
from solver.model.fingerprint import fingerprint
from solver.model.solution import Lesson
from solver.model.times import Period
from timetabling.models import Class, Meeting, Room, Term
from timetabling.notation.presets import NamedSlot, grid
from timetabling.services.availability import sharing, term_calendar
from timetabling.services.base.transactions import one_instant

# More keys than this would strain a query, and the whole term is read instead.
FEW = 500
_CLASS_COLUMNS = ("pk", "code", "joint_id", "split", *(field.name for field in CLASS_FIELDS))
_PLACEMENT = ("placement__room", "placement__pinned", "placement__overflow")


class Keys(NamedTuple):
    """Primary keys by the ids that the problem uses. `classes` has members too."""

    rooms: dict[str, int]
    classes: dict[str, int]
    meetings: dict[str, list[int]]


@dataclass(frozen=True)
class Snapshot:
    """A term at one moment. Each meeting's `was` and `pin` say where the draft has it."""

    problem: plain.Problem
    keys: Keys
    overflow: frozenset[tuple[str, int]] = frozenset()

    @cached_property
    def lessons(self) -> list[Lesson]:
        return [
            Lesson(klass.id, index, meeting.was)
            for klass in self.problem.classes
            for index, meeting in enumerate(klass.meetings)
            if meeting.was is not None
        ]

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
    rows = list(used.select_related("unit"))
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


@one_instant()
def snapshot(term: Term, only: Iterable[int] | None = None) -> Snapshot:
    """The term as a problem; `only` narrows it to the classes with those primary keys.

    A member appears only inside its joint class.

    It never fails: what an edit or an undo has left without meaning (a pin on a room since
    closed, more placements than lessons) is read as the nearest thing that has one.
    """
    room_of = rooms(term)
    classes = Class.objects.of(term.unit).filter(term=term)
    meetings = Meeting.objects.of(term.unit).filter(klass__term=term)
    if only is not None:
        wanted = list(only)
        classes = classes.filter(Q(pk__in=wanted) | Q(joint__in=wanted))
        meetings = meetings.filter(klass__in=classes.values("pk"))
    rows_of: dict[int, list[Any]] = defaultdict(list)
    fields = ("klass_id", "pk", "day", "start", "end", "weeks", "trusted", *_PLACEMENT)
    for row in meetings.values_list(*fields, named=True):
        rows_of[row.klass_id].append(row)

    keys = Keys({room.id: key for key, room in room_of.items()}, {}, {})
    built = []
    overflow: set[tuple[str, int]] = set()
    stored = list(classes.values(*_CLASS_COLUMNS))
    members = defaultdict(list)
    for values in sorted((x for x in stored if x["joint_id"]), key=itemgetter("code")):
        members[values["joint_id"]].append(_class(values, rows_of[values["pk"]], room_of, False))
        keys.classes[values["code"]] = values["pk"]
    for values in (x for x in stored if not x["joint_id"]):
        code, rows = values["code"], rows_of[values["pk"]]
        klass = _class(values, rows, room_of, term.trust_was)
        if values["pk"] in members:
            klass = replace(klass, members=tuple(members[values["pk"]]))
        built.append(klass)
        keys.classes[code] = values["pk"]
        keys.meetings[code] = [row.pk for row in rows]
        overflow.update((code, index) for index, row in enumerate(rows) if row.placement__overflow)

    periods = [meeting for klass in built for meeting in klass.meetings]
    days = {*term.days.values_list("weekday", flat=True), *(period.day for period in periods)}
    slots = named_slots(term)
    problem = plain.Problem(
        days=tuple(sorted(days)),
        slots=grid(slots, periods) if slots else (),
        rooms=tuple(room_of.values()),
        classes=tuple(built),
        term=dates(term),
        **frozen(INSTANCE_FIELDS, vars(term)),
    )
    return Snapshot(problem, keys, frozenset(overflow))


def of_class(term: Term, key: int) -> plain.Problem:
    """The term with that class alone, even if it is a member of a joint class."""
    joint = term.classes.filter(pk=key).values_list("joint", flat=True).first()
    found = snapshot(term, [joint or key])
    if joint is None:
        return found.problem
    members = found.problem.classes[0].members
    own = tuple(member for member in members if found.keys.classes[member.id] == key)
    return replace(found.problem, classes=own)


def _class(
    values: Mapping[str, Any], rows: list[Any], room_of: dict[int, plain.Room], trusting: bool
) -> plain.Class:
    fields = {}
    for field in CLASS_FIELDS:
        value = values[field.name]
        if value and field.kind is Kind.ROOMS:
            value = [room_of[key].id for key in value if key in room_of]
        fields[field.name] = field.freeze(value)
    lessons = fields["lessons"] = min(values["lessons"], len(rows))
    meetings = _at_most(lessons, [_meeting(row, room_of, trusting) for row in rows])
    split = values["split"] and read_split(values["split"])
    return plain.Class(id=values["code"], meetings=meetings, split=split, **fields)


def _meeting(row: Any, room_of: dict[int, plain.Room], trusting: bool) -> plain.Meeting:
    when = row.day, row.start, row.end, None if row.weeks is None else frozenset(row.weeks)
    trusted = None
    if trusting:
        trusted = room_of[row.trusted].id if row.trusted in room_of else ""
    room = room_of.get(row.placement__room)
    if room is None:
        return plain.Meeting(*when, trusted=trusted)
    holds = pin_holds(row.placement__pinned, room, Period(*when))
    return plain.Meeting(*when, pin=room.id if holds else None, was=room.id, trusted=trusted)


def pin_holds(pinned: bool, room: plain.Room, period: Period) -> bool:
    """A pin lapses when its room closes then, or another unit takes it. It then binds nothing."""
    return pinned and room.is_open(period)


def _at_most(lessons: int, meetings: list[plain.Meeting]) -> tuple[plain.Meeting, ...]:
    placed = [index for index, meeting in enumerate(meetings) if meeting.was is not None]
    if len(placed) > lessons:
        for index in sorted(placed, key=lambda i: meetings[i].pin is None)[lessons:]:
            meetings[index] = replace(meetings[index], pin=None, was=None)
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
