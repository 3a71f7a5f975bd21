"""Template sheets in the reader's language. They import as they are."""

import csv
import io

import xlsxwriter
from django.utils import formats
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from timetabling.importers.choices import CLASSES, ROOMS

Rows = list[list[str | int]]


def rows(role: str) -> Rows:
    if role == ROOMS:
        return [
            [*pgettext("headers of a sheet", "Room|Capacity|Building|Features").split("|")],
            ["LAB 1", 40, "A", "linux, windows"],
            ["LAB 2", 24, "A", "linux"],
        ]
    mon, tue, wed, thu, fri = (WEEKDAYS_ABBR[day] for day in range(5))
    headers = pgettext(
        "headers of a sheet", "Class|Name|Teacher|Students|Schedule|Lab lessons|Needs|Weeks"
    )
    programming, databases, networks = _("Programming"), _("Databases"), _("Networks")
    return [
        [*headers.split("|")],
        ["INF101-A", programming, "", 35, f"{mon}/{wed} 08:00-10:00", 1, "linux", ""],
        ["INF205-A", databases, "", 22, f"{tue} 10:00-12:00; {thu} 14:00-16:00", 2, "", ""],
        ["INF310-A", networks, "", 18, f"{fri} 08:00-12:00", 1, "windows", "1-8"],
    ]


def as_csv(role: str) -> bytes:
    # Where the comma marks decimals, Excel splits columns at semicolons.
    separator = ";" if formats.get_format("DECIMAL_SEPARATOR") == "," else ","
    text = io.StringIO()
    # Excel would open the weeks 1-8 of a CSV file as a date, so that column stays out.
    table = [row[:-1] for row in rows(role)] if role == CLASSES else rows(role)
    csv.writer(text, delimiter=separator).writerows(table)
    return text.getvalue().encode("utf-8-sig")


def as_workbook() -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True, "bg_color": "#e1f2ee"})
        # As text, what people type in a column stays as typed.
        text = book.add_format({"num_format": "@"})
        for role, title in ((CLASSES, _("Classes")), (ROOMS, _("Rooms"))):
            sheet, table = book.add_worksheet(title), rows(role)
            for index, column in enumerate(zip(*table, strict=True)):
                width = max(len(str(cell)) for cell in column) + 4
                sheet.set_column(index, index, width, None if isinstance(column[1], int) else text)
            for number, row in enumerate(table):
                sheet.write_row(number, 0, row, None if number else bold)
            sheet.freeze_panes(1, 0)
    return file.getvalue()
