"""What a sheet says outside the fields that are read, where that may change its meaning."""

import re

from django.utils.translation import gettext as _

from timetabling.importers.files.tables import SheetRow
from timetabling.importers.reading import contents
from timetabling.importers.reading.hints import hint, is_beside_the_point
from timetabling.importers.reading.marks import CANCELLED, are_answers, is_blank, is_mark
from timetabling.importers.reading.sheet import Sheet
from timetabling.importers.reading.vocabulary import key
from timetabling.importers.reading.weekdays import day_of
from timetabling.importers.report import quoted
from timetabling.notation import counted, sigaa
from timetabling.notation.cells import fold

SOME_WEEKS = re.compile(r"quin[zc]en|\b(?:im)?pares\b|alternad|a partir|\bate [0-9]+/|biweekly")
# The fields in whose cells people write that a class is cancelled.
_REMARKED = ("", "schedule", "day", "teacher", "was")
_NEEDS_LAB = re.compile(
    r"(?:(?:precisa|necessita|necesita|requer|requiere|usa|utiliza|needs?|requires?|uses?) )?"
    r"lab(?:oratorio|oratory)?(?: needed| required)?"
)
_COMPARED_ROWS = 2000


def cancelled_rows(sheet: Sheet) -> set[int]:
    """The numbers of the rows that are to be left out."""
    rows = []
    for index, header in enumerate(sheet.headers):
        if sheet.report.columns.get(header) not in _REMARKED:
            continue
        cells = {row.cells[index] for row in sheet.rows}
        if CANCELLED.fullmatch(fold(header)):
            marks = set(filter(is_mark, cells))
        else:
            marks = {c for c in cells if 6 < len(c) < 30 and CANCELLED.fullmatch(fold(c))}
        rows += [row for row in sheet.rows if row.cells[index] in marks] if marks else []
    question = _("Some rows are marked as cancelled. What should be done?")
    return _left_out(sheet, rows, "cancelled", question)


def labless_rows(sheet: Sheet) -> set[int]:
    """Likewise, of those that answer no under a header such as “Needs a lab?”."""
    asking = [sheet.headers.index(h) for h in sheet.report.ignored if _NEEDS_LAB.fullmatch(key(h))]
    answered = [at for at in asking if are_answers(row.cells[at] for row in sheet.rows)]
    rows = [r for at in answered[:1] for r in sheet.rows if r.cells[at] and is_blank(r.cells[at])]
    question = _("Some rows say that they need no lab. What should be done?")
    return _left_out(sheet, rows, "no-lab", question)


def _left_out(sheet: Sheet, rows: list[SheetRow], name: str, question: str) -> set[int]:
    if not rows:
        return set()
    options = {"skip": _("leave them out"), "keep": _("import them")}
    answer = sheet.job.ask(name, question, options, "skip", sheet.shown(rows))
    return {row.number for row in rows} if answer == "skip" else set()


def of_sheet(sheet: Sheet) -> list[str]:
    doubts = []
    plain = [(cell, fold(cell)) for cell in sorted(sheet.values("schedule"))]
    if remarks := [c for c, text in plain if sigaa.TOKEN.search(text) and SOME_WEEKS.search(text)]:
        doubt = _(
            "%(sheet)s: words after a code are not read, so these meet every week: %(cells)s."
        )
        doubts.append(doubt % {"sheet": sheet.name, "cells": quoted(remarks)})
    if code := next(filter(None, (counted.TOKEN.search(text) for _cell, text in plain)), None):
        doubt = _("%(sheet)s: “%(code)s” was read as a day, a start and lessons of 50 minutes.")
        doubts.append(doubt % {"sheet": sheet.name, "code": code[0]})
    for header in sheet.report.ignored:
        if doubt := _of_column(sheet, header):
            doubts.append(doubt % {"sheet": sheet.name, "column": header})
    return doubts


def _of_column(sheet: Sheet, header: str) -> str:
    index = sheet.headers.index(header)
    cells = contents.sample([row.cells[index] for row in sheet.rows])
    if not cells or is_beside_the_point(header):
        return ""
    look = contents.look_of(cells)
    varies = len(set(cells)) > 1
    if look in contents.TIMED:
        return _("%(sheet)s: the ignored column “%(column)s” seems to hold times too.")
    beside_days = sheet.has("weekday") and (len(header) == 1 or day_of(header) is not None)
    if (look == "day" and varies and hint(header) in ("", "day")) or beside_days:
        return _("%(sheet)s: the ignored column “%(column)s” seems to hold days too.")
    if look == "term" and varies:
        return _("%(sheet)s: the ignored column “%(column)s” seems to hold several terms.")
    if any(SOME_WEEKS.search(fold(cell)) for cell in cells) or hint(header) == "frequency":
        return _("%(sheet)s: the ignored column “%(column)s” seems to say how often classes meet.")
    if varies and _tells_sections(sheet, header, cells):
        return _("%(sheet)s: the ignored column “%(column)s” seems to tell sections apart.")
    return ""


def _tells_sections(sheet: Sheet, header: str, cells: list[str]) -> bool:
    """Whether labels differ between rows of one class: short ones, or any at the same time."""
    if sheet.has("date") or sheet.has("section"):
        return False
    lettered = all(re.fullmatch("[A-Z][0-9]{0,2}|0[0-9]{1,2}", cell) for cell in cells)
    fields = ["class"]
    if not (lettered or hint(header) in ("section", "number")):
        fields += ["teacher", "was", "schedule", "day", "start"]
    index = sheet.headers.index(header)
    labels: dict[tuple[str, ...], str] = {}
    return len(set(cells)) * 2 <= len(cells) and any(
        labels.setdefault(tuple(sheet.cell(row, field) for field in fields), label) != label
        for row in sheet.rows[:_COMPARED_ROWS]
        if (label := row.cells[index])
    )
