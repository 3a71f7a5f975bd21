"""The workbook: lists to filter, the term to import again, and a grid for each room."""

import io
import re
from collections.abc import Iterable
from math import ceil

from django.utils.translation import gettext as _
from django.utils.translation import pgettext
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from timetabling.exporters import tables
from timetabling.exporters.xlsx_grid import A4, BRAND, Grids
from timetabling.services.publishing.editions import Edition
from timetabling.services.timetable.lookup import Listing

_WIDEST = 52
_LONGEST_TITLE = 31
_NOT_IN_A_TITLE = re.compile(r"[\[\]:*?/\\]")
# XML cannot hold these. XlsxWriter escapes them in cells, and nowhere else.
_CONTROL = re.compile(r"[\x00-\x1f\ufffe\uffff]")


def write(edition: Edition) -> bytes:
    file, timetable = io.BytesIO(), edition.timetable
    book = _Book(file, edition)
    book.table(pgettext("sheet", "Lessons"), tables.lessons(edition))
    book.table(pgettext("sheet", "Unplaced"), tables.unplaced(timetable))
    index = book.table(pgettext("sheet", "Rooms"), tables.rooms(timetable.problem))
    book.table(pgettext("sheet", "Classes"), tables.classes(edition.problem))
    book.table(pgettext("sheet", "Term"), tables.term(edition))
    grids, link = Grids(book.book, edition), book.book.add_format(_LINK)
    for row, room in enumerate(Listing(timetable).rooms, 1):
        sheet = book.sheet(room.name)
        grids.draw(sheet, room)
        quoted = sheet.name.replace("'", "''")
        index.write_url(row, 0, f"internal:'{quoted}'!A1", link, _plain(room.name))
        index.write_string(row, 0, room.name, link)
    book.book.close()
    return file.getvalue()


def write_table(edition: Edition, title: str, rows: Iterable[tables.Cells]) -> bytes:
    file = io.BytesIO()
    book = _Book(file, edition)
    book.table(title, rows)
    book.book.close()
    return file.getvalue()


_CELL = {"valign": "top", "text_wrap": True, "bottom": 1, "bottom_color": "#DDE2E6"}
_LINK = _CELL | {"font_color": BRAND, "underline": 1}
_HEADER = {"bold": True, "bg_color": BRAND, "font_color": "#FFFFFF", "valign": "vcenter"}


class _Book:
    def __init__(self, file: io.BytesIO, edition: Edition) -> None:
        self.edition = edition
        self.book = Workbook(file, {"in_memory": True})
        title = " ".join(_plain(f"{edition.title} · {edition.label}").split())
        self.book.set_properties({"title": title, "status": edition.label})
        # Excel keeps this name for itself.
        self._titles = {"history"}
        self._header = self.book.add_format(_HEADER)
        # Formatted as text, so that editing a cell does not make it a formula or a date.
        self._text = self.book.add_format(_CELL | {"num_format": "@"})
        self._other = self.book.add_format(_CELL | {"align": "left"})

    def sheet(self, name: str) -> Worksheet:
        """Named as nearly as Excel allows."""
        plain = _NOT_IN_A_TITLE.sub(" ", _plain(name))
        title, copies = _title(plain, ""), 1
        while title.lower() in self._titles:
            copies += 1
            title = _title(plain, f" ({copies})")
        self._titles.add(title.lower())
        sheet = self.book.add_worksheet(title)
        sheet.hide_gridlines(2)
        sheet.set_paper(A4)
        sheet.set_landscape()
        sheet.set_margins(0.4, 0.4, 0.5, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer(f"&L&A&R{self.edition.stamp} · &P")
        return sheet

    def table(self, title: str, rows: Iterable[tables.Cells]) -> Worksheet:
        sheet, (header, *body) = self.sheet(title), rows
        widths = [
            min(max(len(str(column[0])) + 5, *(len(str(c)) * 1.15 + 2 for c in column)), _WIDEST)
            for column in zip(header, *body, strict=True)
        ]
        sheet.set_row(0, 22)
        for index, name in enumerate(header):
            sheet.set_column(index, index, widths[index])
            sheet.write_string(0, index, name, self._header)
        for number, row in enumerate(body, 1):
            lines = max(ceil(len(str(c)) * 1.05 / w) for c, w in zip(row, widths, strict=True))
            sheet.set_row(number, min(15 * max(lines, 1) + 2, 400))
            for index, cell in enumerate(row):
                if isinstance(cell, int):
                    sheet.write_number(number, index, cell, self._other)
                elif cell:
                    # Excel shows a long cell that is formatted as text as a row of #.
                    style = self._text if len(cell) <= 255 else self._other
                    sheet.write_string(number, index, cell, style)
                else:
                    sheet.write_blank(number, index, None, self._text)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, len(body), len(header) - 1)
        return sheet


def _plain(text: str) -> str:
    return _CONTROL.sub(" ", text)


def _title(name: str, suffix: str) -> str:
    # Excel counts in UTF-16.
    cut = name.encode("utf-16-le")[: 2 * (_LONGEST_TITLE - len(suffix))]
    return (cut.decode("utf-16-le", "ignore").strip("' ") or _("Room")) + suffix
