"""The week's grid of every room, and a sheet for each door. Both show holders only."""

from collections.abc import Sequence

from django.utils import formats
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.times import day_name
from timetabling.exporters.pdf import roomless, text
from timetabling.exporters.pdf.paper import MARGIN, MUTED, Paper
from timetabling.exporters.pdf.timeline import HOURS_HEIGHT, Timeline, TimelineRow
from timetabling.services.publishing.editions import Edition
from timetabling.services.timetable.lookup import Listing, Subject
from timetabling.services.timetable.shown import ShownLesson

_WEEK_SIZE = 7.5
_DOOR_SIZES = (13, 11, 9.5, 8.5, 7.5, 6.5)
_DAY_HEIGHT = 20
_QR_SIDE = 72


def write(edition: Edition, *, week: bool = True, doors: bool = True) -> bytes:
    paper, listing = Paper(edition, landscape=True), Listing(edition.timetable)
    held = [lesson for lesson in listing.lessons if lesson.holds_room]
    days = sorted({lesson.meeting.day for lesson in held}) or listing.timetable.problem.days
    # A file needs a page, and a term with no rooms has no doors.
    if week or not listing.rooms:
        _week(paper, listing, held, days)
    for room in listing.rooms if doors else ():
        _door(paper, room, days)
    roomless.draw(paper)
    return paper.finish()


def _detail(edition: Edition, *facts: str) -> str:
    parts = list(facts)
    if dates := edition.timetable.problem.term:
        first, last = (formats.date_format(day) for day in (dates.start, dates.end))
        parts.append(f"{first} – {last}")
    return " · ".join(filter(None, parts))


def _week(paper: Paper, listing: Listing, held: Sequence[ShownLesson], days: Sequence[int]) -> None:
    edition, timetable = paper.edition, listing.timetable
    longest = max((text.width(room.name, 8, True) for room in listing.rooms), default=0)
    timeline = Timeline(paper, held, min(max(longest + 8, 66), 110))
    placed = ngettext(
        "%(placed)d of %(demand)d lesson placed",
        "%(placed)d of %(demand)d lessons placed",
        timetable.problem.demand,
    ) % {"placed": timetable.placed, "demand": timetable.problem.demand}
    detail = _detail(edition, placed)
    top = first_top = paper.page(edition.title, detail)

    def heading(day: int, top: float) -> float:
        name = capfirst(day_name(day))
        paper.text(MARGIN, top + 5, name, text.size_for(name, 62, 11, 7, True), bold=True)
        return timeline.draw_hours(top + _DAY_HEIGHT - HOURS_HEIGHT)

    for day in days:
        rows = [
            row
            for room in listing.rooms
            for row in timeline.rows(room.name, _on(day, room), _WEEK_SIZE)
        ]
        whole = _DAY_HEIGHT + sum(row.height for row in rows)
        # A day that fits a page is kept on one.
        needed = whole if first_top + whole <= paper.bottom else _DAY_HEIGHT + rows[0].height
        if top + needed > paper.bottom:
            top = paper.page(edition.title, detail)
        paper.bookmark(capfirst(day_name(day)))
        top = heading(day, top)
        for row in rows:
            if top + row.height > paper.bottom:
                top = heading(day, paper.page(edition.title, detail))
            top = timeline.draw(row, top)
        top += 4


def _on(day: int, room: Subject) -> list[ShownLesson]:
    return [lesson for lesson in room.lessons if lesson.meeting.day == day]


def _door(paper: Paper, room: Subject, days: Sequence[int]) -> None:
    edition, problem = paper.edition, paper.edition.timetable.problem
    capacity = problem.room_by_id[room.name].capacity
    seats = ngettext("%(count)d seat", "%(count)d seats", capacity) % {"count": capacity}
    detail = _detail(edition, room.detail, seats, edition.name)
    timeline = Timeline(paper, room.lessons, 74)

    def page() -> float:
        if not edition.public_url:
            return timeline.draw_hours(paper.page(room.name, detail, size=34))
        top = paper.page(room.name, detail, size=34, spare=_QR_SIDE + 84)
        left = paper.right - _QR_SIDE
        paper.qr_code(left, MARGIN - 6, _QR_SIDE, f"{edition.public_url}room/{room.key}/")
        for index, line in enumerate(text.wrap(_("Scan for the latest timetable"), 64, 9)):
            paper.text(left - 10, MARGIN - 6 + index * 10.5, line, 9, grey=MUTED, align=1)
        return timeline.draw_hours(max(top, MARGIN + _QR_SIDE + 2))

    top = page()
    paper.bookmark(room.name)
    rows: list[TimelineRow] = []
    for size in _DOOR_SIZES:
        rows = [
            row
            for day in days
            for row in timeline.rows(capfirst(day_name(day)), _on(day, room), size, teachers=True)
        ]
        if top + sum(row.height for row in rows) <= paper.bottom:
            break
    level = _level([row.height for row in rows], paper.bottom - top - 0.1)
    for row in rows:
        if top + row.height > paper.bottom:
            top = page()
        top = timeline.draw(row, top, max(level - row.height, 0))


def _level(heights: list[float], room: float) -> float:
    """The height to which the shorter rows grow, so that together they fill the room."""
    heights = sorted(heights)
    while heights and heights[-1] > room / len(heights):
        room -= heights.pop()
    return room / len(heights) if heights else 0
