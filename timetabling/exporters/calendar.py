"""iCalendar: a weekly event for each lesson or booking, with its exceptions, in local time."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from uuid import uuid5

from django.utils.translation import gettext as _
from icalendar import Calendar, Event, vText

from solver import InputError
from solver.model.problem import Problem, Term
from timetabling import models
from timetabling.exporters import series, time_zone
from timetabling.exporters.series import Instance, Wording
from timetabling.services.availability.room_rights import When
from timetabling.services.publishing import plans, standing
from timetabling.services.publishing.editions import Edition
from timetabling.services.timetable.lookup import Subject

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
    found = series.of(edition, term, only)
    years = {term.start.year, term.end.year}
    years.update(each.when.date.year for some in found.values() for each in some)
    calendar.add_component(time_zone.describe(edition.zone.key, min(years), max(years)))
    writer = _Writer.of(edition)
    for key, instances in found.items():
        for event in writer.events(key, instances):
            calendar.add_component(event)
    if edition.current_in and only and only.kind == "room":
        for key, first in _planned_in(edition.current_in, only).items():
            if key not in found:
                calendar.add_component(writer.called_off(key, first))
    return bytes(calendar.to_ical())


def _planned_in(term: models.Term, room: Subject) -> dict[str, Instance]:
    """A date of each series that the releases put in the room, whether or not it is held there."""
    found = {}
    key = int(room.key) if room.key.isdecimal() else 0
    for stretch in plans.stretches([term]):
        for lesson in stretch.plan.by_room.get(key, ()):
            if dates := stretch.dates_held(lesson.meeting):
                when = When(min(dates), lesson.meeting.start, lesson.meeting.end)
                wording = Wording(lesson.klass.id, "", (), has_room=False)
                found[str(lesson.key)] = Instance(when, when, wording)
    return found


def _marked(edition: Edition, text: str) -> str:
    return text if edition.number else f"[{edition.label}] {text}"


def _recurrences(instances: list[Instance], model: When) -> dict[When, Instance]:
    """Each instance by its place in the series: the model's time in its week, if that is free.

    So a lesson that has changed its day needs no RDATE, which some programs ignore.
    """
    places: dict[When, Instance] = {}
    weekday = model.date.weekday()
    for each in sorted(instances, key=lambda x: x.planned.date.weekday() != weekday):
        day = each.planned.date + timedelta(weekday - each.planned.date.weekday())
        place = model._replace(date=day)
        places[model._replace(date=each.planned.date) if place in places else place] = each
    return places


@dataclass(frozen=True)
class _Writer:
    edition: Edition
    # Programs take up a changed event only if these have grown.
    sequence: int
    stamp: datetime

    @classmethod
    def of(cls, edition: Edition) -> "_Writer":
        if edition.current_in is None:
            return cls(edition, edition.number or 0, edition.moment)
        revision = standing.revision(edition.current_in)
        return cls(edition, revision.times, revision.moment)

    def events(self, key: str, instances: list[Instance]) -> Iterator[Event]:
        """The series, as its last ordinary date has it, then each date that differs from that."""
        weekdays = [each.planned.date.weekday() for each in instances]
        model = max(reversed(instances), key=lambda each: each.usual)
        # Its last date may be one that follows another weekday's timetable.
        weekday = max(reversed(weekdays), key=weekdays.count)
        hours = model.planned._replace(
            date=model.planned.date + timedelta(weekday - model.planned.date.weekday())
        )
        places = _recurrences(instances, hours)
        yield self._series(key, model.wording, sorted(places), weekday)
        for place, each in sorted(places.items()):
            if (each.when, each.wording) != (place, model.wording):
                event = self._event(key, each.when, each.wording)
                event.add("recurrence-id", self._local(place.date, place.start))
                yield event

    def called_off(self, key: str, first: Instance) -> Event:
        """A series with no date left keeps its UID, so that subscribers learn of its end."""
        event = self._event(key, first.planned, first.wording)
        event["status"] = "CANCELLED"
        event.add("rrule", {"freq": "weekly", "count": 1})
        event.add("exdate", [self._local(first.planned.date, first.planned.start)])
        return event

    def _series(self, key: str, wording: Wording, places: list[When], weekday: int) -> Event:
        weekly = [place for place in places if place.date.weekday() == weekday]
        first = weekly[0]
        event = self._event(key, first, wording)
        # A count, since UNTIL is in UTC, where the last evening's lesson falls on the next day.
        weeks = (weekly[-1].date - first.date) // _WEEK + 1
        event.add("rrule", {"freq": "weekly", "count": weeks})
        every = {first.date + week * _WEEK for week in range(weeks)}
        held = {place.date for place in places}
        for name, dates in (("exdate", every - held), ("rdate", held - every)):
            if dates:
                event.add(name, [self._local(day, first.start) for day in sorted(dates)])
        return event

    def _event(self, key: str, when: When, wording: Wording) -> Event:
        edition = self.edition
        event = Event()
        event.add("uid", str(uuid5(edition.uid, key)))
        event.add("sequence", self.sequence)
        event.add("dtstamp", self.stamp.astimezone(UTC))
        event.add("status", "CONFIRMED" if edition.number and wording.has_room else "TENTATIVE")
        event.add("dtstart", self._local(when.date, when.start))
        event.add("dtend", self._local(when.date, when.end))
        event["summary"] = _Text(_marked(edition, wording.title))
        event["location"] = _Text(wording.where)
        event["description"] = _Text("\n".join(filter(None, (*wording.notes, edition.label))))
        return event

    def _local(self, day: date, minutes: int) -> datetime:
        return datetime.combine(day, time(), self.edition.zone) + timedelta(minutes=minutes)
