"""XLSX cells that calamine would read as blanks or bare numbers, rewritten as the text shown.

Only those cells are touched, so a long sheet costs little more than a search through its bytes.
"""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache, partial
from html import escape
from xml.etree.ElementTree import ParseError, fromstring
from zipfile import ZipFile

from .shown import NO_VALUE, adds_digits, number_text

_BUILT_IN = {"2": "0.00"}
_PREFIX = re.compile(rb"<(\w+:)?sheetData[ >]")
_TYPE = re.compile(rb"""\st=["'](\w*)["']""")
_ERROR_TYPE = re.compile(rb"""t=["']e["']""")
_STYLE = re.compile(rb"""\ss=["']([0-9]+)["']""")


def rewritten(archive: ZipFile) -> dict[str, bytes]:
    """The sheets that had such cells."""
    formats = _number_formats(archive)
    uncalculated = b'fullCalcOnLoad="1"' in archive.read("xl/workbook.xml")
    changed = {}
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
            sheet = archive.read(name)
            if (shown := _as_shown(sheet, formats, uncalculated=uncalculated)) != sheet:
                changed[name] = shown
    return changed


def _number_formats(archive: ZipFile) -> dict[bytes, str]:
    """By style, the formats that change how a number is written."""
    try:
        styles = fromstring(archive.read("xl/styles.xml"))
    except (KeyError, ParseError):
        return {}
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    codes = _BUILT_IN | {one.get("numFmtId", ""): one.get("formatCode", "") for one in own}
    used = (codes.get(xf.get("numFmtId", ""), "") for xf in styles.iterfind("{*}cellXfs/{*}xf"))
    return {b"%d" % style: code for style, code in enumerate(used) if adds_digits(code)}


def _as_shown(sheet: bytes, formats: Mapping[bytes, str], *, uncalculated: bool) -> bytes:
    if (start := _PREFIX.search(sheet)) is None:
        return sheet
    prefix = start[1] or b""

    def pattern(source: bytes) -> re.Pattern[bytes]:
        return re.compile(source.replace(b"~", prefix))

    cell = rb"<~c(\s[^<>]*+|)(?<!/)>"
    formula = rb"\s*+<~f(?:\s[^<>]*/>|/>|(?:\s[^<>]*+)?>[^<]*+</~f>)\s*+"
    value = rb"\s*+<~v>([^<]*+)</~v>\s*+</~c>"
    if b"<%sf" % prefix in sheet:
        missing = rb"(?:<~v\s*/>|<~v></~v>)?"
        # Libraries that cannot calculate store a 0 for every formula.
        if uncalculated and not pattern(formula + rb"<~v>(?!0<|<)").search(sheet):
            missing = rb"(?:<~v\s*/>|<~v>0?</~v>)?"
        unsaved = pattern(cell + formula + b"(" + missing + rb")\s*+</~c>")
        sheet = unsaved.sub(partial(_unsaved, prefix), sheet)
    if _ERROR_TYPE.search(sheet):
        sheet = pattern(rb"(<~c\s[^<>]*?)" + _ERROR_TYPE.pattern).sub(rb'\1t="str"', sheet)
    if formats:
        styled = rb"""<~c((?=[^<>]*?\ss=["'](?:%s)["'])[^<>]*+)(?<!/)>""" % b"|".join(formats)
        numbers = pattern(styled + b"(?:" + formula + b")?" + value)
        sheet = numbers.sub(partial(_formatted, prefix, formats), sheet)
    return sheet


def _text_cell(prefix: bytes, attributes: bytes, text: bytes) -> bytes:
    kept = _TYPE.sub(b"", attributes)
    return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, kept, prefix, text, prefix, prefix)


def _unsaved(prefix: bytes, cell: re.Match[bytes]) -> bytes:
    attributes, stored = cell.groups()
    kind = _TYPE.search(attributes)
    # A formula may well come to an empty text.
    if stored and kind and kind[1] == b"str":
        return cell[0]
    return _text_cell(prefix, attributes, NO_VALUE.encode())


@lru_cache(maxsize=4096)
def _number(stored: bytes, number_format: str) -> bytes:
    return escape(number_text(float(stored), number_format)).encode()


def _formatted(prefix: bytes, formats: Mapping[bytes, str], cell: re.Match[bytes]) -> bytes:
    attributes, stored = cell.groups()
    kind = _TYPE.search(attributes)
    if (style := _STYLE.search(attributes)) and (kind is None or kind[1] == b"n"):
        with suppress(ValueError, KeyError):
            return _text_cell(prefix, attributes, _number(stored, formats[style[1]]))
    return cell[0]
