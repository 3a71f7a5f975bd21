"""Finding a table's header row, and whether it lists classes or rooms."""

from collections.abc import Mapping
from itertools import takewhile
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.choices import CLASSES, ROOMS, TERM, Choices
from timetabling.importers.files.tables import SheetRow, Table, clean, column_letters, distinct
from timetabling.importers.reading.contents import TIMED, look_of_cell
from timetabling.importers.reading.term_sheet import is_term_sheet
from timetabling.importers.reading.vocabulary import meaning
from timetabling.importers.reading.weekdays import day_of
from timetabling.notation.cells import fold

_SEARCHED_ROWS = 60
_TIMES = frozenset({"schedule", "day", "start", "end", "date", "weekday"})
_OF_CLASSES = frozenset({"group", "class", "section", "teacher", "lessons"})


class Layout(NamedTuple):
    table: Table
    header: SheetRow
    # What the headers say that the table is, or "".
    role: str


def chosen_columns(choices: Choices, role: str, sheet: str) -> dict[str, str]:
    """The person's mapping, by folded header. A sheet's own mapping replaces its role's."""
    chosen = choices.columns.get(sheet, choices.columns.get(role, {}))
    return {fold(header): field for header, field in chosen.items()}


def _fields(cells: list[str], role: str, choices: Choices, sheet: str) -> set[str]:
    chosen = chosen_columns(choices, role, sheet)
    filled = list(filter(None, cells[:200]))
    fields = {chosen.get(fold(cell), (meaning(cell, role) or ("",))[0]) for cell in filled} - {""}
    if role == CLASSES and fields and len(set(map(day_of, filled)) - {None}) > 1:
        fields.add("weekday")
    return fields


def known_headers(cells: list[str], choices: Choices, sheet: str) -> int:
    return max(len(_fields(cells, role, choices, sheet)) for role in (CLASSES, ROOMS))


def find_layout(table: Table, choices: Choices) -> Layout:
    if number := choices.header_rows.get(table.name):
        header = next((row for row in table.rows if row.number == number), None)
        if header is None:
            raise InputError(table.name, _("row %(row)d holds no headers") % {"row": number})
    else:
        header = _find_header(table, choices)
    classes = _fields(header.cells, CLASSES, choices, table.name)
    rooms = _fields(header.cells, ROOMS, choices, table.name)
    role = ""
    if classes & _TIMES and len(classes - {"was", "was_building"}) > 2:
        role = CLASSES
    elif {"room", "capacity"} <= rooms and not classes & _OF_CLASSES:
        role = ROOMS
    elif is_term_sheet(table):
        role = TERM
    elif sum(map(_is_timed, table.rows[:_SEARCHED_ROWS])) * 2 > len(table.rows[:_SEARCHED_ROWS]):
        role = CLASSES
    return Layout(table, header, role)


def _is_timed(row: SheetRow) -> bool:
    """Whether it gives some class's times, as no row of headers does."""
    cells = list(filter(None, row.cells[:200]))
    return len(cells) > 1 and any(look_of_cell(cell[:300]) in TIMED for cell in cells)


def _find_header(table: Table, choices: Choices) -> SheetRow:
    """For a sheet with none, an empty row just above its first class."""
    top = table.rows[:_SEARCHED_ROWS]
    header = max(top, key=lambda row: known_headers(row.cells, choices, table.name))
    known = known_headers(header.cells, choices, table.name)
    if known < 2 or (known == 2 and _is_timed(header)):
        # Titles fill a cell or two; the header is the first row about as full as any.
        fullest = max(sum(map(bool, row.cells)) for row in top)
        header = next(row for row in top if sum(map(bool, row.cells)) * 3 >= fullest * 2)
        if _is_timed(header):
            return SheetRow(header.number - 1, [""] * max(len(row.cells) for row in top))
    return header


def likely_role(layout: Layout, choices: Choices) -> str:
    """For a table whose headers do not settle it, so that the error names the right fields."""
    cells, name = layout.header.cells, layout.table.name
    classes, rooms = (_fields(cells, role, choices, name) for role in (CLASSES, ROOMS))
    return ROOMS if rooms and not classes & (_TIMES | _OF_CLASSES) else CLASSES


def body(layout: Layout, corrections: Mapping[str, Mapping[str, str]]) -> list[SheetRow]:
    """The rows below the header, padded and corrected, without the header's repeats."""
    headers = labels(layout.header)
    header = [fold(cell) for cell in layout.header.cells]
    first = next((index for index, cell in enumerate(header) if cell), 0)
    top = layout.table.rows[:_SEARCHED_ROWS]
    titles = [row.cells for row in top if row.number < layout.header.number]
    rows = []
    for number, found in layout.table.rows:
        cells = found + [""] * (len(header) - len(found))
        if number <= layout.header.number or (found in titles and sum(map(bool, found)) == 1):
            continue
        if fold(cells[first]) == header[first] and list(map(fold, cells)) == header:
            continue
        for label, value in corrections.get(str(number), {}).items():
            if label in headers:
                cells[headers.index(label)] = clean(value)
                del cells[len(header) :]
        rows.append(SheetRow(number, cells))
    return rows


def has_rows_above(layout: Layout) -> bool:
    """Whether more than titles stand above the header."""
    above = takewhile(lambda row: row.number < layout.header.number, layout.table.rows)
    return any(sum(map(bool, row.cells)) > len(layout.header.cells) // 2 + 1 for row in above)


def labels(header: SheetRow) -> list[str]:
    """A distinct name for each column. One with no header goes by its letter: `(C)`."""
    names: dict[str, None] = {}
    for index, cell in enumerate(header.cells):
        names[distinct(" ".join(cell.split()) or f"({column_letters(index)})", names)] = None
    return list(names)
