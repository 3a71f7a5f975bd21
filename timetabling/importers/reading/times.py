"""When a row's class meets, from whichever columns the sheet spreads that over."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.times import MIDNIGHT, Period, clock, day_name
from timetabling.importers.files import limits
from timetabling.importers.files.tables import SheetRow
from timetabling.importers.reading.contents import UNDECIDED
from timetabling.importers.reading.conventions import (
    complete_dates,
    duration_unit,
    find_conventions,
    slot_length,
    weeks_are_counts,
)
from timetabling.importers.reading.remarks import Remarks
from timetabling.importers.reading.sheet import RowError, Sheet, blaming
from timetabling.notation import sigaa
from timetabling.notation.cells import DATE, DATE_RANGE, fold, read_date, read_weeks
from timetabling.notation.clocks import (
    RANGE,
    checked,
    read_duration,
    read_range,
    read_time,
    with_dashes,
    with_ends,
)
from timetabling.notation.days import read_days
from timetabling.notation.presets import NamedSlot
from timetabling.notation.schedule import paired, read_spans
from timetabling.notation.spans import Dates, Span, date_range

_CLOCK_FIELDS = ("schedule", "day", "start", "end")
_FIELDS = (*_CLOCK_FIELDS, "duration", "date", "first_date", "last_date", "weeks", "frequency")

_LIST = re.compile(r"[,;|/\n]| (?:e|y|and) ")
_LAST_TIME = re.compile(r"(?<= )[0-9][0-9:.h]*(?: ?[ap]\.? ?m\.?)?$")
_STAMP = re.compile(f"^({DATE}),?[ T](?=[0-9])")
_SPREADSHEET_EPOCH = date(1899, 12, 30)


def _items(cell: str) -> list[str]:
    """The times of a list. Ranges need no separator between them."""
    plain = fold(cell.replace("\n", ";"))
    items = _LIST.split(RANGE.sub(lambda match: f"{match[0]};", plain))
    return [item.strip() for item in items if item.strip()]


def _clock_text(cell: str) -> str:
    """Without a leading date, and with a spreadsheet's fraction of a day as a clock time."""
    if re.fullmatch(r"0[.,][0-9]{1,20}", cell):
        minutes = float(cell.replace(",", ".")) * MIDNIGHT
        if abs(minutes - round(minutes)) < 0.1:
            return clock(round(minutes))
    return re.sub(r"(?i)^(?:das|de|from) (?=[0-9])", "", _STAMP.sub("", cell))


def _stamp(cell: str) -> str:
    """The date of `2027-03-01 08:00`."""
    return match[1] if (match := _STAMP.match(cell)) else ""


