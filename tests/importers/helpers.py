import io

import xlsxwriter

from solver.model.times import DAYS, clock, week_ranges
from timetabling.importers import Choices, Upload, read_upload, survey
from timetabling.notation.presets import PRESETS

UFBA = PRESETS["ufba"]


def uploads(contents):
    return [
        Upload(f"{index}.csv", content.encode() if isinstance(content, str) else content)
        for index, content in enumerate(contents, 1)
    ]


def read(*contents, **choices):
    return read_upload(uploads(contents), Choices(**choices))


def look(*contents, **choices):
    return survey(uploads(contents), Choices(**choices))


def said(periods):
    return [
        f"{DAYS[p.day]} {clock(p.start)}-{clock(p.end)}"
        + (f" w{week_ranges(p.weeks)}" if p.weeks else "")
        for p in periods
    ]


def times(reading):
    return {klass.id: said(klass.meetings) for klass in reading.problem.classes}


def xlsx(**sheets):
    """A workbook of rows; a cell given as a pair has a number format."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            if callable(rows):
                rows(sheet)
                continue
            for r, row in enumerate(rows):
                for c, cell in enumerate(row):
                    value, shape = cell if isinstance(cell, tuple) else (cell, None)
                    sheet.write(r, c, value, shape and book.add_format({"num_format": shape}))
    return file.getvalue()
