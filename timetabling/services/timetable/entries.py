"""One class of a snapshot, built from its stored rows."""

from collections import defaultdict
from collections.abc import Container
from dataclasses import replace
from typing import NamedTuple

from solver.io.splits import read_split
from solver.model import problem as plain
from solver.model.fields import CLASS_FIELDS, Kind
from solver.model.times import Period
from solver.model.turns import drafted_turn
from timetabling.services.timetable import stored_rows
from timetabling.services.timetable.stored_rows import MeetingRow, PlacementRow, StoredRows, decoded


class Entry(NamedTuple):
    """A class without its members, its meetings' keys, and those of them that are overflow."""

    klass: plain.Class
    meetings: list[int]
    overflow: list[tuple[str, int]]


def build(
    rows: StoredRows, keys: Container[int], room_of: dict[int, plain.Room], trust_was: bool
) -> dict[int, Entry]:
    """Those of the classes with these keys."""
    placements = {row[0]: row for row in rows.placements}
    meetings = defaultdict(list)
    for row in rows.meetings:
        if row[1] in keys:
            placement = placements.get(row[0])
            put = PlacementRow(*placement) if placement else None
            meetings[row[1]].append((MeetingRow(*row), put))
    wanted = (row for row in rows.classes if row[0] in keys)
    return {row[0]: _entry(row, meetings[row[0]], room_of, trust_was) for row in wanted}


def _entry(
    row: stored_rows.Row,
    meetings: list[tuple[MeetingRow, PlacementRow | None]],
    room_of: dict[int, plain.Room],
    trust_was: bool,
) -> Entry:
    values = stored_rows.values(stored_rows.CLASS_COLUMNS, row)
    fields = {}
    for field in CLASS_FIELDS:
        value = values[field.name]
        if value and field.kind is Kind.ROOMS:
            value = [room_of[key].id for key in value if key in room_of]
        fields[field.name] = field.freeze(value)
    lessons = fields["lessons"] = min(values["lessons"], len(meetings))
    trusting = trust_was and not values["joint_id"]
    built = _at_most(lessons, [_meeting(*each, room_of, trusting) for each in meetings])
    split = values["split"]
    klass = plain.Class(
        id=values["code"], meetings=built, split=split and read_split(split), **fields
    )
    if any(meeting.was_turn != drafted_turn(klass, meeting) for meeting in built):
        allowed = (replace(meeting, was_turn=drafted_turn(klass, meeting)) for meeting in built)
        klass = replace(klass, meetings=tuple(allowed))
    overflow = [(klass.id, i) for i, (_row, put) in enumerate(meetings) if put and put.overflow]
    return Entry(klass, [meeting.pk for meeting, _put in meetings], overflow)


def _meeting(
    row: MeetingRow, put: PlacementRow | None, room_of: dict[int, plain.Room], trusting: bool
) -> plain.Meeting:
    weeks = decoded(row.weeks)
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
