"""Cells copied from a spreadsheet, laid over the table of classes."""

import csv
import difflib
import io
import re
from collections.abc import Iterable, Mapping, Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from timetabling.importers.choices import CLASSES
from timetabling.importers.reading.vocabulary import meaning
from timetabling.importers.report import quoted
from timetabling.notation.cells import alphabetical, fold
from timetabling.services.catalog.class_table import TypedRow
from timetabling.services.catalog.class_text import (
    BASIC_COLUMNS,
    COLUMNS,
    REQUIRED,
    TOLD_COLUMNS,
    tidy,
)

# A paste is saved while its request waits; larger sheets go through an import.
MOST_ROWS = 1000
_QUOTED = 80
_WEIGHED = 20
_LOOKALIKES = str.maketrans("oil", "011")
# The mark that keeps copied text from being run as a formula.
_GUARD = re.compile(r"^'(?=[=+@-])")
_COLUMN_OF = {
    **dict.fromkeys(("group", "code", "id"), "id"),
    **{"teacher": "teachers", "schedule": "meetings"},
    **{name: name for name in ("name", "students", "lessons", "needs")},
}
# Sheets copied from the table when its column of lessons had this header.
_FORMER = {"demand": "lessons", "demanda": "lessons"}


def lay(
    text: str,
    column: str,
    below: Sequence[TypedRow],
    keys: Mapping[str, int],
    shown: Sequence[str] = tuple(BASIC_COLUMNS),
) -> list[tuple[int, TypedRow]]:
    """Each row to save, with its number in the pasted block.

    The block starts at `column` of the first row of `below`, and what runs past those is new.
    It fills the columns `shown`. With headers, or if it would lay whole rows over other classes,
    it is matched by id instead, through `keys`.
    """
    lines = _lines(text)
    if headers := _headers(lines[0]):
        return _by_id(headers, enumerate(lines[1:], 2), keys)
    columns = shown[shown.index(column) :] if column in shown else [column]
    for number, line in enumerate(lines, 1):
        if any(line[len(columns) :]):
            cause = _("Row %(row)d has %(cells)d cells, and there are only %(room)d from here on.")
            raise InputError("", cause % {"row": number, "cells": len(line), "room": len(columns)})
    if below and column == "id" and any(any(line[1:]) for line in lines):
        return _by_id(columns, enumerate(lines, 1), keys)
    rows = []
    for number, line in enumerate(lines, 1):
        cells = dict(zip(columns, line, strict=False))
        if number <= len(below):
            rows.append((number, below[number - 1]._replace(typed=cells)))
        elif any(line):
            if column != "id":
                cause = _(
                    "Row %(row)d falls below the last class shown. New rows start with an id."
                )
                raise InputError("", cause % {"row": number})
            rows.append((number, TypedRow(None, cells)))
    return rows


def _by_id(
    headers: Sequence[str], lines: Iterable[tuple[int, Sequence[str]]], keys: Mapping[str, int]
) -> list[tuple[int, TypedRow]]:
    rows = []
    for number, line in lines:
        cells = {name: cell for name, cell in zip(headers, line, strict=False) if name in COLUMNS}
        name = tidy(cells.get("id", ""))
        # A row that could not be a new class was meant for one that is there.
        if name and name not in keys and not all(map(cells.get, REQUIRED)):
            raise InputError("", _unknown(number, name, keys))
        if any(cells.values()):
            rows.append((number, TypedRow(keys.get(name), cells)))
    return rows


def _unknown(number: int, name: str, keys: Mapping[str, int]) -> str:
    names = {"row": number, "class": name[:_QUOTED]}
    told = _("Row %(row)d: this term has no class “%(class)s”.") % names
    if near := _nearest(name[:_QUOTED], keys):
        told += " " + _("Did you mean %(classes)s?") % {"classes": quoted(near)}
    return told + " " + _("A new class needs its students and meetings too.")


def _nearest(name: str, codes: Iterable[str]) -> list[str]:
    """Those that are the fewest keys away, since following a wrong guess edits another class."""
    typed = fold(name).translate(_LOOKALIKES)
    seen = {code: fold(code).translate(_LOOKALIKES) for code in codes}

    def keystrokes(text: str) -> int:
        steps = difflib.SequenceMatcher(None, typed, text).get_opcodes()
        return sum(max(b - a, d - c) for kind, a, b, c, d in steps if kind != "equal")

    alike = difflib.get_close_matches(typed, seen.values(), _WEIGHED, cutoff=0.75)
    least = min(map(keystrokes, alike), default=0)
    best = {text for text in alike if keystrokes(text) == least}
    return sorted((code for code in seen if seen[code] in best), key=alphabetical)


def added_among(rows: Sequence[TypedRow]) -> list[str]:
    """Names the new classes of a block that also changed others: each may be a mistyped id."""
    added = [tidy(row.typed["id"]) for row in rows if row.key is None]
    if len(added) in (0, len(rows)):
        return []
    text = ngettext(
        "%(count)d class was unknown, and was added: %(classes)s.",
        "%(count)d classes were unknown, and were added: %(classes)s.",
        len(added),
    )
    return [text % {"count": len(added), "classes": quoted(added)}]


def _lines(text: str) -> list[list[str]]:
    try:
        lines = list(csv.reader(io.StringIO(text, newline=""), csv.excel_tab, strict=True))
    except csv.Error:
        # Some spreadsheets leave a cell's own quotation marks bare.
        lines = [line.split("\t") for line in text.splitlines()]
    if not any(cell.strip() for line in lines for cell in line):
        raise InputError("", _("There is nothing to paste. Copy some cells first."))
    if len(lines) > MOST_ROWS:
        cause = _("That is more than %(most)d rows. Import the sheet instead.")
        raise InputError("", cause % {"most": MOST_ROWS})
    return [[_GUARD.sub("", cell.strip()) for cell in line] or [""] for line in lines]


def _headers(line: Sequence[str]) -> list[str] | None:
    """The columns that the line names, if it is a line of headers."""
    own = {fold(str(label)): column for column, label in (COLUMNS | TOLD_COLUMNS).items()}
    own |= _FORMER
    meant = [own.get(fold(cell)) or (meaning(cell, CLASSES) or ("",))[0] for cell in line]
    columns = [name if name in own.values() else _COLUMN_OF.get(name, "") for name in meant]
    # "Turma 1" could name a column, but a row of data has numbers and a line of headers has none.
    numbers = any(letter.isdigit() for cell in line for letter in cell)
    if numbers or "id" not in columns or len(set(filter(None, meant))) < 2:
        return None
    for index, (column, cell) in enumerate(zip(columns, line, strict=True)):
        if not column or column in columns[:index]:
            cause = _(
                "The table has no place for the column “%(column)s”. Import the sheet instead."
            )
            raise InputError("", cause % {"column": cell[:40]})
    return columns
