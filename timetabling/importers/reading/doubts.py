"""What a sheet says outside the fields that are read, where that may change its meaning."""

import re

from django.utils.translation import gettext as _

from timetabling.importers.files.tables import SheetRow
from timetabling.importers.reading.sheet import Sheet
from timetabling.importers.report import quoted
from timetabling.notation import sigaa
from timetabling.notation.cells import fold

_CANCELLED = frozenset({"cancelada", "cancelado", "cancelled", "canceled", "excluida", "anulada"})
_SOME_WEEKS = re.compile(r"quin[zc]en|\b(?:im)?pares\b|alternad|a partir|\bate [0-9]+/|biweekly")
_TIMES = re.compile(
    r"[1-7]+[mtvn][1-7]+(?: [1-7]+[mtvn][1-7]+)*"
    r"|[^0-9]{2,30} [0-9]+[:h]?[0-9]* ?(?:-|as|a) ?[0-9].*"
)
_SAMPLE_ROWS = 200


def is_cancelled(sheet: Sheet, row: SheetRow) -> bool:
    cells = (cell for cell in sheet.ignored_cells(row) if 6 < len(cell) < 10)
    if _CANCELLED.isdisjoint(map(fold, cells)):
        return False
    question = _("Some rows are marked as cancelled. What should be done?")
    options = {"skip": _("leave them out"), "keep": _("import them")}
    return sheet.job.ask("cancelled", question, options, "skip") == "skip"


def of_sheet(sheet: Sheet) -> list[str]:
    doubts = []
    plain = ((cell, fold(cell)) for cell in sorted(sheet.values("schedule")))
    if remarks := [c for c, text in plain if sigaa.TOKEN.search(text) and _SOME_WEEKS.search(text)]:
        doubt = _(
            "%(sheet)s: words after a code are not read, so these meet every week: %(cells)s."
        )
        doubts.append(doubt % {"sheet": sheet.name, "cells": quoted(remarks)})
    for header in sheet.report.ignored:
        index = sheet.headers.index(header)
        cells = [fold(row.cells[index]) for row in sheet.rows[:_SAMPLE_ROWS] if row.cells[index]]
        if sum(_TIMES.fullmatch(cell[:200]) is not None for cell in cells) * 2 > len(cells):
            doubt = _("%(sheet)s: the ignored column “%(column)s” seems to hold times too.")
            doubts.append(doubt % {"sheet": sheet.name, "column": header})
    return doubts
