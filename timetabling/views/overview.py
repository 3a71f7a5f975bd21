"""The overview's day, filters and page of rooms, and the clashes that each leaves out of sight."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby
from operator import attrgetter
from typing import Any, NamedTuple

from django.core.paginator import Paginator

from solver.model.problem import Problem, Room
from solver.model.solution import Lesson
from solver.model.times import DAYS
from timetabling.notation.cells import alphabetical
from timetabling.services.dates.real_week import DatedMeeting
from timetabling.services.timetable.heat_map import runs_in
from timetabling.services.timetable.timetables import Timetable
from timetabling.views import labels, layout

ROOMS_IN_A_WEEK = 4
COLUMNS_IN_A_WINDOW = 20
# A faculty's day is one page. A campus has pages, each of which fills a window.
ROOMS_IN_A_DAY = 100
ROOMS_IN_A_WINDOW = 48


class Filters(NamedTuple):
    """Empty or 0 lets every room through."""

    building: str = ""
    seats: int = 0
    feature: str = ""

    def allow(self, room: Room) -> bool:
        return (
            self.building in ("", room.building)
            and room.capacity >= self.seats
            and (not self.feature or self.feature in room.features)
        )


class Offers(NamedTuple):
    """The values of each filter that would leave some room out."""

    buildings: list[str]
    seats: list[int]
    features: list[str]

    def chosen(self, query: Mapping[str, Any]) -> Filters:
        return Filters(
            next((x for x in self.buildings if x == query.get("building")), ""),
            next((x for x in self.seats if str(x) == query.get("seats")), 0),
            next((x for x in self.features if x == query.get("feature")), ""),
        )


def _offers(rooms: Sequence[Room]) -> Offers:
    def partial(counts: Counter[str]) -> list[str]:
        return sorted((x for x in counts if x and counts[x] < len(rooms)), key=alphabetical)

    return Offers(
        partial(Counter(room.building for room in rooms)),
        sorted({room.capacity for room in rooms})[1:],
        partial(Counter(feature for room in rooms for feature in room.features)),
    )


def _labels(problem: Problem) -> list[labels.RoomLabel]:
    return labels.of_rooms(problem.rooms)


def waiting(timetable: Timetable, week: int | None) -> list[Lesson]:
    """The lessons that are on the grid that week and want a room, as a cancelled one does not."""

    def wants(lesson: Lesson) -> bool:
        meeting = timetable.meeting(lesson)
        if isinstance(meeting, DatedMeeting):
            return not (meeting.occurrence and meeting.occurrence.cancelled)
        return runs_in(timetable.occupancy.period_of(lesson), week)

    return list(filter(wants, timetable.overflow))


def choose(timetable: Timetable, query: Mapping[str, Any], week: int | None) -> dict[str, Any]:
    """`room` asks for the page with that room, whatever the filters."""
    problem = timetable.problem
    crowded = len(problem.rooms) > ROOMS_IN_A_WEEK and problem.days
    asked = query.get("day", DAYS[problem.days[0]] if crowded else "")
    day = next((day for day in problem.days if DAYS[day] == asked), None)
    offers = _offers(problem.rooms if crowded else [])
    filters = offers.chosen(query)
    wanted = problem.room_by_id.get(query.get("room", ""))
    if wanted and not filters.allow(wanted):
        filters = Filters()
    rooms = [x for x in timetable.snapshot.despite_moves(_labels) if filters.allow(x.room)]
    days = problem.days if day is None else [day]
    pages = Paginator(rooms, _page_size(len(rooms), len(days), week=day is None))
    page_of = {x.room.id: 1 + index // pages.per_page for index, x in enumerate(rooms)}
    page = pages.get_page(page_of[wanted.id] if wanted else query.get("page"))

    marks = [(timetable.meeting(x).day, page_of.get(x.room)) for x in waiting(timetable, week)]
    by_day = Counter(on for on, _number in marks)
    by_page = Counter(number for on, number in marks if day in (None, on))
    names = _brief_names(rooms)
    spans = [(_span(list(x), names), by_page[x.number]) for x in pages if rooms]
    others = [n for n in pages.page_range if by_page[n] and n != page.number]
    return {
        "grid": layout.lay_out(timetable, days, list(page), week) if rooms else None,
        "day": day,
        "day_code": "" if day is None else DAYS[day],
        "days": [(number, DAYS[number], by_day[number]) for number in problem.days],
        "page": page,
        "room_pages": spans if len(spans) > 1 else [],
        "on_other_pages": sum(by_page[number] for number in others),
        "next_marked": next((n for n in others if n > page.number), min(others, default=None)),
        "offers": offers if any(offers) else None,
        "filters": filters,
        "rooms_shown": len(rooms) if any(filters) else None,
        "rooms_in_all": len(problem.rooms),
        "filtered_out": by_page[None],
    }


def _page_size(rooms: int, days: int, *, week: bool) -> int:
    if not week:
        return ROOMS_IN_A_DAY if rooms <= ROOMS_IN_A_DAY else ROOMS_IN_A_WINDOW
    if rooms <= ROOMS_IN_A_WEEK:
        return ROOMS_IN_A_WEEK
    return min(ROOMS_IN_A_WEEK, COLUMNS_IN_A_WINDOW // max(days, 1))


def _brief_names(rooms: Sequence[labels.RoomLabel]) -> dict[str, dict[str, str]]:
    """By building, since that is written before each."""
    grouped = groupby(rooms, attrgetter("room.building"))
    return {building: labels.briefly(x.name for x in some) for building, some in grouped}


def _span(rooms: list[labels.RoomLabel], names: Mapping[str, Mapping[str, str]]) -> str:
    first, last = (x._replace(name=names[x.room.building][x.name]) for x in (rooms[0], rooms[-1]))
    if first == last:
        return str(first)
    return f"{first} … {last.name if last.building == first.building else last}"
