"""The page that lists the lessons with no room, which no room's sheet shows."""

from collections.abc import Iterator
from itertools import accumulate

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.times import day_name
from timetabling.exporters.pdf import text
from timetabling.exporters.pdf.paper import LEGIBLE, MARGIN, MUTED, RULE, Paper
from timetabling.services.timetable import shown
from timetabling.services.timetable.timetables import Timetable

_SIZE = 11
_PAD = 6
_MOST_LINES = 6
# Each column's share of the width.
_SHARES = (0.16, 0.33, 0.24, 0.27)


def draw(paper: Paper) -> None:
    """Adds nothing if every lesson has a room."""
    timetable = paper.edition.timetable
    if not timetable.unplaced:
        return
    widths = [share * (paper.right - MARGIN) for share in _SHARES]
    lefts = list(accumulate(widths[:-1], initial=MARGIN))

    def page() -> float:
        top = paper.page(shown.no_room_yet(), paper.edition.title, size=24)
        for left, header in zip(
            lefts, (_("Class"), _("Name"), _("Teacher"), _("When")), strict=True
        ):
            paper.text(left, top, header, LEGIBLE, grey=MUTED)
        return top + 15

    top = page()
    paper.bookmark(shown.no_room_yet())
    for cells in _rows(timetable):
        wrapped = [
            text.wrap(cell, width - 2 * _PAD, _SIZE, bold=not column, most=_MOST_LINES)
            for column, (cell, width) in enumerate(zip(cells, widths, strict=True))
        ]
        height = max(map(len, wrapped)) * _SIZE * text.LEADING + 2 * _PAD
        if top + height > paper.bottom:
            top = page()
        paper.rule(MARGIN, top, paper.right - MARGIN, 0, RULE)
        for column, (left, lines) in enumerate(zip(lefts, wrapped, strict=True)):
            paper.lines(left, top + _PAD, lines, _SIZE, bold=not column)
        top += height


def _rows(timetable: Timetable) -> Iterator[tuple[str, ...]]:
    for short in timetable.shortfalls:
        who = short.klass.id, short.klass.name, ", ".join(short.klass.teachers)
        for lesson in (shown.lesson(timetable, each) for each in short.overflow):
            when = f"{capfirst(day_name(lesson.meeting.day))} {lesson.hours}"
            yield *who, " · ".join(filter(None, (when, lesson.note)))
        if count := short.waiting:
            undecided = ngettext(
                "%(count)d lesson, time to be set", "%(count)d lessons, times to be set", count
            )
            yield *who, undecided % {"count": count}
