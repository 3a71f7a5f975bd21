"""The agenda as readers see it: the coming days, a week for paper, and a corridor's board."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any
from zoneinfo import ZoneInfo

from django.core.paginator import Paginator
from django.http import HttpRequest
from django.utils import timezone
from django.utils.translation import gettext as _

from solver.model.problem import Room
from solver.model.times import MIDNIGHT
from timetabling.models import Outage, Term
from timetabling.notation.cells import alphabetical
from timetabling.notation.divisions import group_name
from timetabling.notation.special_days import every_date
from timetabling.services.availability import term_calendar
from timetabling.services.availability.room_rights import When
from timetabling.services.publishing import agenda
from timetabling.services.publishing.occurrences import Occurrence, Status
from timetabling.services.timetable.lookup import Subject

WEEK = timedelta(weeks=1)
BOARD_LINES = 9
# Print takes only the page in sight, so a faculty must fit one.
ROOMS_ON_A_PAGE = 100
# Years in which a week before or after is still a date.
_YEARS = range(2, 9999)


@dataclass(frozen=True, slots=True, kw_only=True)
class Line:
    """`status` is the agenda's, or "away" in the place that a lesson has left, or "taken"."""

    when: When
    status: str
    title: str = ""
    detail: str = ""
    # It is in the title too, which a class's own page leaves out.
    group: str = ""
    teachers: tuple[str, ...] = ()
    note: str = ""
    room: Room | None = None
    # The room under which it is listed, even if it is not held there.
    listed_in: int | None = None
    # Of one that is moved: where the weekly plan has it. Of one that is away: where it is.
    other_room: Room | None = None
    other_time: When | None = None

    @property
    def all_day(self) -> bool:
        return (self.when.start, self.when.end) == (0, MIDNIGHT)


@dataclass(frozen=True, kw_only=True)
class Day:
    date: date
    is_today: bool
    is_tomorrow: bool
    notes: list[str]
    lines: list[Line] = field(default_factory=list)


def asked_date(request: HttpRequest, usual: date) -> date:
    """Like a page's number, a date that makes no sense gives the usual one."""
    try:
        asked = date.fromisoformat(request.GET.get("from", ""))
    except ValueError:
        return usual
    return asked if asked.year in _YEARS else usual


def empty_day(term: Term, day: date) -> Day:
    return _empty_days(term, day, day)[day]


def _empty_days(term: Term, first: date, last: date) -> dict[date, Day]:
    calendar = term_calendar.of(term)
    today = term_calendar.today(term)
    found = {}
    for day in every_date(first, last):
        notes = calendar.day(day).notes() if calendar else []
        if calendar and day == today and not calendar.day(day).in_term:
            early = day < calendar.dates.start
            notes.append(_("The term has not begun") if early else _("The term is over"))
        found[day] = Day(
            date=day, is_today=day == today, is_tomorrow=(day - today).days == 1, notes=notes
        )
    return found


def days(term: Term, subject: Subject | None, first: date, last: date) -> list[Day]:
    found = _empty_days(term, first, last)
    rooms = agenda.rooms_of(term)
    here = int(subject.key) if subject and subject.kind == "room" else None
    for each in agenda.of_subject(term, subject, first, last, departed=True):
        for line in _lines(each, rooms, here):
            if line.when.date in found and here in (None, line.listed_in):
                found[line.when.date].lines.append(line)
    if here is not None:
        for line in _unavailable(term, here, first, last):
            found[line.when.date].lines.append(line)
    for day in found.values():
        day.lines.sort(key=lambda line: (line.when.start, alphabetical(line.title)))
    return list(found.values())


def _lines(each: Occurrence, rooms: Mapping[int, Room], here: int | None) -> Iterator[Line]:
    """Its own line and, if a reader of the weekly plan would miss that, one where it was."""
    line = Line(
        when=each.when,
        status=each.status,
        room=rooms.get(each.room_key or 0),
        listed_in=each.wanted,
        note=each.change.note if each.change else "",
    )
    if each.lesson is None or each.planned is None:
        yield replace(line, title=str(each.booking), detail=_("Booking"))
        return
    klass = each.klass
    usual = each.lesson.room_key
    group = group_name(each.group)
    title = " · ".join(filter(None, (klass.id, group)))
    line = replace(line, title=title, group=group, detail=klass.name, teachers=klass.teachers)
    retimed = each.when != each.planned
    rehoused = each.wanted != usual
    yield replace(
        line,
        other_room=rooms.get(usual or 0) if rehoused else None,
        other_time=each.planned if retimed else None,
    )
    if each.date != each.planned.date or (rehoused and here is not None):
        yield replace(
            line,
            when=each.planned,
            status="away",
            room=None,
            listed_in=usual,
            other_room=line.room,
            other_time=each.when if retimed else None,
        )


