"""A table with its columns mapped: reading its cells, and accounting for every row."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.files import limits
from timetabling.importers.files.errors import error_cause, is_error
from timetabling.importers.files.tables import SheetRow
from timetabling.importers.job import Job
from timetabling.importers.reading import columns, weekdays
from timetabling.importers.reading.joining import joined_cells
from timetabling.importers.reading.layout import (
    Layout,
    body,
    chosen_columns,
    has_rows_above,
    labels,
)
from timetabling.importers.reading.marks import is_blank, is_mark
from timetabling.importers.reading.vocabulary import PER_MEETING, TIMES
from timetabling.importers.report import Fault, Severity, SheetReport, quoted
from timetabling.notation.cells import fold, read_list

T = TypeVar("T")
_SAMPLE_ROWS = 10


class RowError(Exception):
    """The row cannot be used, because of the cell of `field`, or at `index`, if one is named."""

    def __init__(
        self, field: str, cause: str, severity: Severity = "error", index: int | None = None
    ) -> None:
        super().__init__(cause)
        self.index = index
        self.field = field
        self.cause = cause
        self.severity = severity


@contextmanager
def blaming(field: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise RowError(field, error.cause) from None


class Sheet:
    def __init__(self, layout: Layout, report: SheetReport, job: Job) -> None:
        self.name = report.name
        self.report = report
        self.job = job
        self.headers = labels(layout.header)
        self.rows = body(layout, job.choices.corrections.get(self.name, {}))
        self._has_rows_above = has_rows_above(layout)
        self._values: dict[str, frozenset[str]] = {}
        self._indices: dict[str, list[int]] = {}
        self._marks: set[int] = set()
        # For each meeting that has columns of its own, their indices by field.
        self._sets: list[dict[str, int]] = []
        # By field and row number, the cells that several columns add up to.
        self._gathered: dict[str, dict[int, str]] = {}
        self._odd: dict[int, RowError] = {}
        # The columns that have a cell such as #N/A.
        self._broken: list[int] = []
        report.header_row = layout.header.number if any(layout.header.cells) else None
        report.headers = self.headers
        report.columns = dict.fromkeys(self.headers, "")
        report.sample = [(row.number, row.cells) for row in self.rows[:_SAMPLE_ROWS]]

    def map_columns(self, features: Collection[str] = ()) -> None:
        values = {h: [row.cells[i] for row in self.rows] for i, h in enumerate(self.headers)}
        for index, (header, cells) in enumerate(values.items()):
            if errors := set(filter(is_error, set(cells))):
                self._broken.append(index)
                values[header] = ["" if cell in errors else cell for cell in cells]
        wanted = chosen_columns(self.job.choices, self.report.role, self.name)
        chosen = {header: wanted[fold(header)] for header in values if fold(header) in wanted}
        self.chosen = set(chosen.values())
        try:
            mapping = columns.guess(self.report.role, values, chosen, features, self.job)
            self.report.columns = {
                h: field for h, field in mapping.items() if field or h[0] != "(" or any(values[h])
            }
            columns.check(self.report.role, self.report.columns)
            days = weekdays.days_of([h for h, field in mapping.items() if field == "weekday"])
        except InputError as error:
            raise InputError(self.name, error.cause) from None
        indices = defaultdict(list)
        for index, (header, field) in enumerate(mapping.items()):
            indices[field].append(index)
            if field in ("features", "needs") and columns.is_one_feature(header, values[header]):
                self._marks.add(index)
        self._indices = dict(indices)
        repeated = {f: found for f, found in indices.items() if f in PER_MEETING and len(found) > 1}
        rooms = repeated.pop("was", []) if days else []
        self._sets = [
            dict(zip(repeated, one, strict=True)) for one in zip(*repeated.values(), strict=True)
        ]
        self._gathered = joined_cells(self._indices, self.headers, self.rows)
        if days:
            self._gather(days, rooms)
        if self.report.header_row is None:
            notice = _("%(sheet)s has no headers, so its columns were known by what they hold.")
            self.job.survey.notices.append(notice % {"sheet": self.name})
        if self._sets:
            notice = _("%(sheet)s: each of these columns starts another meeting: %(columns)s.")
            firsts = quoted([self.headers[min(one.values())] for one in self._sets])
            self.job.survey.notices.append(notice % {"sheet": self.name, "columns": firsts})
        if self._has_rows_above:
            notice = _("%(sheet)s: the headers are in row %(row)d; the rows above were not read.")
            self.job.survey.notices.append(
                notice % {"sheet": self.name, "row": self.report.header_row}
            )

    def _gather(self, days: list[int], rooms: list[int]) -> None:
        timed = self.has("schedule") or self.has("start")
        found = weekdays.gather(
            dict(zip(self._indices["weekday"], days, strict=True)),
            self.headers,
            self.rows,
            timed=timed,
            rooms=dict(zip(self._indices["weekday"], rooms, strict=False)),
        )
        self._gathered["day" if timed else "schedule"] = found.times
        if found.rooms and (rooms or not self.has("was")):
            self._gathered["was"] = found.rooms
        for number, (index, cause) in found.faults.items():
            self._odd[number] = RowError("weekday", cause, index=index)

    def keep(self, rows: list[SheetRow]) -> None:
        """The other rows count as skipped."""
        self.report.read += len(self.rows) - len(rows)
        self.report.skipped += len(self.rows) - len(rows)
        self.rows = rows
        self._values.clear()

    def rewrite(self, field: str, change: Callable[[str], str]) -> None:
        self._gathered[field] = {row.number: change(self.cell(row, field)) for row in self.rows}
        self._values.clear()

    def move(self, field: str, other: str) -> None:
        """Read the field's columns as the other field's."""
        self._indices[other] = self._indices.pop(field)
        self._values.clear()
        self.report.columns |= {self.headers[index]: other for index in self._indices[other]}

    def shown(self, rows: Iterable[SheetRow]) -> list[list[str]]:
        """The first of the rows below the headers, for a question."""
        return [self.headers, *(row.cells for row in islice(rows, columns.SHOWN_ROWS))]

    def ignore(self, field: str) -> None:
        self._gathered.pop(field, None)
        self._values.pop(field, None)
        for one in self._sets:
            one.pop(field, None)
        for index in self._indices.pop(field, []):
            self.report.columns[self.headers[index]] = ""
            self._indices.setdefault("", []).append(index)

    def has(self, field: str) -> bool:
        return field in self._indices or field in self._gathered

    def header(self, field: str) -> str:
        return self.headers[self._indices[field][0]] if field and field in self._indices else ""

    def cell(self, row: SheetRow, field: str) -> str:
        if field in self._gathered:
            return self._gathered[field][row.number]
        return row.cells[indices[0]] if (indices := self._indices.get(field)) else ""

    def line(self, row: SheetRow, field: str) -> str:
        return self.cell(row, field).replace("\n", " ")

    def values(self, field: str) -> frozenset[str]:
        """The field's distinct cells. Many rules ask, so the rows are gone through once."""
        if field not in self._values:
            if field in self._gathered:
                cells = {self._gathered[field][row.number] for row in self.rows}
            else:
                cells = {row.cells[i] for i in self._indices.get(field, ()) for row in self.rows}
            self._values[field] = frozenset(cells - {""})
        return self._values[field]

    def each_set(self, row: SheetRow, reader: Callable[[SheetRow], T]) -> list[T]:
        """Read the row once for each set of columns in use (Day 2, Time 2), as if it were first."""
        if not self._sets:
            return [reader(row)]
        used = [
            one
            for one in self._sets
            if any(row.cells[one[field]] not in ("", "-") for field in TIMES.intersection(one))
        ]
        found = []
        for one in used or self._sets[:1]:
            cells = list(row.cells)
            for field, index in one.items():
                cells[self._indices[field][0]] = row.cells[index]
            try:
                found.append(reader(SheetRow(row.number, cells)))
            except RowError as error:
                error.index = one.get(error.field, error.index)
                raise
        return found

    def ignored_cells(self, row: SheetRow) -> tuple[str, ...]:
        return tuple(row.cells[index] for index in self._indices.get("", ()))

    def items(
        self, row: SheetRow, field: str, split: Callable[[str], Iterable[str]] = read_list
    ) -> tuple[str, ...]:
        """The lists in the field's columns, and the headers of those that are ticked."""
        if field in self._gathered:
            return tuple(split(self.cell(row, field)))
        found: list[str] = []
        for index in self._indices.get(field, ()):
            if (cell := row.cells[index]) in ("", "-"):
                continue
            if index not in self._marks:
                found += split(cell)
            elif is_mark(cell) or columns.is_count(cell):
                found.append(self.headers[index])
            elif not is_blank(cell):
                raise RowError(field, _("expected an X or an empty cell"), index=index)
        return tuple(dict.fromkeys(found))

    def read(self, row: SheetRow, field: str, reader: Callable[[str], T]) -> T:
        if not (cell := self.cell(row, field)):
            raise RowError(field, _("the cell is empty"))
        try:
            return reader(cell)
        except InputError as error:
            raise RowError(field, error.cause) from None

    def each_row(self, reader: Callable[[SheetRow], None]) -> None:
        """Give `reader` the rows that are to be read, and note those that it refuses."""
        skipped = set(self.job.choices.skipped.get(self.name, ()))
        for row in self.rows:
            self.report.read += 1
            try:
                if row.number in skipped:
                    raise RowError("", _("you chose to skip it"), "skipped")
                if any(row.cells[len(self.headers) :]):
                    cause = _("it has more cells than the header; put quotes around a list")
                    raise RowError("", cause)
                for index in self._broken:
                    is_read = index not in self._indices.get("", ())
                    if is_read and is_error(cell := row.cells[index]):
                        raise RowError("", error_cause(cell), index=index)
                if row.number in self._odd:
                    raise self._odd[row.number]
                reader(row)
            except RowError as error:
                self.refuse(row, error)
            self.job.advance()

    def refuse(self, row: SheetRow, error: RowError) -> None:
        severity = "skipped" if self.job.choices.skip_errors else error.severity
        column = self.header(error.field)
        extra = filter(None, row.cells[len(self.headers) :])
        value = self.cell(row, error.field) if error.field else ", ".join(extra)
        if error.index is not None:
            column, value = self.headers[error.index], row.cells[error.index]
        self.job.survey.faults.append(
            Fault(severity, self.name, error.cause, row.number, column, value, row.cells)
        )
        self.report.skipped += 1


def read_id(cell: str) -> str:
    if len(cell) > limits.ID_LENGTH:
        raise InputError(
            "", _("it is longer than %(most)d characters") % {"most": limits.ID_LENGTH}
        )
    return cell.replace("\n", " ")
