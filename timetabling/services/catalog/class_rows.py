"""Writing a class over its rows: its own, its meetings' and its placements'."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from django.utils.translation import gettext as _

from solver import InputError
from solver.model import problem as plain
from solver.model.times import DAYS, Period
from solver.model.turns import drafted_turn
from timetabling.models import Class, Meeting, Placement, Term
from timetabling.services.availability import sharing
from timetabling.services.base import sizes
from timetabling.services.catalog.ids import check_code
from timetabling.services.history import edits
from timetabling.services.timetable import entries, snapshots

Pair = tuple[Class | None, plain.Class]


def write(edit: edits.Edit, term: Term, pairs: Sequence[Pair]) -> list[Class]:
    """Each class over its row, or as a new one. Members are left to `classes.store`."""
    rooms = snapshots.rooms(term)
    classes = tuple(klass for _row, klass in pairs)
    for row, klass in pairs:
        check_code(klass.id)
        before = row.meetings.count if row and row.pk else int
        sizes.MEETINGS.check(len(klass.meetings), before, "meetings")
    ours = tuple(map(sharing.within_unit, rooms.values()))
    # Building a problem checks the classes against the format's rules and the term's rooms.
    plain.Problem(days=tuple(range(len(DAYS))), rooms=ours, classes=classes)
    room_keys = {room.id: key for key, room in rooms.items()}

    stored = Meeting.objects.of(term.unit).filter(klass__term=term).select_related("placement")
    if len(pairs) <= snapshots.FEW:
        stored = stored.filter(klass__in=[row.pk for row, _klass in pairs if row])
    old: dict[int, list[Meeting]] = defaultdict(list)
    for meeting in stored:
        old[meeting.klass_id].append(meeting)
    pins = {meeting.pk for meeting in stored if _shows_a_pin(meeting, rooms)}

    rows = [snapshots.fill_class(row or Class(term=term), klass, room_keys) for row, klass in pairs]
    edit.save(rows)
    matched = [_match(row, klass, old[row.pk]) for row, klass in zip(rows, classes, strict=True)]
    for klass, meetings in zip(classes, matched, strict=True):
        _remember_rooms(klass, meetings, room_keys)
    kept = {meeting.pk for meetings in matched for meeting in meetings if meeting.pk}
    edit.delete(meeting for row in rows for meeting in old[row.pk] if meeting.pk not in kept)
    edit.save(meeting for meetings in matched for meeting in meetings)

    placements: dict[int, Placement | None] = {}
    for klass, meetings in zip(classes, matched, strict=True):
        if any(meeting.pin or meeting.was for meeting in klass.meetings):
            placements |= _brought(klass, meetings, room_keys)
        else:
            placements |= _kept(klass, [m for m in meetings if m.pk in kept], rooms, pins)
    edit.delete(Placement(meeting_id=key) for key, row in placements.items() if row is None)
    edit.save(row for row in placements.values() if row is not None)
    return rows


def _shows_a_pin(meeting: Meeting, rooms: Mapping[int, plain.Room]) -> bool:
    placement = getattr(meeting, "placement", None)
    if placement is None or placement.room_id not in rooms:
        return False
    return entries.pin_holds(placement.pinned, rooms[placement.room_id], meeting.period)


def _match(row: Class, klass: plain.Class, old: list[Meeting]) -> list[Meeting]:
    """A meeting keeps its row, and so its placement and its place in calendars, if it can."""
    wanted = [Period(m.day, m.start, m.end, m.weeks) for m in klass.meetings]
    spare, found = list(old), {}
    for alike in (lambda a, b: a == b, lambda a, b: a.day == b.day, lambda a, b: True):
        for index, period in enumerate(wanted):
            if index not in found and (
                twin := next((m for m in spare if alike(m.period, period)), None)
            ):
                spare.remove(twin)
                found[index] = twin
    meetings = [found.get(index) or Meeting(klass=row) for index in range(len(wanted))]
    for index, meeting in enumerate(meetings):
        meeting.position, meeting.period = index, wanted[index]
    return meetings


def _remember_rooms(klass: plain.Class, rows: list[Meeting], room_keys: Mapping[str, int]) -> None:
    """A room that comes from outside is the one to trust, should the term ever say so."""
    for meeting, row in zip(klass.meetings, rows, strict=True):
        brought = room_keys.get(meeting.was or "")
        had = row.placement.room_id if hasattr(row, "placement") else None
        if meeting.trusted and meeting.trusted in room_keys:
            row.trusted = room_keys[meeting.trusted]
        elif meeting.trusted is None and brought not in (None, had):
            row.trusted = brought


def _brought(
    klass: plain.Class, rows: list[Meeting], room_keys: Mapping[str, int]
) -> dict[int, Placement | None]:
    placements: dict[int, Placement | None] = dict.fromkeys(row.pk for row in rows)
    pairs = zip(klass.meetings, rows, strict=True)
    placed = [(m, row) for m, row in pairs if (m.pin or m.was) in room_keys]
    for meeting, row in sorted(placed, key=lambda pair: pair[0].pin is None)[: klass.lessons]:
        room = room_keys[meeting.pin or meeting.was or ""]
        placements[row.pk] = Placement(
            meeting_id=row.pk,
            room_id=room,
            pinned=bool(meeting.pin),
            overflow=meeting.was_overflow,
            turn=drafted_turn(klass, meeting) or "",
        )
    return placements


def _kept(
    klass: plain.Class, rows: list[Meeting], rooms: Mapping[int, plain.Room], pins: Collection[int]
) -> dict[int, Placement | None]:
    """Drops the lessons no longer demanded, but never a person's pin."""
    placed = [row for row in rows if hasattr(row, "placement") and row.placement.room_id in rooms]
    pinned = [row for row in placed if row.pk in pins]
    names = {"class": klass.id, "pins": len(pinned)}
    if len(pinned) > klass.lessons:
        cause = _("%(class)s has more pinned lessons (%(pins)d) than that. Unpin one first.")
        raise InputError("lessons", cause % names)
    for row in pinned:
        if not (room := rooms[row.placement.room_id]).is_open(row.period):
            cause = _("%(class)s is pinned to %(room)s, which is closed on %(time)s.")
            raise InputError("meetings", cause % (names | {"room": room.id, "time": row.period}))
    placed.sort(key=lambda row: (row.pk not in pins, row.placement.overflow))
    return dict.fromkeys(row.pk for row in placed[klass.lessons :])
