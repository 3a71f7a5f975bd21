"""One class as a file has it, laid over that class as the term has it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, NamedTuple

from solver import InputError
from solver.io.formats import Json
from solver.model import splits
from solver.model.fields import CLASS_FIELDS, plain_values
from solver.model.problem import Class, Meeting, Room
from solver.model.times import Period

# The file is the authority on these. On demands and rooms, a person may know better.
_FACTS = ("name", "teachers", "students")
_DEMANDS = [field for field in CLASS_FIELDS if field.name not in _FACTS]
_UNSAID: Json = {field.name: field.plain(field.default) for field in _DEMANDS}
_UNSAID |= {"lessons": None, "was": [], "split": None}

Why = Literal["moved", "closed", "lessons", "replaced"]


class LostPin(NamedTuple):
    klass: str
    time: tuple[int, int, int]
    room: str
    why: Why


class Merged(NamedTuple):
    klass: Class
    lost: list[LostPin]


def statements(klass: Class, stated: frozenset[str]) -> Json:
    """What a file says of the class's demands and rooms, for its `Origin`."""
    said = {
        **plain_values(_DEMANDS, klass),
        "lessons": splits.whole(klass).lessons if "lessons" in stated else None,
        "split": klass.split and [klass.split.by, klass.split.groups],
        "was": [_placing(meeting) for meeting in klass.meetings if meeting.pin or meeting.was],
    }
    stated |= {"lessons"} if "all_lessons" in stated else set()
    return {field: value for field, value in said.items() if field in stated}


def _placing(meeting: Meeting) -> list[Any]:
    weeks = sorted(meeting.weeks or ())
    place = [meeting.pin, meeting.pin or meeting.was, *filter(None, [meeting.was_turn])]
    return [meeting.day, meeting.start, meeting.end, weeks, *place]


def merge(
    old: Class | None,
    read: Class,
    stated: frozenset[str],
    origin: Json | None,
    rooms: Mapping[str, Room],
) -> Merged:
    """A demand or a room that the file already gave in `origin` stays as the term has it now.

    With None for `origin`, the file wins wherever it speaks.
    """
    if old is None:
        return _placed(read, (), [], rooms)
    said = statements(read, stated)
    before = _UNSAID | (origin or {})
    news = {field for field in said if origin is None or said[field] != before[field]}
    # No lessons came from “no room” among the needs, which the file has now replaced.
    if "needs" in news and "lessons" not in said and before["lessons"] == 0:
        news.add("lessons")
    how = splits.division(read if "split" in news else old)
    in_groups = old
    at = read.meetings if "split" in news and read.split else ()
    old = splits.whole(old)
    rows = splits.whole(read, every_room=how is not None and how.by == splits.ROOMS).meetings
    read = splits.whole(read)
    fields = stated.intersection(_FACTS) | news - {"was", "split"}
    values = {field: getattr(read, field) for field in fields}
    if "lessons" not in values:
        every = old.lessons == len(old.meetings) and before["lessons"] is None
        values["lessons"] = len(read.meetings) if every else min(old.lessons, len(read.meetings))
    klass = replace(old, meetings=read.meetings, **values)
    # One that can no longer be split that way is whole again, which the preview shows.
    with suppress(InputError):
        each_room = replace(klass, meetings=rows)
        if at:
            klass = splits.in_step(splits.divided(each_room, how, at), in_groups)
        else:
            klass = splits.retyped(in_groups, each_room, how)
    return _placed(klass, in_groups.meetings, before["was"], rooms)


def recheck(klass: Class, rooms: Mapping[str, Room]) -> Merged:
    """A class that the file does not hold can still lose a pin to the file's closures."""
    return _placed(replace(klass, meetings=_bare(klass.meetings)), klass.meetings, [], rooms)


def _bare(meetings: Sequence[Meeting]) -> tuple[Meeting, ...]:
    return tuple(
        replace(meeting, pin=None, was=None, was_overflow=False, was_turn=None)
        for meeting in meetings
    )


class _Claim(NamedTuple):
    """A room for a meeting. The lowest rank wins: pins before the rest, news before the term's."""

    rank: int
    meeting: int
    room: str


_FILE_PIN, _TERM_PIN, _FILE_ROOM, _TERM_ROOM = range(4)


def _placed(
    klass: Class, old: Sequence[Meeting], known: list[list[Any]], rooms: Mapping[str, Room]
) -> Merged:
    claims = [
        _Claim(_FILE_PIN if meeting.pin else _FILE_ROOM, index, room)
        for index, meeting in enumerate(klass.meetings)
        if (room := meeting.pin or meeting.was or "") in rooms and _placing(meeting) not in known
    ]
    lost = []

    def lose(meeting: Meeting, room: str, why: Why) -> None:
        lost.append(LostPin(klass.id, (meeting.day, meeting.start, meeting.end), room, why))

    # A sheet that says nothing of turns leaves them to the lessons that stay in their rooms.
    turns = {}
    for meeting, heir in _heirs(old, klass.meetings):
        if meeting.was and heir is not None:
            turns[heir, meeting.was] = meeting.was_turn
            claims.append(_Claim(_TERM_PIN if meeting.pin else _TERM_ROOM, heir, meeting.was))
        elif meeting.pin:
            lose(meeting, meeting.pin, "moved")
    meetings = list(_bare(klass.meetings))
    free = klass.lessons
    for rank, index, room in sorted(claims):
        meeting, pinned = meetings[index], rank <= _TERM_PIN
        if meeting.was or not free:
            if pinned and meeting.pin != room:
                lose(meeting, room, "replaced" if meeting.was else "lessons")
        elif pinned and not rooms[room].is_open(meeting):
            lose(meeting, room, "closed")
        else:
            waits = rank in (_FILE_PIN, _FILE_ROOM) and klass.meetings[index].was_overflow
            pin = room if pinned else None
            brought = klass.meetings[index].was_turn if rank == _FILE_ROOM else None
            turn = None if pinned else brought or turns.get((index, room))
            meetings[index] = replace(meeting, pin=pin, was=room, was_overflow=waits, was_turn=turn)
            free -= 1
    return Merged(replace(klass, meetings=tuple(meetings)), lost)


def _heirs(old: Sequence[Meeting], new: Sequence[Meeting]) -> list[tuple[Meeting, int | None]]:
    """Each old meeting with the new one at its time, or else with one that overlaps it."""
    spare = {index: Period(m.day, m.start, m.end, m.weeks) for index, m in enumerate(new)}
    at_time = defaultdict(list)
    for index, period in reversed(spare.items()):
        at_time[period].append(index)
    twins = (at_time[Period(m.day, m.start, m.end, m.weeks)] for m in old)
    heirs = [some.pop() if some else None for some in twins]
    spare = {index: spare[index] for index in sorted(spare.keys() - heirs)}
    for at in sorted(range(len(old)), key=lambda at: old[at].pin is None):
        if heirs[at] is None and old[at].was:
            heirs[at] = next((i for i in spare if old[at].overlaps(spare[i])), None)
            spare = {index: period for index, period in spare.items() if index != heirs[at]}
    return list(zip(old, heirs, strict=True))
