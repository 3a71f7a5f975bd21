"""CSV, TSV and pasted text: finding the encoding and the separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.files.tables import SheetRow, numbered
from timetabling.importers.job import Job

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = {"cp1252": "Windows-1252", "mac_roman": "Mac Roman", "cp850": "DOS 850"}
_BINARY = re.compile("[\x00-\x08\x0e-\x19]|^%PDF")
_LATIN = re.compile("[\xa0-\xff]")
_UNDECODED = re.compile("[\udc80-\udcff]+")
# Exports put an apostrophe before text that a spreadsheet would run as a formula.
_GUARDED = re.compile(r"'+\s*[=+\-@]")
_SEPARATORS = ",;\t|"
_SAMPLE_ROWS = 60


def decode(content: bytes, job: Job) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:2000]
    if encoding is None and head.count(0) * 3 > len(head):
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding or _BINARY.search(content.decode("latin-1")):
            raise _not_text() from None
        text = _decode_legacy(content, job)
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if _BINARY.search(text):
        raise _not_text()
    return text


def _not_text() -> InputError:
    return InputError("", _("it is not a readable CSV, XLSX, XLS, ODS or JSON file"))


def _decode_legacy(content: bytes, job: Job) -> str:
    question = _("The text is not UTF-8. Which encoding are its accents in?")
    page = job.ask("encoding", question, _CODE_PAGES, "cp1252")
    # Files that were joined, or edited in two programs, are partly UTF-8.
    mixed = content.decode(errors="surrogateescape")
    sound = _LATIN.subn("", mixed)[1]
    try:
        if sound * 10 < _UNDECODED.subn("", mixed)[1]:
            return content.decode(page)
        return _UNDECODED.sub(lambda m: m[0].encode(errors="surrogateescape").decode(page), mixed)
    except UnicodeDecodeError:
        cause = _("its text is neither UTF-8 nor %(encoding)s; save it as UTF-8")
        raise InputError("", cause % {"encoding": _CODE_PAGES[page]}) from None


def split(text: str, known_headers: Callable[[list[str]], int]) -> list[SheetRow]:
    """The records, by the separator that yields the most known headers and the most even rows."""
    if declared := re.match(r'"?sep=([^"\r\n])"?[,;\t]*(?=[\r\n])', text, re.IGNORECASE):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda one: _fitness(text[:200_000], one, known_headers))
    try:
        rows = numbered(_records(text, separator, strict=True))
    except csv.Error:
        rows = numbered(_forgiving_records(text, separator))
    for row in rows if "'" in text else ():
        row.cells[:] = (cell[1:] if _GUARDED.match(cell) else cell for cell in row.cells)
    return rows


def _records(text: str, separator: str, *, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=separator != " ", strict=strict)


def _fitness(
    text: str, separator: str, known_headers: Callable[[list[str]], int]
) -> tuple[int, int]:
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(filter(None, _records(text, separator)), _SAMPLE_ROWS))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    known = max((known_headers(row) for row in rows if len(row) > 1), default=0)
    return known, max(widths.values(), default=0)


def _forgiving_records(text: str, separator: str) -> Iterator[list[str]]:
    """Stray quotes are let through, unless one swallows the cells or rows after it."""
    number = 1
    with suppress(csv.Error):
        for row in _records(text + "\n", separator):
            if any(separator in cell and re.search("[\r\n]", cell) for cell in row):
                break
            yield row
            number += 1
        else:
            return
    cause = _("a quotation mark in row %(row)d is never closed, or a cell there is far too long")
    raise InputError("", cause % {"row": number})
