"""The edits that a fix is made of: as values, as JSON, applied to a problem, and in words."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Any

from solver.errors import InputError
from solver.explain.editing import Change, ClassChange, Copy, RoomChange
from solver.explain.phrases import listing, when
from solver.explain.splitting import SplitClass
from solver.i18n import gettext as _
from solver.i18n import ngettext
from solver.io import fields as read
from solver.io.formats import Json
from solver.io.periods import write_period
from solver.model import splits
from solver.model.people import are_free
from solver.model.problem import Class, Meeting, Problem, Room
from solver.model.solution import Sitting
from solver.model.times import Period


@dataclass(frozen=True)
class AddSeats(RoomChange):
    kind = "seats"
    before: int
    capacity: int

    @property
    def text(self) -> str:
        extra = self.capacity - self.before
        text = ngettext(
            "Add %(extra)d seat to %(room)s, going from %(before)d to %(capacity)d.",
            "Add %(extra)d seats to %(room)s, going from %(before)d to %(capacity)d.",
            extra,
        )
        return text % (vars(self) | {"extra": extra})

    def _finds(self, room: Room) -> bool:
        return room.capacity == self.before

    def make(self, copy: Copy) -> None:
        copy.edit_room(self.room, capacity=max(self.capacity, copy.rooms[self.room].capacity))


@dataclass(frozen=True)
class Equip(RoomChange):
    kind = "feature"
    feature: str

    @property
    def text(self) -> str:
        return _("Equip %(room)s with %(feature)s.") % vars(self)

    def _finds(self, room: Room) -> bool:
        return self.feature not in room.features

    def make(self, copy: Copy) -> None:
        copy.edit_room(self.room, features=copy.rooms[self.room].features | {self.feature})


@dataclass(frozen=True)
class Reopen(RoomChange):
    kind = "closure"
    period: Period

    @property
    def text(self) -> str:
        text = _("Lift the closure of %(room)s on %(time)s.")
        return text % {"room": self.room, "time": when(self.period)}

    def _finds(self, room: Room) -> bool:
        return self.period in room.closed

    def make(self, copy: Copy) -> None:
        closed = copy.rooms[self.room].closed
        copy.edit_room(self.room, closed=tuple(c for c in closed if c != self.period))


@dataclass(frozen=True)
class Waive(ClassChange):
    kind = "need"
    feature: str

    @property
    def text(self) -> str:
        return _("Let %(klass)s do without %(feature)s.") % vars(self)

    def _finds(self, klass: Class, problem: Problem) -> bool:
        return self.feature in klass.needs

    def make(self, copy: Copy) -> None:
        copy.edit_class(self.klass, needs=copy.classes[self.klass].needs - {self.feature})


@dataclass(frozen=True)
class Allow(ClassChange):
    kind = "list"
    room: str

    @property
    def text(self) -> str:
        return _("Add %(room)s to the rooms allowed for %(klass)s.") % vars(self)

    def _finds(self, klass: Class, problem: Problem) -> bool:
        return klass.rooms is not None and self.room in problem.room_by_id

    def make(self, copy: Copy) -> None:
        copy.edit_class(
            self.klass, rooms=frozenset([self.room, *(copy.classes[self.klass].rooms or ())])
        )


@dataclass(frozen=True)
class Unpin(ClassChange):
    kind = "pin"
    meeting: int
    period: Period
    room: str

    @property
    def text(self) -> str:
        text = _("Unpin %(klass)s from %(room)s on %(time)s.")
        return text % (vars(self) | {"time": when(self.period)})

    def _finds(self, klass: Class, problem: Problem) -> bool:
        return _meets(klass, self.meeting, self.period, self.room)

    def make(self, copy: Copy) -> None:
        copy.edit_meeting(self.klass, self.meeting, pin=None)


@dataclass(frozen=True)
class Move(ClassChange):
    kind = "time"
    meeting: int
    period: Period
    to: Period

    @property
    def text(self) -> str:
        text = _("Have %(klass)s meet on %(new)s instead of %(old)s.")
        return text % {"klass": self.klass, "old": when(self.period), "new": when(self.to)}

    def _finds(self, klass: Class, problem: Problem) -> bool:
        # Teachers and cohorts can be edited without outdating the run that suggested this.
        there = _meets(klass, self.meeting, self.period, None)
        if klass.split and klass.split.by == splits.ROOMS:
            return False
        return there and are_free(problem, Sitting(klass.id, self.meeting), self.to)

    def make(self, copy: Copy) -> None:
        to = self.to
        copy.edit_meeting(
            self.klass,
            self.meeting,
            day=to.day,
            start=to.start,
            end=to.end,
            was=None,
            was_turn=None,
        )


@dataclass(frozen=True)
class AddRoom(Change):
    """A class with a list of rooms may use the new one if it may use `like`."""

    kind = "room"
    name: str
    capacity: int
    features: tuple[str, ...]
    like: str | None = None

    @property
    def text(self) -> str:
        equipment = ngettext("%(count)d seat", "%(count)d seats", self.capacity)
        equipment = listing([equipment % {"count": self.capacity}, *self.features], most=100)
        if self.like is None:
            return _("Open one more lab, with %(equipment)s.") % {"equipment": equipment}
        text = _("Open one more lab like %(like)s, with %(equipment)s.")
        return text % {"like": self.like, "equipment": equipment}

    def applies_to(self, problem: Problem) -> bool:
        return self.like is None or self.like in problem.room_by_id

    def make(self, copy: Copy) -> None:
        name = unused_name(self.name, copy.rooms)
        copy.rooms[name] = Room(id=name, capacity=self.capacity, features=frozenset(self.features))
        for klass in copy.classes.values():
            if klass.rooms and self.like in klass.rooms:
                copy.edit_class(klass.id, rooms=klass.rooms | {name})


# From the least trouble to the most, which ranks fixes of equal gain.
KINDS: dict[str, Any] = {
    kind.kind: kind
    for kind in (Unpin, Allow, Reopen, Waive, AddSeats, Equip, Move, SplitClass, AddRoom)
}


def unused_name(name: str, taken: Iterable[str]) -> str:
    names = set(taken)
    candidates = [name, *(f"{name} {number}" for number in range(2, len(names) + 2))]
    return next(candidate for candidate in candidates if candidate not in names)


def period_of(meeting: Period) -> Period:
    return Period(meeting.day, meeting.start, meeting.end, meeting.weeks)


def _meets(klass: Class, index: int, period: Period, pin: str | None) -> bool:
    found: tuple[Meeting, ...] = klass.meetings[index : index + 1]
    return any(period_of(meeting) == period and meeting.pin == pin for meeting in found)


def changed(problem: Problem, changes: Iterable[Change]) -> Problem:
    """Raises `InputError` if a change was made for a problem that differs in what it alters."""
    copy = Copy(problem)
    # Splitting can renumber meetings, so it comes after the changes that name one.
    for change in sorted(changes, key=lambda change: isinstance(change, SplitClass)):
        if not change.applies_to(problem):
            cause = _("This fix no longer applies, because of a later edit: %(fix)s")
            raise InputError("", cause % {"fix": change.text})
        change.make(copy)
    return replace(problem, rooms=tuple(copy.rooms.values()), classes=tuple(copy.classes.values()))


def write_change(change: Change) -> Json:
    def plain(value: Any) -> Any:
        if isinstance(value, Period):
            return write_period(value)
        return list(map(plain, value)) if isinstance(value, tuple) else value

    return {"kind": change.kind} | {_key(name): plain(x) for name, x in vars(change).items()}


def read_change(data: Json) -> Change:
    """The inverse of `write_change`, for data that Ensala wrote itself."""

    def value(plain: Any) -> Any:
        if isinstance(plain, dict):
            weeks = frozenset(plain["weeks"]) if "weeks" in plain else None
            return Period(
                read.day(plain["day"]), read.time(plain["start"]), read.time(plain["end"]), weeks
            )
        return tuple(map(value, plain)) if isinstance(plain, list) else plain

    kind = KINDS[data["kind"]]
    change: Change = kind(*(value(data[_key(field.name)]) for field in fields(kind)))
    return change


def _key(field: str) -> str:
    return "class" if field == "klass" else field
