"""The instance and solution formats, as JSON."""

import json
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from solver.errors import InputError
from solver.i18n import gettext as _
from solver.io.fields import Fields, Warn, anything, day, flag, iso_date, text, time, turn, whole
from solver.io.periods import PERIOD, read_times, write_period
from solver.io.splits import check_splits, read_split, write_split
from solver.model.checks import class_place, room_place
from solver.model.fields import CLASS_FIELDS, INSTANCE_FIELDS, ROOM_FIELDS, Field, Kind
from solver.model.joints import check_members
from solver.model.problem import Class, Meeting, Problem, Room, Slot, Term
from solver.model.solution import Lesson, Sitting, Solution
from solver.model.times import DAYS, Period, clock
from solver.runtime import collector

FORMAT = 1

Json = dict[str, Any]

_INSTANCE = frozenset({"format", "days", "slots", "term", "rooms", "classes"})
_INSTANCE |= {field.name for field in INSTANCE_FIELDS}
_INSTANCE |= {"slot_codes"}  # The application's.
_SLOT = frozenset({"start", "end"})
_TERM = _SLOT | {"timezone", "holidays"}
_MEETING = PERIOD | {"pin", "was", "was_overflow", "was_turn", "trusted"}
_ROOM = frozenset({"id", "closed", *(field.name for field in ROOM_FIELDS)})
_CLASS = frozenset({"id", "meetings", "members", "split", *(field.name for field in CLASS_FIELDS)})
_READERS: dict[Kind, Callable[[object], object]] = {
    Kind.COUNT: whole,
    Kind.FLAG: flag,
    Kind.DAYS: day,
}


@collector.paused()
def read_instance(source: Json | str | bytes, *, warn: Warn | None = None) -> Problem:
    """The problem that an instance describes, given as JSON text or already parsed.

    `warn` is told, once each, of the fields that are not part of the format.
    """
    warnings: list[str] = []
    note = warnings.append
    data = parse(source) if isinstance(source, str | bytes) else source
    fields = Fields(data, str, _INSTANCE, note)
    if (version := fields.get("format", whole)) != FORMAT:
        cause = _("this version of Ensala reads format %(known)d, not %(found)d")
        raise InputError("format", cause % {"known": FORMAT, "found": version})
    rooms = fields.each("rooms", anything, required=True)
    classes = fields.each("classes", anything, required=True)
    problem = Problem(
        days=tuple(fields.each("days", day, required=True)),
        slots=tuple(_read_slot(*item, note) for item in enumerate(fields.each("slots", anything))),
        **_read_fields(fields, INSTANCE_FIELDS),
        term=fields.optional("term", partial(_read_term, warn=note)),
        rooms=tuple(_read_room(*item, note) for item in enumerate(rooms)),
        classes=tuple(_read_class(*item, note) for item in enumerate(classes)),
    )
    check_members(problem)
    check_splits(problem)
    if warn:
        for warning in dict.fromkeys(warnings):
            warn(warning)
    return problem


