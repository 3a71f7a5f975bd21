"""Sheets with a column for each weekday, which holds either its times or a tick."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.times import DAYS
from timetabling.importers.files.tables import SheetRow
from timetabling.importers.reading.contents import TIMED, UNDECIDED, look_of, sample
from timetabling.importers.reading.marks import is_blank, is_mark
from timetabling.notation import sigaa
from timetabling.notation.cells import fold
from timetabling.notation.clocks import RANGE, with_dashes
from timetabling.notation.days import Conventions, initials_of, read_days

_SHIFT_AND_SLOTS = re.compile(r"(?<![a-z0-9:])(?=[mtvn][0-9])")

_REPEAT = re.compile(r" \([0-9]+\)$")
_WEEK_OF_INITIALS = re.compile("stqqs(?:sd?)?|lmmjv(?:sd?)?|mtwtf(?:ss?)?")


@lru_cache(maxsize=4096)
def day_of(text: str, initials: str = "en") -> int | None:
    """The one day that a header names. A repeated header has a number after it: `T (2)`."""
    with suppress(InputError):
        days = read_days(_REPEAT.sub("", text[:40]), Conventions(initials=initials))
        return days[0] if len(days) == 1 and not text.startswith("(") else None
    return None


def _by_position(headers: Sequence[str]) -> dict[str, int]:
    """Initials that repeat, as in S T Q Q S, are told apart by their order."""
    letters = [fold(_REPEAT.sub("", header)) for header in headers]
    run = "".join(letter if len(letter) == 1 else " " for letter in letters)
    match = _WEEK_OF_INITIALS.search(run)
    return {h: day for day, h in enumerate(headers[match.start() : match.end()])} if match else {}


def named_days(headers: Sequence[str]) -> dict[str, int]:
    initials = initials_of(header for header in headers if len(header) == 1)
    days = {header: day for header in headers if (day := day_of(header, initials)) is not None}
    return _by_position(headers) or days


def find(values: Mapping[str, list[str]], *, timed: bool) -> list[str]:
    """Beside a column of times, those that hold times of their own are something else."""
    days = named_days(list(values))
    looks = (look_of(sample(values[header])) for header in days)
    return [] if len(days) < 2 or (timed and not TIMED.isdisjoint(looks)) else list(days)


def days_of(headers: Sequence[str]) -> list[int]:
    named = named_days(headers)
    days: list[int] = []
    for header in headers:
        if (day := named.get(header)) is None or day in days:
            cause = _("the header “%(header)s” must name a weekday that no other column names")
            raise InputError("", cause % {"header": header})
        days.append(day)
    return days


def _ticks(day: int, header: str, cell: str) -> bool:
    repeats_header = fold(cell) == fold(_REPEAT.sub("", header))
    return is_mark(cell) or repeats_header or day in (day_of(cell), day_of(cell, "es"))


class Gathered(NamedTuple):
    """By row number, the cells as one column of days, or of days and times, would have them."""

    times: dict[int, str]
    rooms: dict[int, str]
    # The index of a cell that cannot be read, and why.
    faults: dict[int, tuple[int, str]]


def gather(
    days: Mapping[int, int],
    headers: Sequence[str],
    rows: Sequence[SheetRow],
    *,
    timed: bool,
    rooms: Mapping[int, int],
) -> Gathered:
    """`days` and the columns of their `rooms` go by column.

    Beside a column of times, a cell is a tick or the day's room.
    """
    found = Gathered({}, {}, {})
    for row in rows:
        filled = {i: row.cells[i] for i in days if not _is_free(row.cells[i], timed=timed)}
        parts = []
        for index, cell in filled.items():
            try:
                parts.append(DAYS[days[index]] if timed else _schedule(days[index], cell))
            except InputError as error:
                found.faults.setdefault(row.number, (index, error.cause))
        found.times[row.number] = "; ".join(parts)
        if rooms:
            held = (row.cells[rooms[index]] for index in filled)
            found.rooms[row.number] = "; ".join(held).strip() if filled else ""
        elif timed:
            named = (cell for i, cell in filled.items() if not _ticks(days[i], headers[i], cell))
            found.rooms[row.number] = "; ".join(named)
    ticks = sum(bool(found.times[number]) and not cell for number, cell in found.rooms.items())
    if rooms or ticks < sum(map(bool, found.rooms.values())):
        return found
    for row in (row for row in rows if found.rooms.get(row.number)):
        odd = (i for i in days if row.cells[i] and row.cells[i] in found.rooms[row.number])
        found.faults[row.number] = next(odd), _("expected an X or an empty cell")
    return found._replace(rooms={})


def _is_free(cell: str, *, timed: bool) -> bool:
    """Beside times, a room still to be announced does tick its day."""
    undecided = fold(cell) in ("null", "nan") if timed else UNDECIDED.fullmatch(fold(cell))
    return is_blank(cell) or bool(undecided)


def _schedule(day: int, cell: str) -> str:
    # A line with no time says where the one above is held.
    cell = re.sub(r"\n(?![0-9]|[MTVN][0-9]+\b)", " ", cell)
    return "; ".join(_on(day, text.strip()) for text in re.split("[;\n]", cell) if text.strip())


def _on(day: int, text: str) -> str:
    plain = fold(text)
    # Under a weekday, a SIGAA code may lack its day: M12.
    if _SHIFT_AND_SLOTS.match(plain):
        return _SHIFT_AND_SLOTS.sub(str((day + 1) % 7 + 1), plain).upper()
    if sigaa.TOKEN.match(plain):
        return text
    # A word before the time could be another day.
    if not RANGE.match(with_dashes(re.sub("^(?:das|de|from) ", "", plain))):
        raise InputError("", _("expected times such as 08:00-10:00 or M12"))
    return f"{DAYS[day]} {text if RANGE.search(plain) else with_dashes(plain)}"
