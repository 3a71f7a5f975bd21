"""The week's grid of every room, and a sheet for each door. Both show holders only."""

from collections.abc import Sequence

from django.utils.text import capfirst
from django.utils.translation import ngettext

from solver.model.times import day_name
from timetabling.exporters.pdf import door, roomless, text
from timetabling.exporters.pdf.paper import MARGIN, Paper
from timetabling.exporters.pdf.timeline import HOURS_HEIGHT, Timeline
from timetabling.services.publishing.editions import Edition
from timetabling.services.timetable.lookup import Listing, Subject
from timetabling.services.timetable.shown import ShownLesson

_WEEK_SIZE = 7.5
_DAY_HEIGHT = 20


def write(edition: Edition, *, week: bool = True, doors: bool = True) -> bytes:
    paper, listing = Paper(edition, landscape=True), Listing(edition.timetable)
    held = [lesson for lesson in listing.lessons if lesson.holds_room]
    days = sorted({lesson.meeting.day for lesson in held}) or listing.timetable.problem.days
    # A file needs a page, and a term with no rooms has no doors.
    if week or not listing.rooms:
        _week(paper, listing, held, days)
    for room in listing.rooms if doors else ():
        door.draw(paper, room, days)
    roomless.draw(paper)
    return paper.finish()


def _week(paper: Paper, listing: Listing, held: Sequence[ShownLesson], days: Sequence[int]) -> None:
    edition, timetable = paper.edition, listing.timetable
    longest = max((text.width(room.name, 8, True) for room in listing.rooms), default=0)
    timeline = Timeline(paper, held, min(max(longest + 8, 66), 110))
    placed = ngettext(
        "%(placed)d of %(demand)d lesson placed",
        "%(placed)d of %(demand)d lessons placed",
        timetable.problem.demand,
    ) % {"placed": timetable.placed, "demand": timetable.problem.demand}
    detail = paper.detail(placed)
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
