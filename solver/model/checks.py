"""The rules that make a problem valid, whichever way it was built."""

from collections.abc import Iterable
from itertools import pairwise
from typing import TYPE_CHECKING
from zoneinfo import ZoneInfo

from solver.errors import InputError
from solver.i18n import gettext as _
from solver.model.criteria import order_fault
from solver.model.fields import CLASS_FIELDS, INSTANCE_FIELDS, ROOM_FIELDS, Field, Kind
from solver.model.times import DAYS, LAST_WEEK, MIDNIGHT, Period, clock, day_name

if TYPE_CHECKING:
    from solver.model.problem import Class, Meeting, Problem, Room, Term


def class_place(name: object, meeting: int | None = None) -> str:
    if meeting is None:
        return _("class “%(class)s”") % {"class": name}
    return _("class “%(class)s”, meetings[%(index)d]") % {"class": name, "index": meeting}


def room_place(name: object, closure: int | None = None) -> str:
    if closure is None:
        return _("room “%(room)s”") % {"room": name}
    return _("room “%(room)s”, closed[%(index)d]") % {"room": name, "index": closure}


def check(problem: "Problem") -> None:
    if not set(problem.days) <= set(range(len(DAYS))):
        raise InputError("days", _("a day is a number from 0 (Monday) to 6 (Sunday)"))
    _check_unique("days", (DAYS[day] for day in problem.days))
    _check_unique("rooms", (room.id for room in problem.rooms))
    _check_unique("classes", (klass.id for klass in problem.classes))
    if cause := _field_fault(problem, problem, INSTANCE_FIELDS):
        raise InputError("", cause)
    if cause := order_fault(problem.criteria_order):
        raise InputError("criteria_order", cause)
    _check_slots(problem)
    if problem.term:
        _check_term(problem.term)
    for room in problem.rooms:
        _check_room(problem, room)
    edges = {slot.start for slot in problem.slots}, {slot.end for slot in problem.slots}
    for klass in problem.classes:
        if cause := _class_fault(problem, klass):
            raise InputError(class_place(klass.id), cause)
        for index, meeting in enumerate(klass.meetings):
            if cause := period_fault(meeting) or _meeting_fault(problem, meeting, *edges):
                raise InputError(class_place(klass.id, index), cause)


def period_fault(period: Period) -> str | None:
    if not 0 <= period.day < len(DAYS):
        return _("a day is a number from 0 (Monday) to 6 (Sunday)")
    if not 0 <= period.start < period.end <= MIDNIGHT:
        return _("it must end after it starts, on the same day, but runs %(start)s to %(end)s") % {
            "start": clock(period.start),
            "end": clock(period.end),
        }
    if period.weeks is None:
        return None
    if not period.weeks:
        return _("the list of weeks is empty; leave it out to mean every week")
    if min(period.weeks) < 1 or max(period.weeks) > LAST_WEEK:
        return _("weeks are numbered from 1 to %(last)d") % {"last": LAST_WEEK}
    return None


def _check_unique(place: str, names: Iterable[str]) -> None:
    seen = set()
    for name in names:
        if not name.strip():
            raise InputError(place, _("an id is empty"))
        if name in seen:
            raise InputError(place, _("“%(id)s” is listed twice") % {"id": name})
        seen.add(name)


def _range_fault(field: str, value: int, most: int, least: int = 0) -> str | None:
    if least <= value <= most:
        return None
    return _("%(field)s must be from %(least)d to %(most)d, not %(value)d") % {
        "field": field,
        "least": least,
        "most": most,
        "value": value,
    }


def _field_fault(problem: "Problem", thing: object, fields: Iterable[Field]) -> str | None:
    for field in fields:
        if (value := getattr(thing, field.name)) == field.default:
            continue
        if field.kind is Kind.COUNT and (
            cause := _range_fault(field.name, value, field.most, field.least)
        ):
            return cause
        if field.kind is Kind.ROOMS and (unknown := value.difference(problem.room_by_id)):
            return _("there is no room “%(room)s”") % {"room": min(unknown)}
    return None


def _check_slots(problem: "Problem") -> None:
    for index, slot in enumerate(problem.slots):
        if cause := period_fault(Period(0, *slot)):
            raise InputError(f"slots[{index}]", cause)
    for index, (before, slot) in enumerate(pairwise(problem.slots), 1):
        if slot.start < before.end:
            cause = _("it starts at %(start)s, but the slot before it lasts until %(end)s")
            times = {"start": clock(slot.start), "end": clock(before.end)}
            raise InputError(f"slots[{index}]", cause % times)


def _check_term(term: "Term") -> None:
    if term.end < term.start:
        raise InputError("term", _("it ends before it starts"))
    if term.week_of(term.end) > LAST_WEEK:
        raise InputError("term", _("it lasts more than %(last)d weeks") % {"last": LAST_WEEK})
    if term.timezone is not None:
        try:
            ZoneInfo(term.timezone)
        except (KeyError, ValueError, OSError):
            cause = _("“%(zone)s” is not a time zone such as America/Bahia")
            raise InputError("term.timezone", cause % {"zone": term.timezone}) from None


def _check_room(problem: "Problem", room: "Room") -> None:
    if cause := _field_fault(problem, room, ROOM_FIELDS):
        raise InputError(room_place(room.id), cause)
    for index, closure in enumerate(room.closed):
        if cause := period_fault(closure):
            raise InputError(room_place(room.id, index), cause)


def _class_fault(problem: "Problem", klass: "Class") -> str | None:
    if cause := (
        _range_fault("lessons", klass.lessons, len(klass.meetings))
        or _field_fault(problem, klass, CLASS_FIELDS)
    ):
        return cause
    pins = sum(meeting.pin is not None for meeting in klass.meetings)
    if pins > klass.lessons:
        return _("it has more pins (%(pins)d) than lessons (%(lessons)d)") % {
            "pins": pins,
            "lessons": klass.lessons,
        }
    return None


def _meeting_fault(
    problem: "Problem", meeting: "Meeting", starts: set[int], ends: set[int]
) -> str | None:
    if meeting.day not in problem.days:
        return _("%(day)s is not one of the term's days") % {"day": day_name(meeting.day)}
    if starts and meeting.start not in starts:
        return _("no slot starts at %(time)s") % {"time": clock(meeting.start)}
    if ends and meeting.end not in ends:
        return _("no slot ends at %(time)s") % {"time": clock(meeting.end)}
    if meeting.pin is not None:
        room = problem.room_by_id.get(meeting.pin)
        if room is None:
            return _("it is pinned to “%(room)s”, and there is no such room") % {
                "room": meeting.pin
            }
        if not room.is_open(meeting):
            return _("it is pinned to “%(room)s”, which is closed on %(time)s") % {
                "room": room.id,
                "time": meeting,
            }
    return None
