"""The font, and breaking text into lines that fit."""

import re
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

LEADING = 1.14
# A day stays on the line of its month.
_WORD = re.compile(r"[0-9]{1,2} [^\W\d]{3}\b\S*|\S+")
# Registrars' systems leave dashes and quotation marks as the control codes that Windows uses.
_WINDOWS = {code: bytes([code]).decode("cp1252") for code in range(0x91, 0x98)}


@cache
def font(bold: bool) -> TTFont:
    name = "SourceSansPro-Bold" if bold else "SourceSansPro-Regular"
    loaded = TTFont(name, str(files("font_source_sans_pro") / "files" / f"{name}.ttf"))
    pdfmetrics.registerFont(loaded)
    return loaded


@lru_cache(maxsize=20_000)
def printable(text: str) -> str:
    """The text on one line, with "?" for each letter that the font lacks."""
    known = font(False).face.charToGlyph
    letters = unicodedata.normalize("NFC", " ".join(text.split()).translate(_WINDOWS))
    return "".join(letter if ord(letter) in known else "?" for letter in letters)


@lru_cache(maxsize=20_000)
def _width(text: str, bold: bool) -> float:
    return float(font(bold).stringWidth(printable(text) or text, 1))


def width(text: str, size: float, bold: bool = False) -> float:
    return _width(text, bold) * size


def widest_word(text: str, size: float, bold: bool = False) -> float:
    return max((_width(word, bold) for word in text.split()), default=0) * size


def size_for(text: str, room: float, size: float, least: float, bold: bool = False) -> float:
    """The size, or a smaller one at which no word has to be split."""
    widest = widest_word(text, 1, bold)
    return max(least, min(size, (room - 0.01) / widest)) if widest else size


def wrap(text: str, room: float, size: float, bold: bool = False, most: int = 99) -> list[str]:
    """At most `most` lines, the last with an ellipsis if there was more."""
    lines: list[str] = []
    space, used = width(" ", size, bold), room
    for word in _WORD.findall(printable(text)):
        needed = width(word, size, bold)
        if lines and used + space + needed <= room:
            lines[-1] += f" {word}"
            used += space + needed
        else:
            lines += [word] if needed <= room else _split(word, room, size, bold)
            used = width(lines[-1], size, bold)
        if len(lines) > most:
            return [*lines[: most - 1], lines[most - 1][:-2] + "…"]
    return lines


def _split(word: str, room: float, size: float, bold: bool) -> list[str]:
    """After a slash or a hyphen if that is enough, and else wherever the line ends."""
    parts = re.findall(r"[^/-]+[/-]*|[/-]+", word)
    units = (x for part in parts for x in ([part] if width(part, size, bold) <= room else part))
    pieces, used = [""], 0.0
    for unit in units:
        needed = width(unit, size, bold)
        if pieces[-1] and used + needed > room:
            pieces.append("")
            used = 0
        pieces[-1] += unit
        used += needed
    return pieces
