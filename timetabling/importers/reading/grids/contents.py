"""What a cell of a grid says about the classes in it."""

import re
from functools import lru_cache
from typing import NamedTuple

from timetabling.importers.reading.grids.headings import ROOM_WORD, TEACHER_WORD
from timetabling.importers.reading.grids.when import clock_range
from timetabling.notation.cells import fold
from timetabling.notation.clocks import RANGE

_LONGEST = 1000
_FREE = re.compile(
    r"(?:(?:sala|aula|horario)?(?:livre|libre|vag[ao]|vazi[ao]|vaci[ao]|disponivel|disponible)"
    r"|free|available|vacant|janela|semaula|nan|none|null|0|x{2,}"
    r"|(?:horariode|horade)?(?:intervalo|recreio|recreo|receso|descanso|almoco|almuerzo|comida"
    r"|jantar?|lanche|lunch|break|pausa)(?:\w{0,3}(?:almoco|jantar))?[0-9h]*(?:min\w*)?)?"
)
_DITTO = frozenset({'"', "''", "〃", "idem", "↓"})
_CODE = re.compile(
    rf"(?<![\w.])(?!(?i:{ROOM_WORD}|turma|grupo|bloco)(?![^\W\d]))"
    r"(?:[A-Z]{2,6}(?:[0-9]{2,7}|[ -][0-9]{3,5})[A-Z]?|[A-Z][0-9]{4,5}"
    r"|(?!20[0-9]{2}\b)[0-9]{4,8})(?![\w:]|\.[0-9])"
)
_SECTION = re.compile(
    r"\b(?:(?i:turma|grupo|group|se[cç]+(?:i[oó]n|[aã]o|tion)|comisi[oó]n|paralelo)[:. ]+"
    r"([A-Z]?[0-9]{1,3}[A-Z]?|[A-Z]{1,2})|([TPG]P?[0-9]{1,2}[A-Z]?))\b"
)
_SHORT = re.compile(r"[0-9]?[A-Z]{0,2}[0-9]{0,2}")
_TEACHER = re.compile(rf"(?i)(?<!\w){TEACHER_WORD} ?([^\W\d](?:(?! [-–|] )[^\n()\[\]])*)")
_ROOM = re.compile(
    rf"(?im)\b{ROOM_WORD}: ?(?P<named>[^\n()]+)"
    rf"|\b{ROOM_WORD}[._]? ?(?:n[º°.] ?)?(?:[a-z]{{1,3}}[ .-]?)?[0-9][\w./-]*"
    r"|(?<= )\[(?P<bracketed>[^\[\]\n]{1,30})\]$"
    r"|^(?:sala|sal[oó]n|audit[oó]rio|anfiteatro)\b[^\n]*"
)
_ROOM_LINE = re.compile(rf"(?i)(?:[a-z]{{0,4}}[ .-]?[0-9][\w./-]{{0,7}}|{ROOM_WORD}\b.{{0,30}})")
_STUDENTS = re.compile(r"(?i)\b([0-9]{1,4}) ?(?:alunos|alumnos|estudi?antes|students|vagas)\b")
_TIMES = re.compile(RANGE.pattern.replace("(?:as|", "(?:[aà]s|").replace("--?", "--?|–"), re.I)
_PERSON = re.compile(r"[^\W\d][^\d:()\[\]]{2,60}")
_JOINER = r"(?:d[aeo]s?|del|e|y|en|em|a|à|para|of|and|to|la)"
_RUNS_ON = re.compile(rf"(?i)(?:^|\s){_JOINER}\n|\n(?:{_JOINER}\s|[IVX]+$)|[,-]\n")
_NAME_LABEL = re.compile(r"(?im)^(?:disciplina|mat[eé]ria|asignatura|c[oó]digo|course|subject): ?")
_EDGES = " -–—|/:;,"


class Content(NamedTuple):
    code: str = ""
    section: str = ""
    name: str = ""
    teachers: tuple[str, ...] = ()
    room: str = ""
    students: int | None = None
    # Its own start and end, which go before those of its slot.
    times: tuple[int, int] | None = None


def squeezed(text: str) -> str:
    """Cells are typed one by one, so the spaces and dots of one name vary."""
    return re.sub(r"[\W_]", "", fold(text))


def is_free(text: str) -> bool:
    return not is_ditto(text) and _FREE.fullmatch(squeezed(text[:100])) is not None


def is_ditto(text: str) -> bool:
    return fold(text) in _DITTO


def is_detail(text: str) -> bool:
    """Whether the cell has only the teacher or the room of the class beside it."""
    return _TEACHER.fullmatch(text) is not None or _ROOM.fullmatch(text) is not None


