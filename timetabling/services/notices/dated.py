"""The dates to come on which a term's lessons and bookings differ from the plan."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from typing import Any, NamedTuple

from timetabling.models import BookingDate, Term
from timetabling.notation.special_days import every_date
from timetabling.services.availability.room_rights import When
from timetabling.services.dates import coming, date_changes, outages
from timetabling.services.dates.real_week import around
from timetabling.services.publishing import agenda, plans
from timetabling.services.publishing.occurrences import Occurrence, Status

# By `name`, the `mark` of each that differs. It has keys and no ids, so a rename alters none.
Marks = dict[str, list[Any]]


def name(each: Occurrence) -> str:
    if each.lesson and each.planned:
        return f"lesson {each.lesson.key} {each.planned.date}"
    return f"booking {each.booking and each.booking.pk} {each.date}"


def mark(each: Occurrence) -> list[Any] | None:
    """None if it is as the weekly plan, or its booking, says."""
    never_had_a_room = each.lesson and each.wanted is None and each.when == each.planned
    if each.status is Status.PLANNED or (never_had_a_room and not each.cancelled):
        return None
    return [str(each.status), str(each.date), each.start, each.end, each.room_key]


def occurrences(term: Term, today: date, told: Marks) -> list[Occurrence]:
    """All that may differ, or did when people were last told. A whole term would take too long."""
    if not term.start or not term.end or (last := around(term)[1]) < today:
        return []
    found = date_changes.lessons_of(term, coming.date_changes(term), today, last)
    found += _once_told(term, today, last, told)
    shut = list(outages.of_term(term).filter(last__gte=today))
    for outage in shut:
        found += agenda.in_rooms(
            [outage.room_id], every_date(max(outage.first, today), outage.last)
        )
    booked = BookingDate.objects.of(term.unit).filter(
        date__range=(max(today, term.start), term.end)
    )
    if pairs := list(booked.exclude(booking__responsible="").values_list("booking__room", "date")):
        found += agenda.in_rooms({room for room, _day in pairs}, {day for _room, day in pairs})

    def ours(each: Occurrence) -> bool:
        if each.lesson:
            return each.term_key == term.pk
        assert term.start and term.end
        return each.unit_key == term.unit_id and term.start <= each.date <= term.end

    return sorted({name(x): x for x in found if ours(x)}.values(), key=_planned)


def _once_told(term: Term, first: date, last: date, told: Marks) -> list[Occurrence]:
    meetings = {int(each.split()[1]) for each in told if each.startswith("lesson")}
    classes = {
        stretch.plan.meetings[key].class_key
        for stretch in plans.stretches([term])
        for key in meetings & stretch.plan.meetings.keys()
    }
    return agenda.of_term(term, first, last, classes=classes, departed=True) if classes else []


def _planned(each: Occurrence) -> When:
    return each.planned or each.when


class Line(NamedTuple):
    """The dates on which one lesson or booking fares alike. `first` stands for them all."""

    first: Occurrence
    dates: list[date]
    planned: When
    room: str | None
    # The room that people expect, if it is another.
    usual: str | None


def _usual(each: Occurrence) -> int | None:
    key = each.lesson.room_key if each.lesson else each.wanted
    return key if key != each.room_key else None


def lines(some: Iterable[Occurrence], rooms: Mapping[int, str]) -> Sequence[Line]:
    alike: dict[tuple[object, ...], list[Occurrence]] = defaultdict(list)
    for each in some:
        thing = name(each).rpartition(" ")[0]
        shifted = each.date if each.date != _planned(each).date else None
        place = each.room_key, _usual(each)
        alike[thing, each.status, shifted, each.start, each.end, place].append(each)
    return [
        Line(
            first,
            [_planned(x).date for x in (first, *rest)],
            _planned(first),
            rooms.get(first.room_key or 0),
            rooms.get(_usual(first) or 0),
        )
        for first, *rest in alike.values()
    ]
