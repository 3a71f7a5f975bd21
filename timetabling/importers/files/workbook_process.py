"""A program that turns the workbook on standard input into JSON rows on standard output.

It is a process of its own because the parser lays each sheet out as a full rectangle: one stray
cell far down a tiny file can ask for gigabytes, and a failed allocation aborts the process.
"""

import io
import json
import resource
import sys
from contextlib import suppress
from datetime import datetime, time, timedelta

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

TOO_LARGE = 3


def _clock(length: timedelta) -> str:
    # Times are stored as fractions of a day, so 08:00 may arrive as 07:59:59.999.
    minutes, seconds = divmod(round(length.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def cell_text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value)
    if isinstance(value, datetime):
        clock = _clock(value - datetime.combine(value, time.min))
        return clock if value.year <= 1904 else f"{value.date()} {clock}"
    return _clock(value) if isinstance(value, timedelta) else str(value)


def _rows(sheet: CalamineSheet) -> list[list[str]]:
    rows = [[cell_text(cell) for cell in row] for row in sheet.to_python(skip_empty_area=False)]
    # A cell merged down a column speaks for each of its rows.
    for (top, left), (bottom, _right) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row) and any(row):
                row[left] = rows[top][left]
    return rows


def main(memory_mb: int, cells_left: int) -> None:
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (memory_mb << 20, memory_mb << 20))
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = []
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = workbook.get_sheet_by_index(index)
            if sheet.end:
                cells_left -= (sheet.end[0] + 1) * (sheet.end[1] + 1)
                if cells_left < 0:
                    sys.exit(TOO_LARGE)
                sheets.append((about.name, about.visible != SheetVisibleEnum.Visible, _rows(sheet)))
    sys.stdout.write(json.dumps(sheets))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
