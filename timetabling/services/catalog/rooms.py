"""A unit's rooms, which of them a term uses, and when they are closed."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import astuple, replace

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from solver import InputError
from solver.model import problem as plain
from solver.model.checks import period_fault
from solver.model.times import Period, Taken
from timetabling.models import Action, Change, Closure, Placement, Role, Room, Term, TermRoom, Unit
from timetabling.services.base.access import Access
from timetabling.services.catalog import growth, loans
from timetabling.services.catalog.ids import check_code
from timetabling.services.history import edits
from timetabling.services.timetable import entries, snapshots


def usable(unit: Unit) -> QuerySet[Room]:
    """The unit's own rooms, and those lent to it."""
    lent = loans.borrowed_rooms(unit).values("pk")
    return Room.unscoped.filter(Q(unit=unit) | Q(pk__in=lent)).select_related("unit")


def in_term(term: Term) -> QuerySet[Room]:
    return Room.unscoped.filter(term_rooms__term=term).order_by("term_rooms__pk")


def closures(room: plain.Room) -> tuple[Period, ...]:
    """Those that the unit made, without the hours at which another unit has the room."""
    return tuple(period for period in room.closed if not isinstance(period, Taken))


def _unshared(periods: Sequence[Period], room: plain.Room | None) -> tuple[Period, ...]:
    """Others' hours come back as plain closures from whoever read the term, and are not stored."""
    if room is None:
        return tuple(periods)
    taken = {astuple(period) for period in room.closed if isinstance(period, Taken)}
    return tuple(p for p in periods if astuple(p) not in taken or p in closures(room))


def differing(term: Term, rooms: Sequence[plain.Room]) -> list[plain.Room]:
    """Those that would change the term. A borrowed room is not the unit's to change."""
    own = set(Room.objects.of(term.unit).values_list("pk", flat=True))
    known = {room.id: (key, room) for key, room in snapshots.rooms(term).items()}
    found = []
    for room in rooms:
        key, old = known.get(room.id, (0, None))
        room = replace(room, closed=_unshared(room.closed, old))
        if old is None or (key in own and room != replace(old, closed=closures(old))):
            found.append(room)
    return found


def save(
    access: Access, room: plain.Room, row: Room | None = None, term: Term | None = None
) -> Room:
    """Add the room to the unit (and to `term`), or put it in the place of `row`."""
    action = Action.ROOM_CHANGED if row else Action.ROOM_ADDED
    with edits.edit(access, term, action, room.id, role=Role.ADMINISTRATOR) as edit:
        if row and not Room.objects.of(access.unit).filter(pk=row.pk).exists():
            raise InputError("", _("Someone has deleted this room. Add it again to keep it."))
        others = Room.objects.of(access.unit).exclude(pk=row.pk if row else 0)
        if others.filter(code=room.id).exists():
            raise InputError("id", _("This unit already has a room “%(id)s”.") % {"id": room.id})
        _check([room])
        row = snapshots.fill_room(row or Room(unit=access.unit), room)
        edit.save([row])
        if term:
            _use(edit, term, [row])
    return row


def delete(access: Access, row: Room, term: Term | None = None) -> Change | None:
    with edits.edit(access, term, Action.ROOM_DELETED, row.code, role=Role.ADMINISTRATOR) as edit:
        edit.delete([row])
    return edit.change


def use(access: Access, term: Term, row: Room) -> None:
    with edits.edit(access, term, Action.ROOM_USED, row.code, role=Role.ADMINISTRATOR) as edit:
        _use(edit, term, [row])


def drop(access: Access, term: Term, row: Room) -> Change | None:
    """Take the room out of the term. Its lessons there become unplaced."""
    with edits.edit(access, term, Action.ROOM_DROPPED, row.code, role=Role.ADMINISTRATOR) as edit:
        edit.delete(Placement.objects.of(access.unit).filter(meeting__klass__term=term, room=row))
        edit.delete(term.term_rooms.filter(room=row))
    return edit.change


def close(access: Access, term: Term, row: Room, periods: Sequence[Period]) -> None:
    """Replace the room's closures in this term."""
    with edits.edit(access, term, Action.ROOM_CLOSED, row.code, role=Role.ADMINISTRATOR) as edit:
        if periods and row.unit_id != access.unit.pk:
            raise InputError("closed", _("Only its own unit can close a borrowed room."))
        store_closures(edit, term, {row.pk: periods})


def store(edit: edits.Edit, term: Term, rooms: Sequence[plain.Room]) -> None:
    """Put the rooms in the term, each over the unit's room of the same id.

    A room without closures keeps those that it has, because sheets cannot state any.
    """
    _check(rooms)
    rooms = differing(term, rooms)
    known = {row.code: row for row in Room.objects.of(term.unit)}
    rows = [snapshots.fill_room(known.get(r.id) or Room(unit=term.unit), r) for r in rooms]
    edit.save(rows)
    _use(edit, term, rows)
    closed = {row.pk: room.closed for row, room in zip(rows, rooms, strict=True) if room.closed}
    store_closures(edit, term, closed)


def store_closures(edit: edits.Edit, term: Term, closed: Mapping[int, Sequence[Period]]) -> None:
    used = snapshots.rooms(term)
    closed = {key: _unshared(periods, used.get(key)) for key, periods in closed.items()}
    growth.check_closures(term, {key: len(periods) for key, periods in closed.items()})
    for periods in closed.values():
        for period in periods:
            if cause := period_fault(period):
                raise InputError("closed", cause)
    pins = Placement.objects.of(term.unit).filter(meeting__klass__term=term, pinned=True)
    for pin in pins.select_related("meeting__klass", "room"):
        held = pin.meeting.period
        closing = any(period.overlaps(held) for period in closed.get(pin.room_id, ()))
        if closing and entries.pin_holds(pin.pinned, used[pin.room_id], held):
            cause = _("%(class)s is pinned to %(room)s on %(time)s. Unpin it first.")
            names = {"class": pin.meeting.klass, "room": pin.room, "time": held}
            raise InputError("closed", cause % names)
    old: dict[int, list[Closure]] = defaultdict(list)
    for closure in term.closures.all():
        old[closure.room_id].append(closure)
    changed = [key for key in closed if [c.period for c in old[key]] != list(closed[key])]
    edit.delete(closure for key in changed for closure in old[key])
    edit.save(Closure.at(p, term=term, room_id=key) for key in changed for p in closed[key])


def _check(rooms: Sequence[plain.Room]) -> None:
    for room in rooms:
        check_code(room.id)
    plain.Problem(days=(), rooms=tuple(rooms), classes=())


def _use(edit: edits.Edit, term: Term, rows: Sequence[Room]) -> None:
    used = set(term.term_rooms.values_list("room_id", flat=True))
    edit.save(TermRoom(term=term, room=row) for row in rows if row.pk not in used)
