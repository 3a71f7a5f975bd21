"""Labels that say where or for whom: rooms, buildings, cohorts and teachers."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple, Self

from timetabling.importers.choices import CLASSES, ROOMS
from timetabling.importers.reading.grids.when import When, is_date, mentioned, read_when
from timetabling.importers.reading.vocabulary import meaning
from timetabling.notation.cells import fold

ROOM_WORD = (
    r"(?:sala|sal[oó]n|aula|lab(?:orat[oó]rio|oratory)?|room|audit[oó]ri(?:o|um)|anfiteatro"
    r"|taller|oficina|ateli[eê]r?|est[uú]dio|gin[aá]sio|quadra)"
)
TEACHER_WORD = r"(?:prof(?:essora?|esora?|[aª])?\b[.:ª]*(?:\(a\))?[.:]*|(?:docente|teacher)s?:)"

_LONGEST = 120
_LONGEST_CODE = 10
_ROOM = re.compile(
    rf"(?i)(?<!de )(?<!por )\b{ROOM_WORD}(?![^\W\d])(?P<colon> ?:)?\.? ?(?!20[0-9]{{2}}\b)"
    r"(?P<rest>[^\s(|,;-](?:(?! [-–|] |\(|\b20[0-9]{2}[./-][12]\b).)*)?"
)
_TEACHER = re.compile(rf"(?i){TEACHER_WORD} ?(.+)")
_BUILDING = re.compile(r"(?:bloco|predio|edificio|pavilhao|pabellon|building)\b.{1,30}")
_COHORT = re.compile(
    r"\b(?:turma|ano|semestre|periodo|fase|serie|curso|grupo|grado|ciclo|nivel|modulo|year)\b"
    r"|^[0-9]{1,2}(?:\.?[oa]\b|o[a-z]\b)"
)
_SEATS = re.compile(
    r"(?i)[-–(, ]*(?:\b(?:cap(?:acidade?|acity)?|aforo|lota[cç][aã]o)\b[.: ]*([0-9]{1,4})"
    r"(?: ?(?:lug|alu|pes|per|seats)\w*)?"
    r"|\b([0-9]{1,4}) ?"
    r"(?:lug(?:ares)?|alum?nos|cadeiras|carteiras|plazas|puestos|seats|pcs|vagas"
    r"|m[aá]quinas|micros|computador[ae]s|computers)\b"
    r"|(?<=\()([0-9]{2,3})(?=\)$))\.?\)?"
)
_EMPTY_WORDS = re.compile(
    r"(?:sheet|hoja|plan(?:ilha)?|folha|pagina|table|tabela) ?[0-9]*"
    r"|.*\b(?:horarios?|timetable|schedule|grade|mapa|quadro|ensalamento|20[0-9]{2})\b.*"
    r"|.*\b(?:intervalo|recreo|receso|almoco|almuerzo|total|obs|legenda)\b.*"
)


class Kind(Enum):
    ROOM = auto()
    BUILDING = auto()
    COHORT = auto()
    TEACHER = auto()
    # A room or a cohort: `B204`, `Química`.
    BARE = auto()


class Heading(NamedTuple):
    kind: Kind
    name: str
    seats: int | None = None
    # It stands over a whole block or tab, and may be no more than the institution's name.
    is_title: bool = False


class Label(NamedTuple):
    """All that the edges of a grid say about a cell. The nearest heading comes first."""

    when: When = When()
    headings: tuple[Heading, ...] = ()

    def over(self, other: Self) -> Self:
        return self._replace(
            when=self.when.over(other.when), headings=self.headings + other.headings
        )

    def seated(self, seats: int | None) -> Self:
        if seats is None:
            return self
        return self._replace(headings=tuple(one._replace(seats=seats) for one in self.headings))


@lru_cache(maxsize=8192)
def field_of(text: str) -> str:
    """The field that a cell is the header of, as in a list. `Sala 1` and `Sala A` are names."""
    if not text or re.search("[0-9]| [A-Za-z]$", text):
        return ""
    of_rooms, of_classes = ((meaning(text, role) or ("",))[0] for role in (ROOMS, CLASSES))
    if of_rooms == "capacity":
        return of_rooms
    return "was" if of_classes == "rooms" else of_classes or ("was" if of_rooms == "room" else "")


def is_place(text: str) -> bool:
    """Whether the text could head a column of a grid: `Lab de Redes`, `01-A`, `2º ano`."""
    if len(text) > 60 or field_of(text) or is_date(text):
        return False
    return re.search(rf"(?i)[0-9]|\b{ROOM_WORD}\b", text) is not None


def take_seats(text: str) -> tuple[str, int | None]:
    if match := _SEATS.search(text):
        return text.replace(match[0], " ").strip(), int("".join(match.groups("")))
    return text, None


def read_seats(text: str) -> int | None:
    return int(text) if text.isascii() and text.isdigit() and len(text) < 5 else take_seats(text)[1]


@lru_cache(maxsize=8192)
def read_heading(text: str, kind: Kind = Kind.BARE) -> Label:
    """The label of a row or a column. `kind` is what its own header calls it."""
    name, seats = take_seats(" ".join(text[:_LONGEST].split()))
    plain = fold(name)
    if not name or field_of(name) or is_date(name):
        return Label()
    if _BUILDING.fullmatch(plain) and not _ROOM.search(name):
        kind = Kind.BUILDING if kind is not Kind.ROOM or len(plain.split()) < 3 else kind
    elif teacher := _TEACHER.match(name):
        kind = Kind.TEACHER
        name = teacher[1]
    elif kind is Kind.BARE and _ROOM.search(name):
        kind = Kind.ROOM
    elif kind is Kind.BARE and _COHORT.search(plain):
        kind = Kind.COHORT
    return Label(headings=(Heading(kind, name, seats),))


@lru_cache(maxsize=8192)
def read_title(text: str) -> Label:
    """What a tab's name or a line above a grid says, among other words."""
    if when := read_when(text):
        return Label(when)
    line, seats = take_seats(" ".join(text[:_LONGEST].split()))
    when = mentioned(line)
    room = _ROOM.search(line)
    if room and (room["rest"] or not field_of(room[0])):
        name = room["rest"] if room["colon"] else room[0]
        found = [Heading(Kind.ROOM, (name or line).strip(), seats)]
    else:
        # `M1 - 301` is one name.
        pieces = re.split(r" [-–|] |_", line) if len(line) > _LONGEST_CODE else [line]
        parts = (part for part in pieces if mentioned(part) == When())
        found = [
            heading._replace(seats=seats)
            for part in parts
            if not _EMPTY_WORDS.fullmatch(fold(part))
            for heading in read_heading(part.strip()).headings
        ]
    return Label(when, tuple(heading._replace(is_title=True) for heading in found))
