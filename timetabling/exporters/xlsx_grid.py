"""A room's week as a worksheet: days across, slots down, a merged cell for each lesson."""

from bisect import bisect_left, bisect_right
from itertools import pairwise, product
from math import ceil

from django.utils.text import capfirst
from django.utils.translation import ngettext
from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from solver.model.problem import Slot
from solver.model.times import clock, day_name
from timetabling.exporters import lanes
from timetabling.services.publishing.editions import Edition
from timetabling.services.timetable.lookup import Subject
from timetabling.services.timetable.shown import ShownLesson

A4 = 9
BRAND = "#0B6B5D"

_TOP = 3
_MOST_SLOTS = 30
_DAY_WIDTH, _LANE_WIDTH = 24, 16
_LINE = 12.5


class Grids:
    def __init__(self, book: Workbook, edition: Edition) -> None:
        self.edition = edition
        card = {"text_wrap": True, "valign": "top", "font_size": 9, "border": 1}
        faint = {"bottom": 1, "bottom_color": "#E6EAED"}
        self._title = book.add_format({"bold": True, "font_size": 16})
        self._muted = book.add_format({"font_color": "#566472"})
        self._hours = book.add_format(faint | {"font_size": 9, "valign": "top"})
        self._free = book.add_format(faint)
        self._edge = book.add_format(faint | {"left": 1, "left_color": "#B6BFC8"})
        self._day = book.add_format(
            {"bold": True, "bg_color": BRAND, "font_color": "#FFFFFF", "align": "center"}
            | {"border": 1, "border_color": "#FFFFFF"}
        )
        self._code = book.add_format({"bold": True, "font_size": 10})
        self._rest = book.add_format({"font_size": 9})
        self._lesson = book.add_format(card | {"bg_color": "#E1F2EE", "border_color": BRAND})

    def draw(self, sheet: Worksheet, room: Subject) -> None:
        edition, problem = self.edition, self.edition.timetable.problem
        capacity = problem.room_by_id[room.name].capacity
        seats = ngettext("%(count)d seat", "%(count)d seats", capacity) % {"count": capacity}
        detail = " · ".join(filter(None, (edition.stamp, edition.title, room.detail, seats)))
        sheet.write_string(0, 0, room.name, self._title)
        sheet.write_string(1, 0, detail, self._muted)
        sheet.write_blank(_TOP - 1, 0, None, self._day)
        sheet.set_column(0, 0, 12)
        sheet.freeze_panes(_TOP, 1)

        slots = self._slots(room)
        starts, ends = [slot.start for slot in slots], [slot.end for slot in slots]
        heights, left = [24.0] * len(slots), 1
        for day in problem.days:
            clusters = lanes.clusters(x for x in room.lessons if x.meeting.day == day)
            count = max((len(cluster.lanes) for cluster in clusters), default=1)
            width = max(_DAY_WIDTH / count, _LANE_WIDTH) if clusters else _LANE_WIDTH
            sheet.set_column(left, left + count - 1, width)
            _merge(sheet, range(_TOP - 1, _TOP), range(left, left + count), self._day)
            sheet.write_string(_TOP - 1, left, capfirst(day_name(day)), self._day)
            for row, lane in product(range(len(slots)), range(count)):
                sheet.write_blank(_TOP + row, left + lane, None, self._free if lane else self._edge)
            for cluster in clusters:
                shares = len(cluster.lanes)
                edges = [left + count * i // shares for i in range(shares + 1)]
                for lessons, (first, last) in zip(cluster.lanes, pairwise(edges), strict=True):
                    for lesson in lessons:
                        top = bisect_right(ends, lesson.meeting.start)
                        bottom = bisect_left(starts, lesson.meeting.end)
                        rows = range(_TOP + top, _TOP + bottom)
                        needed = self._card(sheet, lesson, rows, range(first, last), width)
                        heights[top:bottom] = (max(h, needed) for h in heights[top:bottom])
            left += count
        for row, (slot, height) in enumerate(zip(slots, heights, strict=True), _TOP):
            sheet.set_row(row, min(height, 400))
            sheet.write_string(row, 0, f"{clock(slot.start)}–{clock(slot.end)}", self._hours)
        sheet.fit_to_pages(1, 1)

    def _slots(self, room: Subject) -> tuple[Slot, ...]:
        """The term's or, where those are too fine to read, the day cut at this room's times."""
        slots = self.edition.timetable.problem.grid
        if len(slots) <= _MOST_SLOTS:
            return slots
        cuts = {time for x in room.lessons for time in (x.meeting.start, x.meeting.end)}
        return tuple(Slot(*pair) for pair in pairwise(sorted(cuts)))

    def _card(
        self, sheet: Worksheet, lesson: ShownLesson, rows: range, columns: range, width: float
    ) -> float:
        """Return the height that each of its rows needs: Excel does not size merged cells."""
        klass, style = lesson.klass, self._lesson
        note = lesson.note_in(self.edition.calendar, self.edition.effective)
        lines = [*filter(None, (klass.name, ", ".join(klass.teachers), lesson.hours, note))]
        _merge(sheet, rows, columns, style)
        rest = "\n".join(["", *lines])[:30_000]
        sheet.write_rich_string(rows[0], columns[0], self._code, klass.id, self._rest, rest, style)
        wrapped = sum(ceil(len(line) * 1.1 / width / len(columns)) for line in (klass.id, *lines))
        return (wrapped * _LINE + 4) / len(rows)


def _merge(sheet: Worksheet, rows: range, columns: range, style: Format) -> None:
    if len(rows) * len(columns) > 1:
        sheet.merge_range(rows[0], columns[0], rows[-1], columns[-1], "", style)
