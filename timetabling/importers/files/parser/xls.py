"""XLS files, read by xlrd, which keeps the errors and number formats that calamine drops."""

import io
from collections.abc import Iterator
from datetime import time, timedelta

import xlrd

from .shown import Merge, Worksheet, cell_text, number_text


def worksheets(content: bytes) -> Iterator[Worksheet]:
    book = xlrd.open_workbook(
        file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
    )
    codes = {key: found.format_str or "" for key, found in book.format_map.items()}
    formats = [codes.get(style.format_key, "") for style in book.xf_list]

    def text(cell: xlrd.sheet.Cell) -> str:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return number_text(float(cell.value), formats[cell.xf_index])
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _moment(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        return cell_text(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for sheet in book.sheets():
        rows = [[text(cell) for cell in row] for row in sheet.get_rows()]
        merges = [
            Merge(top, left, below - 1, beyond - 1)
            for top, below, left, beyond in sheet.merged_cells
        ]
        yield Worksheet(sheet.name, bool(sheet.visibility), rows, merges)


def _moment(days: float, calendar: int) -> str:
    if 0 <= days <= 1:
        return cell_text(timedelta(days))
    moment = xlrd.xldate_as_datetime(days, calendar)
    return cell_text(moment.date() if moment.time() == time.min else moment)
