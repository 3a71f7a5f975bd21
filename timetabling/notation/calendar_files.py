"""The holidays in an iCalendar file, such as a university's academic calendar."""

from calendar import isleap
from datetime import date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.utils.translation import gettext as _
from icalendar import Calendar

from solver import InputError
from solver.model.problem import Term
from solver.model.times import MIDNIGHT
from timetabling.notation.special_days import LONGEST_NAME, SpecialDay

LARGEST = 1_000_000
MOST_EVENTS = 300
_YEARS_A_TERM_TOUCHES = 4


def read(content: bytes, term: Term) -> list[SpecialDay]:
    """Its events that fall in the term, cut to the term, by date."""
    if len(content) > LARGEST:
        raise InputError("file", _("The file is larger than 1 MB."))
    try:
        events = Calendar.from_ical(content.decode("utf-8-sig", "replace").encode()).walk("VEVENT")
        found = [each for event in events for each in _special_days(event, term)]
    except (ValueError, KeyError, TypeError, AttributeError, OverflowError, IndexError):
        raise InputError(
            "file", _("This is not a calendar file (.ics) that can be read.")
        ) from None
    if not found:
        raise InputError("file", _("None of the file's events falls in the term."))
    if len(found) > MOST_EVENTS:
        cause = _("The file has more than %(most)d events in the term.") % {"most": MOST_EVENTS}
        raise InputError("file", cause)
    return sorted(dict.fromkeys(found), key=lambda each: (each.first, each.start))


def _special_days(event: Any, term: Term) -> list[SpecialDay]:
    if str(event.get("status", "")).upper() == "CANCELLED":
        return []
    name = " ".join(str(event.get("summary", "")).replace("\0", "").split())[:LONGEST_NAME]
    start = _local(event.start, term)
    length = _local(event.end, term) - start
    return [each for at in _years(event, start, term) for each in _cut(name, at, at + length, term)]


def _local(moment: date, term: Term) -> datetime:
    if not isinstance(moment, datetime):
        return datetime.combine(moment, datetime.min.time())
    if moment.tzinfo and term.timezone:
        moment = moment.astimezone(ZoneInfo(term.timezone))
    return moment.replace(tzinfo=None)


def _years(event: Any, start: datetime, term: Term) -> list[datetime]:
    """A holiday comes round on the same date each year. Any other event is read once."""
    rule = event.get("rrule") or {}
    if rule.get("freq") != ["YEARLY"] or "byday" in rule:
        return [start]
    until = _local(rule.get("until", [term.end])[0], term).date()
    years = range(start.year, term.end.year + 1, rule.get("interval", [1])[0])
    every = (
        start.replace(year=year)
        for year in years[: rule.get("count", [None])[0]][-_YEARS_A_TERM_TOUCHES:]
        if (start.month, start.day) != (2, 29) or isleap(year)
    )
    return [at for at in every if at.date() <= until]


def _cut(name: str, start: datetime, end: datetime, term: Term) -> list[SpecialDay]:
    """Whole days are one range. The hours before and after them are part days."""
    found = []
    start = max(start, _local(term.start, term))
    end = min(end, _local(term.end + timedelta(1), term))
    while start < end:
        midnight = _local(start.date(), term)
        days = (end - start).days if start == midnight else 0
        stop = start + timedelta(days) if days else min(end, midnight + timedelta(1))
        found.append(
            SpecialDay(
                name=name,
                first=start.date(),
                last=start.date() + timedelta(max(days - 1, 0)),
                start=start.hour * 60 + start.minute,
                end=min((stop - midnight) // timedelta(minutes=1), MIDNIGHT),
            )
        )
        start = stop
    return [each for each in found if each.start < each.end]
