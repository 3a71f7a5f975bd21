"""The list of lessons, for Excel in any country."""

import csv
import io
import re
from collections.abc import Iterable

from django.utils import formats

from timetabling.exporters import tables
from timetabling.services.publishing.editions import Edition

# A spreadsheet would run such text. The importer takes the added apostrophe off again.
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def write(edition: Edition) -> bytes:
    return table(tables.lessons(edition))


def table(rows: Iterable[Iterable[object]]) -> bytes:
    # Where the comma marks decimals, Excel splits columns at semicolons.
    separator = ";" if formats.get_format("DECIMAL_SEPARATOR") == "," else ","
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(map(_inert, r) for r in rows)
    return text.getvalue().encode("utf-8-sig")


def _inert(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