class TimeReader:
    def __init__(self, sheet: Sheet, named_slots: Sequence[NamedSlot]) -> None:
        self.sheet = sheet
        self.named_slots = named_slots
        self.conventions = find_conventions(sheet)
        complete_dates(sheet, self.conventions)
        self.remarks = Remarks(sheet, named_slots, self.conventions)
        self.length = slot_length(sheet)
        if self.length and not sheet.has("start"):
            sheet.rewrite("schedule", partial(with_ends, length=self.length))
        self.unit = duration_unit(sheet)
        if weeks_are_counts(sheet):
            sheet.ignore("weeks")
        dates = sum(bool(self._date_cell(row)) for row in sheet.rows)
        self.row_per_date = dates * 2 > len(sheet.rows)
        self._fields = [field for field in _FIELDS if sheet.has(field)]
        self._dated: set[tuple[str, str]] | None = None
        self._known: dict[tuple[str, ...], tuple[Span, ...]] = {}

    def read(self, row: SheetRow) -> tuple[Span, ...]:
        cells = tuple(self.sheet.cell(row, field) for field in self._fields)
        if self.row_per_date and not self._date_cell(row):
            self._refuse_undecided(row)
            self._refuse_undated(row)
        if cells not in self._known:
            self._refuse_undecided(row)
            spans = self._spans(row)
            self._refuse_disagreement(row, spans)
            self._known[cells] = tuple(self._limited(row, spans))
        return self._known[cells]

    def _refuse_undated(self, row: SheetRow) -> None:
        """Among dated rows, a class with no date at all meets every week."""
        if self._dated is None:
            dated = (one for one in self.sheet.rows if self._date_cell(one))
            self._dated = set(map(self._class_cells, dated))
        if self._class_cells(row) in self._dated:
            raise RowError("date", _("it has no date, unlike the other rows"), "skipped")

    def _class_cells(self, row: SheetRow) -> tuple[str, str]:
        return self.sheet.cell(row, "class"), self.sheet.cell(row, "section")

    def _refuse_undecided(self, row: SheetRow) -> None:
        cells = {f: self.sheet.cell(row, f) for f in _CLOCK_FIELDS if self.sheet.has(f)}
        undecided = [field for field, cell in cells.items() if UNDECIDED.fullmatch(fold(cell))]
        complete = all(cells.get(field) and field not in undecided for field in _CLOCK_FIELDS[1:])
        timed = any(cell for field, cell in cells.items() if field != "day")
        if not complete and (undecided or not timed):
            empty = [field for field, cell in cells.items() if not cell]
            raise RowError([*undecided, *empty][0], _("it has no time"), "skipped")

    def _refuse_disagreement(self, row: SheetRow, spans: list[Span]) -> None:
        """A schedule beside a start may be a mere label, but not some other time."""
        schedule = self.sheet.cell(row, "schedule")
        if not (schedule and self.sheet.cell(row, "start")):
            return
        try:
            others = read_spans(schedule, self.named_slots, self.conventions)
        except InputError:
            return
        times = {Period(*other[:3]) for other in others}
        if not all(any(map(Period(*span[:3]).overlaps, times)) for span in set(spans)):
            raise RowError("schedule", _("it disagrees with the row's day and start"))

    def _date_cell(self, row: SheetRow) -> str:
        cell = self.sheet.cell
        return cell(row, "date") or _stamp(cell(row, self._time_field(row)))

    def _time_field(self, row: SheetRow) -> str:
        by_start = self.sheet.cell(row, "start") or not self.sheet.has("schedule")
        return "start" if by_start else "schedule"

    def _date(self, text: str) -> date:
        if re.fullmatch("[3-6][0-9]{4}", text):
            return _SPREADSHEET_EPOCH + timedelta(int(text))
        return read_date(text, day_first=self.conventions.day_first)

    def _dates(self, row: SheetRow) -> list[Dates]:
        """The row's single dates and ranges of dates."""
        found = []
        cell = self._date_cell(row)
        with blaming("date" if self.sheet.cell(row, "date") else self._time_field(row)):
            for item in re.split(r"[;|\n]|(?<=[0-9]{4}),|,(?= ?[0-9]+[-/.])", cell) if cell else ():
                ends = re.fullmatch(DATE_RANGE, fold(item))
                found.append(date_range(*map(self._date, ends.groups() if ends else (item, item))))
        return found

    def _spans(self, row: SheetRow) -> list[Span]:
        sheet = self.sheet
        field = self._time_field(row)
        cell = sheet.read(row, field, _clock_text)
        if not (sheet.has("end") or sheet.has("duration")):
            cell = with_dashes(fold(cell.replace("\n", ";")))
        if re.match(r"[0-9]", cell) is None or not (sheet.has("day") or self._date_cell(row)):
            return self._whole_schedule(row, field)
        try:
            times = self._times(row, field, _items(cell))
        except RowError:
            if field == "schedule" and (not RANGE.search(fold(cell)) or not sheet.cell(row, "day")):
                return self._whole_schedule(row, field)
            raise
        dates = self._dates(row)
        if not sheet.cell(row, "day") and dates and all(first == last for first, last in dates):
            days = dict.fromkeys(first.weekday() for first, _last in dates)
            return [Span(day, *time) for day in days for time in times]
        with blaming("day"):
            return [Span(*time) for time in paired(self._days(row), times)]

    def _days(self, row: SheetRow) -> tuple[int, ...]:
        if self.sheet.has("weekday") and not self.sheet.cell(row, "day"):
            raise RowError("", _("it has a time, but no weekday is marked"))
        return self.sheet.read(row, "day", lambda cell: read_days(cell, self.conventions))

    def _whole_schedule(self, row: SheetRow, field: str) -> list[Span]:
        """Days and times from one cell, or from `Mon 08:00` and an end or a duration."""
        sheet = self.sheet
        cell = sheet.cell(row, field)
        plain = fold(cell)
        whole = RANGE.search(plain) or sigaa.TOKEN.search(plain)
        if not whole and (sheet.cell(row, "end") or sheet.cell(row, "duration")):
            match = _LAST_TIME.search(plain)
            days, start = (plain[: match.start()], match[0]) if match else ("", plain)
            times = self._times(row, field, [start])
            if not days:
                raise RowError(field, _("no column gives the day of the week"))
            with blaming(field):
                return [Span(*time) for time in paired(read_days(days, self.conventions), times)]
        with blaming(field):
            spans = self.remarks.spans(cell)
        if sheet.cell(row, "day") and set(self._days(row)) != {span.day for span in spans}:
            raise RowError("day", _("it disagrees with the days in “%(text)s”") % {"text": cell})
        return spans

    def _times(self, row: SheetRow, field: str, starts: list[str]) -> list[tuple[int, int]]:
        ranges = [RANGE.fullmatch(start) for start in starts]
        with blaming(field):
            if not starts:
                raise InputError("", _("the cell is empty"))
            if all(ranges):
                return [read_range(*match.groups()) for match in ranges if match]
            times = [read_time(start) for start in starts]
            if self.length:
                return [checked(time, time + self.length) for time in times]
        by_length = self.sheet.has("duration") and not self.sheet.cell(row, "end")
        other = "duration" if by_length else "end"
        if not self.sheet.has(other):
            raise RowError(field, _("no column gives the end or the duration"))
        if _stamp(self.sheet.cell(row, "end")) not in ("", self._date_cell(row)):
            raise RowError("end", _("a meeting must end on the day that it starts"))
        cell = self.sheet.read(row, other, str if by_length else _clock_text)
        ends = [cell] if re.fullmatch(r"[0-9]+,[0-9] ?h?", cell) else _items(cell)
        ends *= len(starts) if by_length and len(ends) == 1 else 1
        if len(ends) != len(starts):
            raise RowError(other, _("it must list as many times as the start does"))
        with blaming(other):
            if not by_length:
                return [read_range(*pair) for pair in zip(starts, ends, strict=True)]
            lengths = [read_duration(end, bare_unit=self.unit) for end in ends]
            return [checked(t, t + length) for t, length in zip(times, lengths, strict=True)]

    def _limited(self, row: SheetRow, spans: list[Span]) -> list[Span]:
        """The spans within the row's own weeks and dates."""
        sheet = self.sheet
        with blaming("weeks"):
            weeks = read_weeks(sheet.cell(row, "weeks"))
        dates = self._dates(row)
        if len(dates) * len(spans) > limits.MEETINGS:
            cause = _("it has more than the limit of %(most)d meetings")
            raise RowError("date", cause % {"most": limits.MEETINGS})
        days = {span.day for span in spans}
        for first, last in dates:
            if first == last and first.weekday() not in days:
                cause = _("that date is a %(day)s, and the row names another day")
                raise RowError("date", cause % {"day": day_name(first.weekday())})
        if not dates and (sheet.cell(row, "first_date") or sheet.cell(row, "last_date")):
            term = sheet.job.choices.term
            first, last = (
                edge if edge and not sheet.cell(row, field) else sheet.read(row, field, self._date)
                for field, edge in (
                    ("first_date", term and term.start),
                    ("last_date", term and term.end),
                )
            )
            with blaming("last_date"):
                dates = [date_range(first, last)]
        if often := self.remarks.weeks(sheet.cell(row, "frequency"), is_dated=bool(dates)):
            weeks = often & (weeks or often)
        if weeks is not None:
            spans = [span._replace(weeks=weeks & (span.weeks or weeks)) for span in spans]
        if not dates:
            return spans
        return [
            limited
            for span in spans
            for limited in ([span] if span.dates else [span._replace(dates=one) for one in dates])
        ]
