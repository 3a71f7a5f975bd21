"""Names as the grid writes them: CSS shortens the words that tell nothing, and keeps the rest."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from html import escape
from pathlib import Path
from typing import NamedTuple

from django.contrib.staticfiles import finders
from django.utils.safestring import SafeString

from solver.model.problem import Room
from timetabling.notation import telling
from timetabling.notation.cells import alphabetical

# A name of this many letters fits wherever one is written.
SHORT = 6
# Numerals, codes, acronyms without a vowel, and a letter that ends a name.
_CAPITALS = re.compile(r"\b([IVX]+|\w*\d\w*|[B-DF-HJ-NP-TV-Z]+|\w$)\b")
_NUMBERED = re.compile(r"\D*[^\W\d_]( \d+)")
_NAMED = re.compile(r"(?:laborat\w+|audit\w+|sala)(?: d[aeo])?( \w+)", re.I)


def quiet(name: str) -> str:
    """Registrars write in capitals, which take a third more room and are harder to read."""
    if not name.isupper() or not re.search(r"\w{5}", name):
        return name
    parts = _CAPITALS.split(name)
    text = "".join(part if index % 2 else part.lower() for index, part in enumerate(parts))
    return text[0].upper() + text[1:]


def _drawing(name: str) -> str:
    return Path(str(finders.find(name))).read_text(encoding="utf-8").strip()


@cache
def logo() -> SafeString:
    """Written out, since as an image it is a document of its own to the browser."""
    size = '<svg width="22" height="22" aria-hidden="true"'
    return SafeString(re.sub(r'<svg xmlns="[^"]+"', size, _drawing("logo.svg")))


@cache
def icon(name: str) -> SafeString:
    """Written out, since a browser takes far longer over a `<use>` of the file."""
    symbols = _drawing("icons.svg")
    shapes = dict(re.findall(r'<symbol id="([^"]+)"[^>]*>(.*?)</symbol>', symbols))[name]
    return SafeString(f'<svg class="icon" viewBox="0 0 24 24" aria-hidden="true">{shapes}</svg>')


class RoomLabel(NamedTuple):
    room: Room
    # Without the building, which is written beside it.
    name: str
    building: str

    def __str__(self) -> str:
        return f"{self.building} {self.name}".strip()


def of_rooms(rooms: Sequence[Room]) -> list[RoomLabel]:
    """By building, and in natural order within each."""
    names = {room.id: telling.without_building(room.id, room.building) for room in rooms}
    used = Counter((room.building, names[room.id]) for room in rooms)
    labels = (
        RoomLabel(
            room,
            names[room.id] if used[room.building, names[room.id]] == 1 else room.id,
            quiet(room.building),
        )
        for room in rooms
    )
    return sorted(labels, key=lambda x: (alphabetical(x.room.building), alphabetical(x.name)))


def told_apart(names: Iterable[str]) -> dict[str, SafeString]:
    """The HTML of each, for an element with the class "told"."""
    return {name: _marked(name, found) for name, found in telling.pieces(names).items()}


def led(names: Iterable[str]) -> dict[str, str]:
    """The HTML of ids, which are read from their start unless all of them start alike."""

    def marked(name: str, pieces: list[telling.Piece]) -> str:
        if len(pieces) < 2 or pieces[0].telling or len(name) <= SHORT:
            return escape(name)
        lead = pieces[0].text
        return f'<span class="told"><i>{escape(lead)}</i><b>{escape(name[len(lead) :])}</b></span>'

    return {name: marked(name, found) for name, found in telling.pieces(names).items()}


def briefly(names: Iterable[str]) -> dict[str, str]:
    """Only the words of each that tell it from the others."""

    def brief(name: str, pieces: list[telling.Piece]) -> str:
        text = "".join(piece.text for piece in pieces if piece.telling).lstrip(" -_.")
        text += ")" * (text.count("(") - text.count(")"))
        return text if len(name) > SHORT and len(text) > 2 else name

    found = {name: brief(name, pieces) for name, pieces in telling.pieces(names).items()}
    used = Counter(found.values())
    return {name: text if used[text] == 1 else name for name, text in found.items()}


def _marked(name: str, pieces: list[telling.Piece]) -> SafeString:
    if len(name) <= SHORT:
        return SafeString(escape(name))
    # A lab is known by its number or its own name, even where no other is called like it.
    if not pieces[-1].telling and (end := _NUMBERED.fullmatch(name) or _NAMED.fullmatch(name)):
        rest = telling.Piece(pieces[-1].text.removesuffix(end[1]), telling=False)
        pieces = [*pieces[:-1], rest, telling.Piece(end[1], telling=True)]
    last = max((index for index, piece in enumerate(pieces) if piece.telling), default=None)
    tags = ("b" if i == last else "span" if x.telling else "i" for i, x in enumerate(pieces))
    parts = (f"<{tag}>{escape(x.text)}</{tag}>" for tag, x in zip(tags, pieces, strict=True))
    return SafeString("".join(parts))
