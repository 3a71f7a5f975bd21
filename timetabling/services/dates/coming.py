"""All that makes the coming dates differ from the weekly plan, in order."""

from dataclasses import dataclass
from datetime import date

from django.db.models import Q, QuerySet

from timetabling.models import BookingDate, DateChange, Outage, Term
from timetabling.notation.special_days import SpecialDay
from timetabling.services.availability import term_calendar
from timetabling.services.dates import names, outages

MOST = 40


@dataclass(frozen=True, kw_only=True)
class Item:
    """One of the four. What began before today is dated today."""

    date: date
    special: SpecialDay | None = None
    outage: Outage | None = None
    change: names.NamedChange | None = None
    booked: BookingDate | None = None
    # Of a booking that a release or an outage has taken the room from.
    roomless: bool = False


def date_changes(term: Term) -> QuerySet[DateChange]:
    """Those that are not over, soonest first."""
    today = term_calendar.today(term)
    return term.date_changes.filter(Q(last=None) | Q(last__gte=today)).order_by("first", "pk")


def items(term: Term) -> list[Item]:
    """The first `MOST`. An outage stands for the changes of its relocation."""
    if (calendar := term_calendar.of(term)) is None:
        return []
    today = term_calendar.today(term)
    dates = {*calendar.dates.holidays, *(day for each in calendar.special for day in each.dates)}
    special = dict.fromkeys(x for day in sorted(dates) for x in calendar.day(day).special)
    changes = names.changes(term, list(date_changes(term).filter(outage=None)[:MOST]))
    booked = BookingDate.objects.of(term.unit).select_related("booking__room")
    booked = booked.filter(date__range=(max(today, calendar.dates.start), calendar.dates.end))
    shut = list(outages.of_term(term).filter(last__gte=today)[:MOST])

    def roomless(each: BookingDate) -> bool:
        booking = each.booking
        ours = (outage for outage in shut if outage.room_id == booking.room_id)
        return each.displaced or any(x.covers(each.date, booking.start, booking.end) for x in ours)

    found = [
        *(Item(date=max(x.first, today), special=x) for x in special if x.last >= today),
        *(Item(date=max(outage.first, today), outage=outage) for outage in shut),
        *(Item(date=max(x.change.first, today), change=x) for x in changes if x.applies),
        *(
            Item(date=x.date, booked=x, roomless=roomless(x))
            for x in booked.order_by("date", "booking__start")[:MOST]
        ),
    ]
    return sorted(found, key=lambda item: item.date)[:MOST]
