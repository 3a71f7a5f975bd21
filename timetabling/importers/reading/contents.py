"""What a column's cells look like, whatever its header says. Judged on a sample."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import islice
from typing import Literal

from solver import InputError
from timetabling.notation import counted, frequency, sigaa
from timetabling.notation.cells import DATE, fold, read_date
from timetabling.notation.clocks import CLOCK, RANGE, read_range, read_time, with_dashes
from timetabling.notation.days import Conventions, initials_of, read_days

Look = Literal[
    "", "schedule", "range", "time", "day", "date", "dates", "term", "frequency", "meridiem",
    "number", "room", "code", "label", "words",
]  # fmt: skip
TIMED = frozenset({"schedule", "range", "time"})

UNDECIDED = re.compile(
    r"\W*(?:(?:horario |local |sala |aula )?(?:a|por) "
    r"(?:definir|combinar|confirmar|determinar|convenir|asignar|designar)"
    r"|tb[adc]|arr|to be (?:announced|arranged|determined|confirmed)|arranged|staff"
    r"|n/?[ad]|nan|null|none|indefinido|(?:nao|no) (?:definido|informado|asignado)"
    r"|ead|on-?line|en linea|virtual|remot[oa]|asincron[a-z]+|async[a-z]*"
    r"|(?:sem|sin) (?:horario(?: definido)?|asignar)|0?0:00(?::00)? ?- ?0?0:00(?::00)?)\W*"
    r"|[-?.\[\] ]+"
)
TERM = re.compile(
    r"(?:19|20)[0-9]{2}(?:[-./_ ]?(?:0?[0-4]|[1-9]0|i{1,3}|[abs][12]?))?|[12][-./](?:19|20)[0-9]{2}"
    r"|(?:fall|spring|summer|winter|autumn|otono|primavera|verano|verao) ?(?:19|20)?[0-9]{2}"
    r"|(?:19|20)[0-9]{2} ?(?:fall|spring|summer|winter|autumn)"
)
_ROOM = re.compile(
    r"(?:sala|lab|laboratorio|aula|salon|room|auditorio|anfiteatro|taller)(?![a-z]).{0,40}"
)
_CODE = re.compile(r"[a-z]{1,8}[-_. ]?[0-9]{2,}[-\w. ]{0,8}|[0-9]{2,}[-.]?[a-z][-\w]{0,8}")
_SAMPLE = 60


def sample(cells: Sequence[str]) -> list[str]:
    """Filled cells from all over the column, without those that say “to be announced”."""
    spread = filter(None, cells[:: max(1, len(cells) // _SAMPLE)])
    found = [*spread, *islice(filter(None, cells), _SAMPLE if len(cells) > 2 * _SAMPLE else 0)]
    return [cell[:300] for cell in found if not UNDECIDED.fullmatch(fold(cell[:300]))]


def look_of(cells: Sequence[str]) -> Look:
    """What most of the sampled cells look like, or ""."""
    initials = initials_of(cells)
    looks = Counter(look_of_cell(cell, initials) for cell in cells)
    if not looks:
        return ""
    look, count = looks.most_common(1)[0]
    # Sections A, B, F and M are not days.
    if look == "day" and count * 10 < len(cells) * 8:
        return "label"
    return look if count * 2 > len(cells) else ""


@lru_cache(maxsize=4096)
def look_of_cell(cell: str, initials: str = "en") -> Look:
    plain = fold(cell.replace("\n", "; "))
    if re.fullmatch("[0-9]+(?:[.,]0+)?", plain):
        return "number"
    if TERM.fullmatch(plain):
        return "term"
    if timed := _timed(plain, initials):
        return timed
    if plain in ("am", "pm", "a.m.", "p.m."):
        return "meridiem"
    if _days(plain, initials):
        return "day"
    if frequency.PHRASE.fullmatch(plain):
        return "frequency"
    if _ROOM.fullmatch(plain) and (re.search("[0-9]", plain) or len(plain) < 12):
        return "room"
    if _CODE.fullmatch(plain):
        return "code"
    return "words" if re.search("[a-z]{4}", plain) and len(plain) > 4 else "label"


def _timed(plain: str, initials: str) -> Look:
    if counted.TOKEN.search(plain) or re.match(r"[1-7]+[mtvn][1-7]+(?![-\w])", plain):
        return "schedule" if counted.TOKEN.search(plain) or sigaa.TOKEN.match(plain) else ""
    with suppress(InputError):
        read_date(plain, day_first=not re.match("[0-9]+/(?:1[3-9]|[23][0-9])/", plain))
        return "date"
    undated = re.sub(DATE, " ", plain)
    for match in RANGE.finditer(with_dashes(undated)):
        before = undated[: match.start()]
        named = _days(re.sub(r"\bdas\b", "", before), initials)
        if _is_range(match) and (named or re.search("[:h]|[ap]m|[0-9]{4}|[0-9][.]", match[0])):
            if named or _days(undated[match.end() :], initials):
                return "schedule"
            return "" if re.search("[a-z]{4}", before) else "range"
    if undated != plain and not re.search(CLOCK, undated):
        return "dates"
    with suppress(InputError):
        if re.search(f"{CLOCK}|[0-9] h|[ap]m", undated):
            read_time(undated.strip(" t").split(",")[0])
            return "time"
    return ""


def _is_range(match: re.Match[str]) -> bool:
    with suppress(InputError):
        return bool(read_range(*match.groups()))
    return False


def _days(plain: str, initials: str) -> bool:
    with suppress(InputError):
        return bool(read_days(plain, Conventions(initials=initials, dash_is_range=False)))
    return False


def numbers(cells: Sequence[str]) -> list[int]:
    return [
        int(match[1]) for cell in cells if (match := re.fullmatch(r"([0-9]+)(?:[.,]0+)?", cell))
    ]


def are_padded(cells: Sequence[str]) -> bool:
    """Whether they are numbers such as 001, which name something rather than count it."""
    widths = set(map(len, cells))
    return widths in ({2}, {3}) and all(map(str.isdigit, cells)) and min(cells)[0] == "0"


def are_ranges(cells: Sequence[str]) -> bool:
    """Also those of bare hours, `9 a 11`, which only a header can vouch for."""
    return sum(RANGE.fullmatch(fold(cell)) is not None for cell in cells) * 2 > len(cells)


def are_times(cells: Sequence[str], *, hours: bool = False) -> bool:
    """Whether numbers such as 700 and 1455, or with `hours` also 7 and 14, are clock times."""
    found = numbers(cells)
    packed = sum(600 <= number <= 2400 and number % 100 < 60 for number in found)
    whole = sum(6 <= number <= 24 for number in found) if hours else 0
    return max(packed, whole) * 10 > len(cells) * 9
