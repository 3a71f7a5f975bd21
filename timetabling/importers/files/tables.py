"""A sheet as rows of clean text, whichever kind of file it came from."""

import re
import unicodedata
from collections.abc import Container, Iterable, Sequence
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.files import limits
from timetabling.importers.files.parser.shown import Merge, Worksheet

# A joiner stays after the scripts and emoji whose shape it changes.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]"
    "|(?<![\u0600-\u0dff\u2600-\u27bf\ufe0f\U0001f000-\U0001faff])[\u200c\u200d]"
)
_FORMULA_TEXT = re.compile(r'="([^"]*)"')


class SheetRow(NamedTuple):
    number: int
    cells: list[str]


class Table(NamedTuple):
    name: str
    rows: list[SheetRow]
    hidden: bool = False
    # The name on its tab.
    title: str = ""
    merges: Sequence[Merge] = ()


def clean(cell: str) -> str:
    """Without invisible characters and stray spaces. Line breaks stay: they part a list's items."""
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
        cell = "\n".join(filter(None, (" ".join(line.split()) for line in cell.splitlines())))
    else:
        cell = " ".join(cell.split())
    # Exports write ="007" so that spreadsheets keep the zeros.
    return (
        match[1].strip() if cell[:1] == "=" and (match := _FORMULA_TEXT.fullmatch(cell)) else cell
    )


def numbered(records: Iterable[list[str]]) -> list[SheetRow]:
    """The rows that are not blank, within the limits."""
    rows = []
    width = 0
    for number, record in enumerate(records, 1):
        if any(record[limits.COLUMNS :]):
            cause = _("it has more than the limit of %(most)d columns")
            raise InputError("", cause % {"most": limits.COLUMNS})
        if any(record) and any(cells := [clean(cell) for cell in record[: limits.COLUMNS]]):
            rows.append(SheetRow(number, cells))
            width = max(width, len(cells))
            # One more than the limit, for the header.
            if len(rows) > limits.ROWS + 1 or len(rows) * width > limits.CELLS:
                raise limits.too_many_cells()
    return rows


def table_of(name: str, sheet: Worksheet) -> Table:
    """A cell merged down a column speaks for each of its rows."""
    rows = sheet.rows
    filled = [any(row) for row in rows] if sheet.merges else []
    cells_left = limits.CELLS
    for top, left, bottom, _right in sheet.merges:
        if top >= len(rows) or left >= len(rows[top]) or not rows[top][left]:
            continue
        for at in range(top + 1, min(bottom + 1, len(rows))):
            missing = max(left + 1 - len(rows[at]), 0) if filled[at] else 0
            cells_left -= 1 + missing
            if filled[at]:
                rows[at] += [""] * missing
                rows[at][left] = rows[top][left]
        if cells_left < 0:
            raise limits.too_many_cells()
    return Table(name, numbered(rows), sheet.hidden, clean(sheet.title), sheet.merges)


def column_letters(index: int) -> str:
    return (chr(64 + index // 26) if index > 25 else "") + chr(65 + index % 26)


def distinct(name: str, taken: Container[str], number: int = 2) -> str:
    """`name`, or else the first free one of `name (2)`, `name (3)`, from `number` on."""
    if name not in taken:
        return name
    while f"{name} ({number})" in taken:
        number += 1
    return f"{name} ({number})"
