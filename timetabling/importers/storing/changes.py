"""What a reading would change in a term, and the storing of exactly that."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from solver import InputError
from solver.io.formats import Json
from solver.model import problem as plain
from solver.model import splits
from solver.model.fields import CLASS_OPTIONS, INSTANCE_FIELDS, ROOM_FIELDS, plain_values
from solver.model.times import Period, Taken
from timetabling.importers.report import Reading
from timetabling.importers.storing import merging
from timetabling.importers.storing.joints import Joints
from timetabling.importers.storing.matching import ids_in_term
from timetabling.models import Placement, Role, Room, Term
from timetabling.models.imports import Origin
from timetabling.notation.cells import fold
from timetabling.services.catalog import classes, growth, rooms, terms
from timetabling.services.catalog.teachers import Directory
from timetabling.services.history import edits
from timetabling.services.planning.demands.accepting import Accepted
from timetabling.services.publishing import room_losses
from timetabling.services.timetable import snapshots

Value = plain.Class | plain.Room | terms.Settings
_FIRST_FIELDS = {
    *("name", "teachers", "students", "meetings", "lessons", "needs", "rooms", "was"),
    *("priority", "preferred_rooms", "preferred_days"),
    *("capacity", "building", "features", "closed"),
}


class FieldDifference(NamedTuple):
    """The values are plain and ordered, so that equal differences print alike."""

    field: str
    before: Any
    after: Any


@dataclass
class Side:
    """The classes or the rooms, by id. `gone` gives the number of pins that each one holds."""

    added: dict[str, Json] = field(default_factory=dict)
    changed: dict[str, list[FieldDifference]] = field(default_factory=dict)
    gone: dict[str, int] = field(default_factory=dict)
    same: int = 0

    def note(self, name: str, old: Value | None, new: Value) -> bool:
        """Whether there is anything to write."""
        if old is None:
            self.added[name] = values(new)
        elif found := differences(old, new):
            self.changed[name] = found
        else:
            self.same += 1
        return name in self.added or name in self.changed

    def telling(self) -> "Side":
        """Without later fields that are empty, so that an upgrade leaves a waiting import ready."""
        added = {
            name: {key: value for key, value in row.items() if value or key in _FIRST_FIELDS}
            for name, row in self.added.items()
        }
        return replace(self, added=added)


def _time(period: Period) -> tuple[Any, ...]:
    return period.day, period.start, period.end, tuple(sorted(period.weeks or ()))


def values(value: Value) -> Json:
    if isinstance(value, terms.Settings):
        return {
            "days": sorted(value.days),
            "slots": sorted(set(value.slots), key=lambda slot: (slot.start, slot)),
            "dates": value.dates,
            **{
                field.name: field.plain(field.freeze(value.options.get(field.name)))
                for field in INSTANCE_FIELDS
            },
        }
    if isinstance(value, plain.Room):
        return {
            **plain_values(ROOM_FIELDS, value),
            "closed": sorted(map(_time, value.closed)),
        }
    whole = splits.whole(value)
    return {
        "name": value.name,
        "teachers": sorted(value.teachers),
        "students": whole.students,
        "meetings": sorted(map(_time, whole.meetings)),
        "lessons": whole.lessons,
        "split": splits.division(value),
        "needs": sorted(value.needs),
        "rooms": None if value.rooms is None else sorted(value.rooms),
        **plain_values(CLASS_OPTIONS, value),
        "was": sorted((m.day, m.start, m.was, bool(m.pin)) for m in value.meetings if m.was),
    }


def differences(old: Value, new: Value) -> list[FieldDifference]:
    before, after = values(old), values(new)
    return [FieldDifference(f, before[f], after[f]) for f in before if before[f] != after[f]]


class Changes:
    """To store them, build them inside the edit: they rest on the term as it is at that moment."""

    def __init__(self, term: Term, reading: Reading, *, file_wins: bool = False) -> None:
        self.term = term
        self.classes, self.rooms = Side(), Side()
        # By class, the term's values that stay (before) in spite of the file's (after).
        self.kept: dict[str, list[FieldDifference]] = {}
        self.lost: list[merging.LostPin] = []
        self.borrowed: list[str] = []
        self.resized_joints: list[str] = []
        self.meetings = sum(len(klass.meetings) for klass in reading.problem.classes)
        # How many lessons the file puts in a room.
        self.placed = 0
        self._refusals: dict[bool, str] = {}
        self._classes: list[plain.Class] = []
        # The id that each joint class has had so far.
        self._former: dict[str, str] = {}
        self._rooms: list[plain.Room] = []
        self._origins: dict[str, Json] = {}
        self._now = snapshots.snapshot(term)
        self._settings = terms.settings_with(term, reading.problem, reading.named_slots)
        self.settings = differences(terms.settings_of(term), self._settings)
        self._compare_classes(reading, self._compare_rooms(reading), file_wins)

    @property
    def digest(self) -> str:
        """Equal for two sets of changes that would be shown alike, in any language."""
        parts = self.classes.telling(), self.rooms.telling(), self.settings, self.kept, self.lost
        return hashlib.sha256(ascii(parts).encode()).hexdigest()

    def _compare_rooms(self, reading: Reading) -> dict[str, plain.Room]:
        """Returns the rooms that the term will have."""
        now = self._now.problem.room_by_id
        own = {row.code: row for row in Room.objects.of(self.term.unit)}
        own_keys = {row.pk for row in own.values()}
        borrowed = {name for name, key in self._now.keys.rooms.items() if key not in own_keys}
        after = dict(now)
        for name, stated in reading.room_fields.items():
            if name in borrowed:
                self.borrowed.append(name)
                continue
            read = reading.problem.room_by_id[name]
            old = now.get(name) or (
                snapshots.plain_room(own[name], name, ()) if name in own else read
            )
            after[name] = room = _laid_over(old, read, stated)
            # A room that is new to the term may be in others, so a change to it must be seen.
            is_added = name not in now and replace(room, closed=old.closed) == old
            if self.rooms.note(name, None if is_added else old, room):
                self._rooms.append(replace(room, closed=_own(room.closed)))
        pins = Counter(lesson.room for lesson in self._now.pins)
        for name in now if reading.room_fields else ():
            if name not in reading.room_fields and name not in borrowed:
                self.rooms.gone[name] = pins[name]
        return after

    def _compare_classes(
        self, reading: Reading, rooms: Mapping[str, plain.Room], file_wins: bool
    ) -> None:
        joints = Joints(self._now.problem.classes, reading)
        read = joints.read
        self.resized_joints = joints.resized()
        ids = {} if reading.is_instance else ids_in_term(read, reading.codes, joints.stored)
        origins = Origin.objects.of(self.term.unit).filter(klass__term=self.term)
        said = dict(origins.values_list("klass__code", "said"))
        others = {klass.id: klass for klass in joints.stored}
        people = Directory(self.term.unit)
        listed = {ids.get(klass.id, klass.id) for klass in read}
        absent = () if reading.is_instance else (x for x in joints.stored if x.id not in listed)
        staying = {fold(teacher): teacher for klass in absent for teacher in klass.teachers}
        accepted = Accepted(self.term, self._now.keys.classes)
        for klass in read:
            stated = joints.stated(klass)
            partners = sorted(ids.get(other, other) for other in joints.listed_with(klass))
            counts = joints.counts(klass)
            name = ids.get(klass.id, klass.id)
            old, origin = others.pop(name, None), said.get(name, {})
            teachers = people.imported(name, klass.teachers, old.teachers if old else (), staying)
            klass = replace(klass, id=name, teachers=teachers)
            merged = obeyed = merging.merge(old, klass, stated, None, rooms)
            if not file_wins:
                ours = klass if old else accepted.over(klass)
                merged = merging.merge(old, ours, accepted.left_open(old, stated), origin, rooms)
                if kept := differences(merged.klass, obeyed.klass):
                    self.kept[name] = kept
            self._take(old, merged)
            brought = {(_time(m), m.pin or m.was) for m in klass.meetings if m.pin or m.was}
            self.placed += counts * sum((_time(m), m.was) in brought for m in merged.klass.meetings)
            latest = origin | merging.statements(klass, stated)
            if partners:
                # What a person has parted stays so, until the file says something new.
                if file_wins or origin.get("with") != partners:
                    joints.link(name, partners)
                latest["with"] = partners
            if latest != origin:
                self._origins[name] = latest
        for name, old in others.items():
            if read:
                self.classes.gone[name] = sum(bool(meeting.pin) for meeting in old.meetings)
            if (merged := merging.recheck(old, rooms)).lost:
                self._take(old, merged)
        self._classes = joints.regrouped(self._classes)
        self._former = joints.former
        for name, (before, after) in joints.partners_changed.items():
            self._note_partners(name, before, after, listed=name not in others)

    def _note_partners(self, name: str, before: list[str], after: list[str], listed: bool) -> None:
        if name in self.classes.added:
            self.classes.added[name]["cross_listed"] = after
            return
        self.classes.same -= listed and name not in self.classes.changed
        difference = FieldDifference("cross_listed", before, after)
        self.classes.changed.setdefault(name, []).append(difference)

    def _take(self, old: plain.Class | None, merged: merging.Merged) -> None:
        self.lost += merged.lost
        if self.classes.note(merged.klass.id, old, merged.klass):
            self._classes.append(merged.klass)

    def over_limit(self, *, delete_classes: bool) -> str:
        """Why the unit's limits would refuse to store this, or "". A term may always shrink."""
        if delete_classes not in self._refusals:
            leaving = [*self._former.values(), *(self.classes.gone if delete_classes else ())]
            self._refusals[delete_classes] = ""
            try:
                growth.check_calendar(self.term, self._settings.slots, self._settings.dates)
                growth.check(self.term, self._classes, self._rooms, leaving)
            except InputError as error:
                self._refusals[delete_classes] = error.cause
        return self._refusals[delete_classes]

    def on_rooms_in_use(self) -> "Changes":
        """Without the new classes that come with no room, which cannot cost a lesson its own."""
        lighter = copy(self)
        lighter._origins = {}
        lighter._classes = [
            klass
            for klass in self._classes
            if klass.id not in self.classes.added
            or klass.members
            or any(meeting.was or meeting.pin for meeting in klass.meetings)
        ]
        return lighter

    def rooms_at_stake(self, *, drop_rooms: bool) -> set[int]:
        gone = self.rooms.gone if drop_rooms else ()
        return room_losses.room_keys(self.term.unit, [*self.rooms.changed, *gone])

    def store(self, edit: edits.Edit, *, delete_classes: bool, drop_rooms: bool) -> None:
        term, keys = self.term, self._now.keys
        placements = Placement.objects.of(term.unit).filter(meeting__klass__term=term)
        stale = set(self._stale_placements())
        edit.delete(row for row in placements if row.pk in stale)
        terms.store(edit, term, self._settings)
        if self._rooms:
            edit.require(Role.ADMINISTRATOR)
            rooms.store(edit, term, self._rooms)
        rows = {row.code: row for row in term.classes.all()}
        if self._classes:
            pairs = [(rows.get(self._former.get(k.id, k.id)), k) for k in self._classes]
            classes.store(edit, term, pairs)
            rows = {row.code: row for row in term.classes.all()}
        edit.save(Origin(klass=rows[name], said=said) for name, said in self._origins.items())
        if delete_classes:
            classes.remove(edit, term, (rows[name] for name in self.classes.gone))
        if drop_rooms and self.rooms.gone:
            edit.require(Role.ADMINISTRATOR)
            gone = {keys.rooms[name] for name in self.rooms.gone}
            edit.delete(row for row in placements.all() if row.room_id in gone)
            edit.delete(row for row in term.term_rooms.all() if row.room_id in gone)

    def _stale_placements(self) -> Iterator[int]:
        """Those that the services would keep, or refuse to lose, though the changes drop them."""
        unpinned = {pin.klass for pin in self.lost}
        for klass in self._classes:
            if klass.members or klass.id in unpinned or not any(m.was for m in klass.meetings):
                yield from self._now.keys.meetings.get(self._former.get(klass.id, klass.id), ())


def _own(closed: Sequence[Period]) -> tuple[Period, ...]:
    return tuple(period for period in closed if not isinstance(period, Taken))


def _laid_over(old: plain.Room, read: plain.Room, stated: frozenset[str]) -> plain.Room:
    """Other units' use of the room, which an export lists among its closures, is not the file's."""
    taken = [period for period in old.closed if isinstance(period, Taken)]
    times = set(map(_time, taken))
    closed = [period for period in read.closed if _time(period) not in times] or _own(old.closed)
    room = replace(old, **{name: getattr(read, name) for name in stated})
    return replace(room, closed=(*closed, *taken))