@lru_cache(maxsize=8192)
def read_contents(text: str, *, with_room: bool) -> tuple[Content, ...]:
    """Each line that begins with another code, after the lines of the one before, is a class."""
    plain = _NAME_LABEL.sub("", text[:_LONGEST])
    # A program may have written the cell as its list: ['MAT101', 'B2'].
    listed = re.findall("'([^']*)'", plain) if plain.startswith("['") else []
    lines = [line for line in listed or plain.split("\n") if not is_free(line)]
    parts: list[list[str]] = []
    for line in lines:
        if not parts or (_begins_class(line) and _begins_class(parts[-1][0], parts[-1][1:])):
            parts.append([])
        parts[-1].append(line)
    if with_room and len(lines) == 1:
        parts = _side_by_side(lines[0]) or parts
    return tuple(_read("\n".join(part), with_room=with_room) for part in parts or [[text]])


def _side_by_side(line: str) -> list[list[str]]:
    """`Química Lab 2 / Biologia Lab 3` is two classes, since each has a name and a room."""
    pieces = line.split(" / ")
    whole = all(_ROOM.search(piece) and not is_detail(piece) for piece in pieces)
    return [[piece] for piece in pieces] if whole else []


def _begins_class(line: str, more: list[str] | None = None) -> bool:
    """A code alone on its line may be a room, or the other code of a joint class."""
    code = _CODE.match(line)
    return code is not None and bool(more or line[code.end() :].strip(_EDGES))


def _read(text: str, *, with_room: bool) -> Content:
    found = Content()
    rest = text
    for match in _TIMES.finditer(rest):
        plain = RANGE.fullmatch(fold(match[0]))
        if plain and re.search("[:h]", plain[0]) and (times := clock_range(plain)):
            found = found._replace(times=times)
            rest = rest.replace(match[0], " ")
            break
    if students := _STUDENTS.search(rest):
        found = found._replace(students=int(students[1]))
        rest = rest.replace(students[0], " ")
    if with_room and (room := _ROOM.search(rest)):
        found = found._replace(room=(room["named"] or room["bracketed"] or room[0]).strip(_EDGES))
        rest = rest.replace(room[0], " ")
    teachers = [name for names in _TEACHER.findall(rest) for name in _names(names)]
    found, rest = _identity(found, _TEACHER.sub(" ", rest))
    lines = [line for line in map(_trimmed, rest.split("\n")) if line]
    last = text.rpartition("\n")[2].strip(_EDGES)
    # Under a lone code, “Laboratório de Química” is as likely the name.
    under_name = len(lines) > 1 or (bool(found.code) and last[-1:].isdigit())
    unnamed = with_room and not found.room and lines[-1:] == [last]
    if unnamed and under_name and _ROOM_LINE.fullmatch(last):
        found = found._replace(room=lines.pop())
    if not teachers and len(lines) > 1 and _is_person(lines[-2], lines[-1]):
        teachers = _names(lines.pop())
    name = " ".join(lines)
    if not name and not found.code:
        name = " / ".join(teachers) or " ".join(text.split())
    return found._replace(name=name, teachers=tuple(teachers))


def _identity(found: Content, text: str) -> tuple[Content, str]:
    """The code and the section, and the text without them."""
    if code := _CODE.search(text):
        found = found._replace(code=code[0])
        before = text[: code.start()]
        tail, newline, below = text[code.end() :].partition("\n")
        # `OLI 220 T2`: a few letters that end the code's line.
        short = tail.strip(_EDGES + "()")
        if short and _SHORT.fullmatch(short):
            return found._replace(section=short), before + newline + below
        text = f"{before} {tail}{newline}{below}"
    if (section := _SECTION.search(text)) and _trimmed(text.replace(section[0], " ")) + found.code:
        found = found._replace(section=section[1] or section[2])
        text = text[: section.start()] + text[section.end() :]
    return found, text


def _trimmed(line: str) -> str:
    return " ".join(re.sub(r"[(\[][ ,;/-]*[)\]]", " ", line).split()).strip(_EDGES)


def _names(text: str) -> list[str]:
    names = (name.strip(_EDGES) for name in re.split("[/;&]| [ey] (?=[A-Z])", text))
    return [name for name in names if name]


def _is_person(above: str, line: str) -> bool:
    """A line under the name is its teacher, unless the name plainly runs on into it."""
    runs_on = _RUNS_ON.search(f"{above}\n{line}")
    return _PERSON.fullmatch(line) is not None and line[0].isupper() and not runs_on
