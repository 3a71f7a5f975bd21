"""Excel 2003 XML, which academic systems export under the name of an XLS file."""

import io
import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime
from xml.etree.ElementTree import Element, ParseError, iterparse

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.files import limits
from timetabling.importers.files.parser.shown import (
    NO_VALUE,
    Merge,
    Worksheet,
    cell_text,
    number_text,
)
from timetabling.importers.files.workbooks import too_large

_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{_NAMESPACE}}}"
_ROOT = re.compile(r"<(?:\w{1,20}:)?Workbook\s")


def is_xml_workbook(text: str) -> bool:
    head = text[:4000].lstrip()
    return head.startswith("<") and _NAMESPACE in head and _ROOT.search(head) is not None


def read_xml_workbook(text: str) -> Iterator[Worksheet]:
    # Excel writes none, and the entities that one declares could expand without end.
    if "<!DOCTYPE" in text:
        raise _damaged(text.count("\n", 0, text.index("<!DOCTYPE")) + 1)
    formats: dict[str, str] = {}
    grid = _Grid(formats)
    cells = 0
    try:
        for _event, element in iterparse(io.StringIO(text.lstrip())):
            if element.tag == f"{_SS}Row":
                cells += grid.add(element)
                if cells > limits.CELLS:
                    raise too_large()
                element.clear()
            elif element.tag == f"{_SS}Style":
                for shape in element.iterfind(f"{_SS}NumberFormat"):
                    code = shape.get(f"{_SS}Format", "")
                    formats[element.get(f"{_SS}ID", "")] = "0.00" if code == "Fixed" else code
            elif element.tag == f"{_SS}Worksheet":
                hidden = "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", "")
                yield Worksheet(element.get(f"{_SS}Name", ""), hidden, grid.rows, grid.merges)
                grid = _Grid(formats)
    except ParseError as error:
        raise _damaged(error.position[0]) from None


def _damaged(line: int) -> InputError:
    cause = _("its XML cannot be read at line %(line)d; save it as XLSX or CSV")
    return InputError("", cause % {"line": line})


def _number(element: Element, name: str) -> int:
    value = element.get(_SS + name, "")
    return min(int(value[:9]), limits.CELLS + 1) if value.isdecimal() else 0


def _text(cell: Element, formats: dict[str, str]) -> str:
    if (data := cell.find(f"{_SS}Data")) is None:
        return NO_VALUE if cell.get(f"{_SS}Formula") else ""
    text, kind = "".join(data.itertext()), data.get(f"{_SS}Type")
    with suppress(ValueError):
        if kind == "DateTime":
            return cell_text(datetime.fromisoformat(text).replace(tzinfo=None))
        if kind == "Number":
            return number_text(float(text), formats.get(cell.get(f"{_SS}StyleID", ""), ""))
    return cell_text(text == "1") if kind == "Boolean" else text


class _Grid:
    """Empty rows and cells are left out of the file, and the next one then gives its index."""

    def __init__(self, formats: dict[str, str]) -> None:
        self.rows: list[list[str]] = []
        self.merges: list[Merge] = []
        self._formats = formats

    def add(self, row: Element) -> int:
        """How many cells that took, counting one for an empty row."""
        before = len(self.rows)
        self.rows += [[]] * (_number(row, "Index") - 1 - before)
        top = len(self.rows)
        column = 0
        found = {}
        for cell in row.iterfind(f"{_SS}Cell"):
            column = min(max(column, _number(cell, "Index") - 1), limits.COLUMNS)
            down = _number(cell, "MergeDown")
            across = _number(cell, "MergeAcross")
            if text := _text(cell, self._formats):
                found[column] = text
                if down or across:
                    self.merges.append(Merge(top, column, top + down, column + across))
            column += 1 + across
        cells = [found.get(at, "") for at in range(max(found, default=-1) + 1)]
        self.rows += [cells, *[[]] * _number(row, "Span")]
        return len(self.rows) - before + len(cells)
