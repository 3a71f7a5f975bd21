"""An edition as a file, in each format by name."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from solver import InputError
from timetabling.exporters import calendar, csv, json, xlsx
from timetabling.exporters.pdf import room_use, timetable
from timetabling.exporters.tables import Cells
from timetabling.services.publishing.editions import Edition
from timetabling.services.timetable.lookup import Listing

_PDF, _JSON = "application/pdf", "application/json"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
# Only what no file name can hold on any system. Browsers see to the rest.
_NOT_IN_A_NAME = re.compile(r"[/\\\x00-\x1f\x7f]")


class Exporter(NamedTuple):
    extension: str
    content_type: str
    write: Callable[..., bytes]
    # What tells its file from the others with that extension.
    title: str = ""


EXPORTERS = {
    "pdf": Exporter("pdf", _PDF, timetable.write),
    "week": Exporter("pdf", _PDF, partial(timetable.write, doors=False), gettext_noop("Week")),
    "doors": Exporter(
        "pdf", _PDF, partial(timetable.write, week=False), gettext_noop("Door sheets")
    ),
    "room-use": Exporter("pdf", _PDF, room_use.write, gettext_noop("Room use")),
    "xlsx": Exporter("xlsx", _XLSX, xlsx.write),
    "csv": Exporter("csv", "text/csv; charset=utf-8", csv.write),
    "ics": Exporter("ics", calendar.CONTENT_TYPE, calendar.write),
    "json": Exporter("json", _JSON, json.solution, gettext_noop("Solution")),
    "instance": Exporter("json", _JSON, json.instance),
}

# A kind of subject and its name, such as ("room", "LAB 1").
Only = tuple[str, str]


class File(NamedTuple):
    name: str
    content_type: str
    content: bytes


def check_only(format: str, only: Only | None) -> None:
    if only and format != "ics":
        raise InputError(
            only[0], _("Only a calendar can be limited to a room, class, teacher or cohort.")
        )


def export(edition: Edition, format: str, only: Only | None = None) -> File:
    check_only(format, only)
    exporter = EXPORTERS[format]
    subjects = [Listing(edition.timetable).named(*only)] if only else []
    title = only[1] if only else exporter.title and _(exporter.title)
    return _file(edition, title, exporter, exporter.write(edition, *subjects))


def one_sheet(edition: Edition, title: str, rows: Iterable[Cells]) -> File:
    """A workbook of these rows, the first of which is their header."""
    return _file(edition, title, EXPORTERS["xlsx"], xlsx.write_table(edition, title, rows))


def _file(edition: Edition, title: str, exporter: Exporter, content: bytes) -> File:
    name = " - ".join(part[:60] for part in (edition.name, title, edition.label) if part)
    name = f"{_NOT_IN_A_NAME.sub('-', name)}.{exporter.extension}"
    return File(name, exporter.content_type, content)
