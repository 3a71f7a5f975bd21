"""Sheets with a column for each weekday, which holds either its times or a tick."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.times import DAYS
from timetabling.importers.reading.marks import is_blank, is_mark
from timetabling.notation import sigaa
from timetabling.notation.cells import fold
from timetabling.notation.clocks import RANGE
from timetabling.notation.days import Conventions, initials_of, read_days

_SHIFT_AND_SLOTS = re.compile(r"(?<![a-z0-9:])(?=[mtvn][0-9])")


@lru_cache(maxsize=4096)
def day_of(text: str, initials: str = "en") -> int | None:
    """The one day that a header names. A repeated header has a number after it: `T (2)`."""
    with suppress(InputError):
        days = read_days(re.sub(r" \([0-9]+\)$", "", text[:40]), Conventions(initials=initials))
        return days[0] if len(days) == 1 else None
    return None


def find(values: Mapping[str, list[str]], *, ticks_only: bool) -> list[str]:
    initials = initials_of(header for header in values if len(header) == 1)
    days = {header: day for header in values if (day := day_of(header, initials)) is not None}
    cells = ((day, cell) for header, day in days.items() for cell in set(values[header]))
    if len(days) < 2 or (ticks_only and not all(is_blank(c) or _ticks(d, c) for d, c in cells)):
        return []
    return list(days)


def days_of(headers: Sequence[str]) -> list[int]:
    days: list[int] = []
    initials = initials_of(headers)
    for header in headers:
        if (day := day_of(header, initials)) is None or day in days:
            cause = _("the header “%(header)s” must name a weekday that no other column names")
            raise InputError("", cause % {"header": header})
        days.append(day)
    return days


def _ticks(day: int, cell: str) -> bool:
    return is_mark(cell) or day in (day_of(cell), day_of(cell, "es"))


def ticked_day(day: int, cell: str) -> str:
    """The cell as a column of days would have it."""
    if not _ticks(day, cell):
        raise InputError("", _("expected an X or an empty cell"))
    return DAYS[day]


def schedule(day: int, cell: str) -> str:
    """The cell as a column of days and times would have it."""
    return "; ".join(_on(day, text.strip()) for text in re.split("[;\n]", cell) if text.strip())


def _on(day: int, text: str) -> str:
    plain = fold(text)
    # Under a weekday, a SIGAA code may lack its day: M12.
    if _SHIFT_AND_SLOTS.match(plain):
        return _SHIFT_AND_SLOTS.sub(str((day + 1) % 7 + 1), plain).upper()
    if sigaa.TOKEN.match(plain):
        return text
    # A word before the time could be another day.
    if not RANGE.match(re.sub("^(?:das|de|from) ", "", plain)):
        raise InputError("", _("expected times such as 08:00-10:00 or M12"))
    return f"{DAYS[day]} {text}"