def _outages(rooms: Collection[int], first: date, last: date) -> Iterator[Line]:
    for outage in Outage.unscoped.filter(room__in=rooms, first__lte=last, last__gte=first):
        for day in every_date(max(first, outage.first), min(last, outage.last)):
            when = When(day, outage.start, outage.end)
            yield Line(when=when, status="outage", title=_("Out of use"), listed_in=outage.room_id)


def _unavailable(term: Term, room: int, first: date, last: date) -> Iterator[Line]:
    """A room's outages, and the hours that other terms and units hold in it."""
    yield from _outages([room], first, last)
    for each in agenda.in_rooms([room], every_date(first, last)):
        ours = each.term_key == term.pk if each.lesson else each.unit_key == term.unit_id
        if each.room_key and not ours:
            yield Line(when=each.when, status="taken", title=_("Taken"), listed_in=room)


def seven_days(term: Term, subject: Subject, first: date) -> dict[str, Any]:
    """Those with anything to say, and today in any case."""
    every = days(term, subject, first, first + WEEK - date.resolution)
    return {
        "days": [day for day in every if day.lines or day.notes or day.is_today],
        "first": first,
        "last": every[-1].date,
        "earlier": first - WEEK,
        "later": first + WEEK,
    }


def printed_week(
    request: HttpRequest, term: Term, subject: Subject | None, usual: date
) -> dict[str, Any]:
    """A table with a column for each day, and a row for each room that has anything."""
    asked = asked_date(request, usual)
    monday = asked - timedelta(asked.weekday())
    every = days(term, subject, monday, monday + WEEK - date.resolution)
    shown = [day for day in every if day.lines or day.date.weekday() < 5]
    cells: dict[int | None, dict[date, list[Line]]] = defaultdict(lambda: defaultdict(list))
    rooms = agenda.rooms_of(term)
    for line in () if subject else _outages(rooms.keys(), monday, every[-1].date):
        cells[line.listed_in][line.when.date].append(line)
    for day in shown:
        for line in day.lines:
            cells[line.listed_in][day.date].append(line)
    rows = [
        (room, [cells[key][day.date] for day in shown])
        for key, room in (*rooms.items(), (None, None))
        if key in cells and any(cells[key][day.date] for day in shown)
    ]
    return {
        "days": shown,
        "page": Paginator(rows, ROOMS_ON_A_PAGE).get_page(request.GET.get("page")),
        "first": monday,
        "last": shown[-1].date,
        "earlier": monday - WEEK,
        "later": monday + WEEK,
    }


def board(request: HttpRequest, term: Term, zone: ZoneInfo) -> dict[str, Any]:
    """What is on now and later today, a screenful at a time. After that, tomorrow's."""
    now = timezone.localtime(timezone=zone)
    minute = now.hour * 60 + now.minute
    rooms = agenda.rooms_of(term)
    building = request.GET.get("building", "")

    def left(day: Day) -> list[Line]:
        return [line for line in day.lines if is_near(line) and not is_over(line)]

    def is_near(line: Line) -> bool:
        places = (rooms.get(line.listed_in or 0), line.other_room)
        return not building or any(room and room.building == building for room in places)

    def is_over(line: Line) -> bool:
        return line.when.date == now.date() and line.when.end <= minute

    day = today = days(term, None, now.date(), now.date())[0]
    if not left(today):
        tomorrow = now.date() + timedelta(1)
        day = days(term, None, tomorrow, tomorrow)[0]
    page = Paginator(left(day), BOARD_LINES).get_page(request.GET.get("page"))
    held = (Status.PLANNED, Status.MOVED)
    return {
        "today": today,
        "day": day,
        "minute": minute,
        "page": page,
        "lines": [(x, day is today and x.status in held and x.when.start <= minute) for x in page],
        "next_page": page.number % page.paginator.num_pages + 1,
        "building": building,
        "buildings": sorted({room.building for room in rooms.values()} - {""}, key=alphabetical),
    }
