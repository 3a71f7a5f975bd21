"""What calamine misses in an ODS file: errors, the text shown for a number, and merged cells."""

import re
from html import escape, unescape
from zipfile import ZipFile

from .shown import NO_VALUE, Merge, cell_text

# Only cells with something to mend: most of a long sheet is passed over inside the search.
# The body is an atomic group: Debian 12's Python mismatches a group that is repeated by `*+`.
_CELL = re.compile(
    rb'<table:table-cell(?=[^<>]*?(?:-spanned=|:formula=|"error"|"PT24H)'
    rb'|[^<>]*?office:value="([^"<>]*+)"[^<>]*+>\s*+<text:p>(?!\1<))'
    rb"(\s[^<>]*+)(?:(?<=/)>|>((?>(?:[^<]++|<(?!/?table:table-cell))*))</table:table-cell>)"
)
_ATTRIBUTE = re.compile(r'([\w:-]+)="([^"]*)"')
_COMMENT = re.compile(r"<office:annotation.*</office:annotation>", re.DOTALL)
_DIGITS = re.compile(r"[0-9]+(?:[.,][0-9]+)?")
_LENGTH = re.compile(r"PT([0-9]+)H([0-9]+)M.*")
# A merged cell carries its size through calamine in front of its text.
_MARK = "\ue000"
_SIZED = re.compile(f"{_MARK}([0-9]{{1,9}})x([0-9]{{1,9}}){_MARK}")


def rewritten(archive: ZipFile) -> dict[str, bytes]:
    content = archive.read("content.xml")
    shown = _CELL.sub(_as_text, content)
    return {} if shown == content else {"content.xml": shown}


def _as_text(cell: re.Match[bytes]) -> bytes:
    attributes = dict(_ATTRIBUTE.findall(cell[2].decode()))
    text = _text(attributes, (cell[3] or b"").decode())
    down, across = (attributes.get(f"table:number-{w}-spanned", "1") for w in ("rows", "columns"))
    if text and (down, across) != ("1", "1"):
        text = f"{_MARK}{down}x{across}{_MARK}{text}"
    repeats = attributes.get("table:number-columns-repeated", "1")
    value = escape(text).replace("\n", "&#10;")
    held = f'office:value-type="string" office:string-value="{value}"' if text else ""
    return f'<table:table-cell table:number-columns-repeated="{repeats}" {held}/>'.encode()


def _paragraphs(body: str) -> str:
    body = re.sub(r"</text:p>|<text:line-break/>", "\n", _COMMENT.sub("", body))
    body = re.sub(r"<text:(?:s|tab)\b[^<>]*>", " ", body)
    return unescape(re.sub(r"<[^<>]*>", "", body)).strip()


def _text(attributes: dict[str, str], body: str) -> str:
    shown = _paragraphs(body)
    if attributes.get("calcext:value-type") == "error":
        return shown or "#N/A"
    if number := attributes.get("office:value"):
        same = _DIGITS.fullmatch(shown) and float(shown.replace(",", ".")) == float(number)
        return shown if same else cell_text(float(number))
    if length := _LENGTH.fullmatch(attributes.get("office:time-value", "")):
        return f"{int(length[1]):02}:{length[2]}"
    if day := attributes.get("office:date-value"):
        return day.replace("T", " ").removesuffix(":00")
    if truth := attributes.get("office:boolean-value"):
        return cell_text(truth == "true")
    # A formula that comes to an empty text has an empty paragraph.
    if "table:formula" in attributes and "office:value-type" not in attributes and not body:
        return NO_VALUE
    return shown or unescape(attributes.get("office:string-value", ""))


def take_merges(rows: list[list[str]]) -> list[Merge]:
    """The merges that `rewritten` marked, with the marks taken out of the rows."""
    merges = []
    for top, row in enumerate(rows):
        for left, cell in enumerate(row) if _MARK in "".join(row) else ():
            if size := _SIZED.match(cell):
                row[left] = cell[size.end() :]
                merges.append(Merge(top, left, top + int(size[1]) - 1, left + int(size[2]) - 1))
    return merges
