"""iCalendar: a weekly event for each lesson, in the term's local time."""

import re
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from uuid import uuid5

from django.utils.translation import gettext as _
from icalendar import Calendar, Event, Timezone, vText

from solver import InputError
from solver.model.problem import Problem, Term
from timetabling.services.availability.sharing import dates_of
from timetabling.services.publishing.editions import Edition
from timetabling.services.timetable.lookup import Listing, Subject
from timetabling.services.timetable.shown import ShownLesson

CONTENT_TYPE = "text/calendar; charset=utf-8"
REFRESH = timedelta(hours=6)

_WEEK = timedelta(weeks=1)
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f]")
_ESCAPES = str.maketrans({"\\": "\\\\", ";": r"\;", ",": r"\,", "\n": r"\n"})


class _Text(vText):
    """The library's own escaping would turn a typed backslash and N into a line break."""

    def to_ical(self) -> bytes:
        return _CONTROL.sub("", self).translate(_ESCAPES).encode()


def is_dated(problem: Problem) -> bool:
    return problem.term is not None and problem.term.timezone is not None


def check(problem: Problem) -> Term:
    if problem.term is None:
        cause = _("A calendar needs the term's first day, last day and time zone, which it lacks.")
        raise InputError("", cause)
    if problem.term.timezone is None:
        raise InputError("", _("A calendar needs the term's time zone, which it lacks."))
    return problem.term


def write(edition: Edition, only: Subject | None = None) -> bytes:
    term = check(edition.timetable.problem)
    calendar = Calendar()
    calendar.add("version", "2.0")
    calendar.add("prodid", "-//Ensala//Ensala//EN")
    name = f"{only.name} · {edition.title}" if only and only.name else edition.title
    calendar["name"] = calendar["x-wr-calname"] = _Text(_marked(edition, name))
    calendar.add("refresh-interval", REFRESH, parameters={"VALUE": "DURATION"})
    calendar.add_component(_zone(edition.zone.key, term.start.year, term.end.year))
    for lesson in only.lessons if only else Listing(edition.timetable).lessons:
        if dates := dates_of(term, lesson.meeting.day, lesson.meeting.weeks):
            calendar.add_component(_event(edition, lesson, dates))
    return bytes(calendar.to_ical())


@lru_cache(maxsize=32)
def _zone(name: str, first_year: int, last_year: int) -> Timezone:
    return Timezone.from_tzid(
        name, first_date=date(max(first_year - 1, 2), 1, 1), last_date=date(last_year, 12, 31)
    )


def _marked(edition: Edition, text: str) -> str:
    return text if edition.number else f"[{edition.label}] {text}"


def _event(edition: Edition, lesson: ShownLesson, dates: list[date]) -> Event:
    def local(day: date, minutes: int) -> datetime:
        return datetime.combine(day, time(), edition.zone) + timedelta(minutes=minutes)

    klass, meeting, first = lesson.klass, lesson.meeting, dates[0]
    event = Event()
    event.add("uid", str(uuid5(edition.uid, str(lesson.key))))
    event.add("sequence", edition.number or 0)
    event.add("dtstamp", edition.moment.astimezone(UTC))
    event.add("status", "CONFIRMED" if edition.number and lesson.holds_room else "TENTATIVE")
    event.add("dtstart", local(first, meeting.start))
    event.add("dtend", local(first, meeting.end))
    # A count, since UNTIL is in UTC, where the last evening's lesson falls on the next day.
    weeks = (dates[-1] - first) // _WEEK + 1
    event.add("rrule", {"freq": "weekly", "count": weeks})
    if off := sorted({first + week * _WEEK for week in range(weeks)}.difference(dates)):
        event.add("exdate", [local(day, meeting.start) for day in off])
    event["summary"] = _Text(_marked(edition, " · ".join(filter(None, (klass.id, klass.name)))))
    event["location"] = _Text(lesson.where)
    building = lesson.room and edition.timetable.problem.room_by_id[lesson.room].building
    notes = (", ".join(klass.teachers), building, edition.label)
    event["description"] = _Text("\n".join(filter(None, notes)))
    return event
