"""A row per demanded lesson."""

import csv
import io
from collections.abc import Iterator

from django.utils import formats
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from solver.times import clock, day_name, week_ranges
from timetabling.services.timetables import Timetable


def write(timetable: Timetable) -> bytes:
    # Where the comma marks decimals, Excel splits columns at semicolons.
    separator = ";" if formats.get_format("DECIMAL_SEPARATOR") == "," else ","
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(map(_inert, row) for row in _rows(timetable))
    return text.getvalue().encode("utf-8-sig")


def _inert(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    risky = isinstance(cell, str) and cell.lstrip().startswith(("=", "+", "-", "@"))
    return f"'{cell}" if risky else cell


def _rows(timetable: Timetable) -> Iterator[list[object]]:
    about = [_("Class"), _("Name"), _("Students"), _("Status"), _("Room")]
    yield [*about, _("Day"), _("Start"), _("End"), _("Weeks"), _("Clashes with")]
    overflow = set(timetable.overflow)
    for lesson in timetable.lessons:
        klass, meeting = timetable.problem.class_by_id[lesson.klass], timetable.meeting(lesson)
        status = _("Unplaced") if lesson in overflow else _("Placed")
        yield [
            *(klass.id, klass.name, klass.students, status, lesson.room),
            *(capfirst(day_name(meeting.day)), clock(meeting.start), clock(meeting.end)),
            week_ranges(meeting.weeks or ()),
            ", ".join(rival.klass for rival in timetable.rivals.get(lesson, ())),
        ]
    for klass, _overflow, waiting in timetable.shortfalls:
        yield from [[klass.id, klass.name, klass.students, _("Unplaced"), *[""] * 6]] * waiting
