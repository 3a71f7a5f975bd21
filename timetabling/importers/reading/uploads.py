"""Opening the uploaded files, by their content, and giving each sheet its role."""

import re
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.choices import CLASSES, GRID, ROOMS, TERM, Upload
from timetabling.importers.files import limits, markup, text
from timetabling.importers.files.parser.shown import Worksheet
from timetabling.importers.files.tables import Table, clean, distinct, table_of
from timetabling.importers.files.workbooks import is_workbook, read_workbook
from timetabling.importers.files.xml_workbook import is_xml_workbook, read_xml_workbook
from timetabling.importers.job import Job
from timetabling.importers.reading.grids.table import as_list
from timetabling.importers.reading.grids.tabs import find_grids
from timetabling.importers.reading.layout import find_layout, known_headers
from timetabling.importers.reading.roles import find_roles
from timetabling.importers.reading.sheet import Sheet
from timetabling.importers.reading.term_sheet import read_settings
from timetabling.importers.report import SheetReport


class Instance(NamedTuple):
    name: str
    json: str


def open_files(files: Sequence[Upload], job: Job) -> list[Sheet] | Instance:
    """The sheets that are to be read, or the one JSON instance."""
    if not files:
        raise InputError("", _("no file was given"))
    sheets = []
    names: set[str] = set()
    for given in files:
        upload = given._replace(name=distinct(given.name, names))
        names.add(upload.name)
        try:
            tables = _open(upload, job)
            if isinstance(tables, Instance) and len(files) > 1:
                raise InputError("", _("a JSON instance is a whole term; give it on its own"))
        except InputError as error:
            raise InputError(upload.name, error.cause) from None
        if isinstance(tables, Instance):
            return tables
        sheets += _sheets(upload, tables, job)
    return [sheet for sheet in sheets if sheet.report.role]


def _sheets(upload: Upload, tables: list[Table], job: Job) -> list[Sheet]:
    grids, others = find_grids(tables, job)
    layouts = [find_layout(table, job.choices) for table in others]
    if grids:
        # Beside the grids, only rooms and settings are read unasked.
        known = [
            one
            for one in layouts
            if one.role in (ROOMS, TERM) or one.table.name in job.choices.roles
        ]
        roles = find_roles(known, "", job) | {table.name: GRID for table in grids}
    else:
        roles = find_roles(layouts, upload.role, job)
    reports = {table.name: SheetReport(table.name, roles.get(table.name, "")) for table in tables}
    job.survey.sheets += reports.values()
    sheets = []
    for layout in layouts:
        report = reports[layout.table.name]
        if report.role == TERM:
            read_settings(layout.table, job)
            report.header_row, report.read, report.imported = layout.table.rows[0].number, 1, 1
        else:
            sheets.append(Sheet(layout, report, job))
    if grids:
        layout = as_list(_("%(file)s as a list") % {"file": upload.name}, grids, job)
        job.survey.sheets.append(SheetReport(layout.table.name, CLASSES, from_grid=True))
        sheets.append(Sheet(layout, job.survey.sheets[-1], job))
    return sheets


def _open(upload: Upload, job: Job) -> list[Table] | Instance:
    name, content, _role = upload
    limits.check_size(name, len(content))
    if is_workbook(content):
        tables = _worksheets(name, read_workbook(content))
    elif is_xml_workbook(decoded := text.decode(content, job)):
        tables = _worksheets(name, read_xml_workbook(decoded))
    elif markup.is_page(decoded):
        found = markup.read_tables(decoded)
        tables = [
            table_of(f"{name} [{number}]" if len(found) > 1 else name, sheet)
            for number, sheet in enumerate(found, 1)
        ]
    else:
        if re.match(r'\s*(?:\{|\[\s*(?:[\[\]{"]|[0-9]+\s*(?:,|\]\s*\Z)))', decoded):
            return Instance(name, decoded)
        known = partial(known_headers, choices=job.choices, sheet=name)
        tables = [Table(name, text.split(decoded, known))]
    if not (tables := [table for table in tables if table.rows]):
        raise InputError("", _("it is empty"))
    return tables


def _worksheets(file: str, sheets: Iterable[Worksheet]) -> list[Table]:
    return [table_of(f"{file} [{clean(sheet.title)}]", sheet) for sheet in sheets]
