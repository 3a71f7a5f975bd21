"""The tables of a web page, which many academic systems export under the name of an XLS file."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.files import limits
from timetabling.importers.files.parser.shown import Merge, Worksheet

_START = re.compile(r"\s*<(?:\?xml|!doctype|!--|html|table|meta|head|body|div|style)", re.I)
_BREAKS = frozenset({"br", "p", "div", "li"})
_TITLES = frozenset({"caption", "h1", "h2", "h3", "h4", "h5", "h6"})
_UNSEEN = frozenset({"script", "style"})


def is_page(text: str) -> bool:
    return _START.match(text) is not None


def read_tables(text: str) -> list[Worksheet]:
    """A table that repeats the title and first row of the one before is its next page."""
    parser = _Parser()
    try:
        # The parser takes quadratic time over a tail of tags that never close.
        parser.feed(text[: text.rfind(">") + 1])
    except (AssertionError, ValueError):
        parser.tables.clear()
    tables: list[Worksheet] = []
    for table in parser.tables:
        table.end_row()
        title = "".join(table.title).strip()
        last = tables[-1] if tables else None
        if last and table.rows[:1] == last.rows[:1] and title in ("", last.title):
            above = len(last.rows)
            last.merges.extend(
                merge._replace(top=merge.top + above, bottom=merge.bottom + above)
                for merge in table.merges
            )
            last.rows.extend(table.rows)
        elif any(map(any, table.rows)):
            tables.append(Worksheet(title, False, table.rows, table.merges))
    if not tables:
        cause = _("it is a web page with no table; open it in a spreadsheet and save it as XLSX")
        raise InputError("", cause)
    return tables


@dataclass
class _Cell:
    across: int
    down: int
    parts: list[str] = field(default_factory=list)


class _Table:
    def __init__(self, title: list[str]) -> None:
        self.title = title
        self.rows: list[list[str]] = []
        self.merges: list[Merge] = []
        self.cells: list[_Cell] = []
        # By column, the text of a cell that spans rows, and the row that it stops before.
        self._hanging: dict[int, tuple[str, int]] = {}

    def end_row(self) -> int:
        """How many cells the row came to."""
        if not self.cells:
            return 0
        number = len(self.rows)
        taken = {at: text for at, (text, stop) in self._hanging.items() if stop > number}
        column = 0
        for cell in self.cells[: limits.COLUMNS + 1]:
            while column in taken:
                column += 1
            across = min(cell.across, max(limits.COLUMNS - column, 1))
            if across > 1 or cell.down > 1:
                self.merges.append(
                    Merge(number, column, number + cell.down - 1, column + across - 1)
                )
            for offset in range(across):
                taken[column] = "" if offset else "".join(cell.parts).strip()
                self._hanging[column] = taken[column], number + cell.down
                column += 1
        self.rows.append([taken.get(at, "") for at in range(max(taken) + 1)])
        self.cells = []
        return len(self.rows[-1])


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._unseen = False
        self._cells = 0
        # The last heading, which is the title of the next table.
        self._title: list[str] = []
        self._in_title = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self._unseen = tag in _UNSEEN
        if tag == "table":
            self.tables.append(_Table(self._title))
            self._open.append(self.tables[-1])
            self._title = []
            self._in_title = False
        elif tag in _TITLES and not (self._open and self._open[-1].cells):
            self._title = self._open[-1].title if self._open else []
            self._title.append(" ")
            self._in_title = True
        elif tag in ("td", "th") and self._open:
            spans = (dict(attrs).get(name) or "" for name in ("colspan", "rowspan"))
            across, down = (int(n) if re.fullmatch("[1-9][0-9]{0,5}", n) else 1 for n in spans)
            self._open[-1].cells.append(_Cell(across, down))
        elif tag == "tr":
            self._end_row()
        elif tag in _BREAKS:
            self._write("\n")

    def handle_endtag(self, tag: str) -> None:
        self._unseen = False
        if tag in _TITLES:
            self._in_title = False
            self._title = [] if self._open else self._title
        if tag in ("tr", "table"):
            self._end_row()
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            self._write(re.sub(r"\s+", " ", data))

    def _write(self, text: str) -> None:
        if self._open and self._open[-1].cells:
            self._open[-1].cells[-1].parts.append(text)
        elif self._in_title:
            self._title.append(text)

    def _end_row(self) -> None:
        self._cells += self._open[-1].end_row() if self._open else 0
        if self._cells > limits.CELLS:
            raise limits.too_many_cells()