def parse(source: str | bytes) -> Any:
    try:
        source = source.removeprefix("\ufeff") if isinstance(source, str) else source
        return json.loads(source, object_pairs_hook=_without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = _("line %(line)d, column %(column)d")
        cause = _("this is not valid JSON (%(detail)s)") % {"detail": error.msg}
        raise InputError(place % {"line": error.lineno, "column": error.colno}, cause) from None
    except UnicodeDecodeError:
        raise InputError("", _("the file is not JSON text; save it as UTF-8")) from None
    except (RecursionError, ValueError):
        raise InputError("", _("the JSON is nested too deeply or holds a huge number")) from None


def _without_repeats(pairs: list[tuple[str, object]]) -> Json:
    """Plain JSON parsing would keep the last of two equal keys and drop the other in silence."""
    data: Json = {}
    for key, value in pairs:
        if key in data:
            cause = _("the field %(field)s appears twice in one object")
            raise InputError("", cause % {"field": json.dumps(key)})
        data[key] = value
    return data


def _namer(data: object, fallback: str, by_id: Callable[[object], str]) -> Callable[[], str]:
    name = data.get("id") if isinstance(data, dict) else None
    return lambda: by_id(name) if isinstance(name, str) and name.isprintable() else fallback


def _read_fields(fields: Fields, table: Iterable[Field]) -> dict[str, Any]:
    """Those that are given. The others keep the defaults of the thing being built."""
    values, keys = {}, fields.keys
    for field in table:
        if field.required or (field.name in keys and fields.has(field.name)):
            kind = _READERS.get(field.kind, text)
            read = fields.each if field.many else fields.get
            values[field.name] = field.freeze(read(field.name, kind))
    return values


def _read_slot(index: int, data: object, warn: Warn) -> Slot:
    fields = Fields(data, lambda: f"slots[{index}]", _SLOT, warn)
    return Slot(fields.get("start", time), fields.get("end", time))


def _read_term(data: object, warn: Warn) -> Term:
    fields = Fields(data, lambda: "term", _TERM, warn)
    return Term(
        start=fields.get("start", iso_date),
        end=fields.get("end", iso_date),
        timezone=fields.optional("timezone", text),
        holidays=tuple(sorted(set(fields.each("holidays", iso_date)))),
    )


def _read_room(index: int, data: object, warn: Warn) -> Room:
    fields = Fields(data, _namer(data, f"rooms[{index}]", room_place), _ROOM, warn)
    name = fields.get("id", text)
    return Room(
        id=name,
        **_read_fields(fields, ROOM_FIELDS),
        closed=tuple(
            Period(*read_times(Fields(closure, partial(room_place, name, i), PERIOD, warn)))
            for i, closure in enumerate(fields.each("closed", anything))
        ),
    )


def _read_meeting(fields: Fields) -> Meeting:
    return Meeting(
        *read_times(fields),
        pin=fields.optional("pin", text),
        was=fields.optional("was", text),
        was_overflow=bool(fields.optional("was_overflow", flag)),
        was_turn=fields.optional("was_turn", turn),
        trusted=fields.optional("trusted", text),
    )


def _read_class(index: int, data: object, warn: Warn, *, is_member: bool = False) -> Class:
    fields = Fields(data, _namer(data, f"classes[{index}]", class_place), _CLASS, warn)
    name = fields.get("id", text)
    meetings = tuple(
        _read_meeting(Fields(meeting, partial(class_place, name, i), _MEETING, warn))
        for i, meeting in enumerate(fields.each("meetings", anything, required=True))
    )
    values: Json = {"lessons": len(meetings)} | _read_fields(fields, CLASS_FIELDS)
    split = fields.optional("split", partial(read_split, name=name, warn=warn))
    listed = fields.each("members", anything)
    if listed and is_member:
        raise InputError(class_place(name), _("a member cannot have members of its own"))
    members = (_read_class(*item, warn, is_member=True) for item in enumerate(listed))
    return Class(id=name, meetings=meetings, members=tuple(members), split=split, **values)


def write_instance(problem: Problem) -> Json:
    """The instance as JSON data, without the optional fields that say nothing."""
    return {
        "format": FORMAT,
        "days": [DAYS[number] for number in problem.days],
        **_present(
            slots=[{"start": clock(slot.start), "end": clock(slot.end)} for slot in problem.slots],
            term=problem.term and _write_term(problem.term),
        ),
        **_write_fields(problem, INSTANCE_FIELDS),
        "rooms": [_write_room(room) for room in problem.rooms],
        "classes": [_write_class(klass) for klass in problem.classes],
    }


def _write_meeting(meeting: Meeting) -> Json:
    draft = _present(
        pin=meeting.pin,
        was=meeting.was,
        was_overflow=meeting.was_overflow,
        was_turn=meeting.was_turn,
    )
    if meeting.trusted not in (None, meeting.was or ""):
        draft["trusted"] = meeting.trusted
    return write_period(meeting) | draft


def _present(**fields: object) -> Json:
    return {key: value for key, value in fields.items() if value}


def _write_fields(thing: object, table: Iterable[Field]) -> Json:
    data = {}
    for field in table:
        value = getattr(thing, field.name)
        if field.required or value != field.default:
            plain = field.plain(value)
            data[field.name] = [DAYS[n] for n in plain] if field.kind is Kind.DAYS else plain
    return data


def _write_term(term: Term) -> Json:
    return {
        "start": term.start.isoformat(),
        "end": term.end.isoformat(),
        **_present(timezone=term.timezone, holidays=[d.isoformat() for d in term.holidays]),
    }


def _write_room(room: Room) -> Json:
    return {
        "id": room.id,
        **_write_fields(room, ROOM_FIELDS),
        **_present(closed=[write_period(closure) for closure in room.closed]),
    }


def _write_class(klass: Class) -> Json:
    return {
        "id": klass.id,
        **_write_fields(klass, CLASS_FIELDS),
        # Even at 0, since left out it means all.
        "lessons": klass.lessons,
        "meetings": [_write_meeting(meeting) for meeting in klass.meetings],
        **_present(
            members=[_write_class(member) for member in klass.members],
            split=write_split(klass.split),
        ),
    }


def write_lessons(lessons: Iterable[Lesson]) -> list[Json]:
    return [
        {"class": x.klass, "meeting": x.meeting, "room": x.room, **_present(turn=x.turn)}
        for x in lessons
    ]


def read_lessons(entries: Iterable[Json]) -> tuple[Lesson, ...]:
    return tuple(
        Sitting(x["class"], x["meeting"]).held_in(x["room"], x.get("turn")) for x in entries
    )


def write_solution(solution: Solution) -> Json:
    return {
        "objective": solution.objective,
        "method": solution.method,
        "placed": solution.placed,
        "unplaced": solution.unplaced,
        "conflicts": solution.conflicts,
        "bound": solution.bound,
        "optimal": solution.optimal,
        "seconds": round(solution.seconds, 3),
        **_present(
            criteria=dict(solution.criteria), criteria_bounds=dict(solution.criteria_bounds)
        ),
        "assignments": write_lessons(solution.assignments),
        "overflow": write_lessons(solution.overflow),
    }


def read_solution(data: Json) -> Solution:
    """The inverse of `write_solution`, for data that Ensala wrote itself."""
    figures = ("objective", "method", "placed", "unplaced", "conflicts", "bound", "seconds")
    return Solution(
        **{key: data[key] for key in figures},
        criteria=data.get("criteria", {}),
        criteria_bounds=data.get("criteria_bounds", {}),
        assignments=read_lessons(data["assignments"]),
        overflow=read_lessons(data["overflow"]),
    )
