"""Sheets with a column for each weekday, which holds either its times or a tick."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress

from django.utils.translation import gettext as _

from solver import InputError
from solver.times import DAYS
from timetabling.importers.marks import is_blank, is_mark
from timetabling.notation.cells import fold
from timetabling.notation.days import Conventions, read_days

_SHIFT_AND_SLOTS = re.compile(r"(?<![a-z0-9:])(?=[mtvn][0-9])")


def day_of(text: str) -> int | None:
    """The one day that a header names. A repeated header has a number after it: `T (2)`."""
    with suppress(InputError):
        days = read_days(re.sub(r" \([0-9]+\)$", "", text[:40]), Conventions())
        return days[0] if len(days) == 1 else None
    return None


def find(values: Mapping[str, list[str]], *, ticks_only: bool) -> list[str]:
    days = {header: day for header in values if (day := day_of(header)) is not None}
    cells = ((day, cell) for header, day in days.items() for cell in set(values[header]))
    if len(days) < 2 or (ticks_only and not all(is_blank(c) or _ticks(d, c) for d, c in cells)):
        return []
    return list(days)


def days_of(headers: Iterable[str]) -> list[int]:
    days: list[int] = []
    for header in headers:
        if (day := day_of(header)) is None or day in days:
            cause = _("the header “%(header)s” must name a weekday that no other column names")
            raise InputError("", cause % {"header": header})
        days.append(day)
    return days


def _ticks(day: int, cell: str) -> bool:
    return is_mark(cell) or day_of(cell) == day


def ticked_days(cells: Iterable[tuple[int, str]]) -> str:
    """As a cell of days. What is no tick stays in quotes, to be refused there."""
    filled = ((day, cell) for day, cell in cells if not is_blank(cell))
    return ", ".join(DAYS[day] if _ticks(day, cell) else f"“{cell}”" for day, cell in filled)


def schedule(cells: Iterable[tuple[int, str]]) -> str:
    """As a cell of days and times. Under a weekday, a SIGAA code may lack its day: `M12`."""
    parts = []
    for day, cell in cells:
        for text in () if is_blank(cell) else re.split("[;\n]", cell):
            coded = _SHIFT_AND_SLOTS.sub(str((day + 1) % 7 + 1), fold(text))
            if text.strip():
                parts.append(f"{DAYS[day]} {text.strip()}" if coded == fold(text) else coded)
    return "; ".join(parts)
