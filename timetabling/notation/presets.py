"""The slot tables that give SIGAA codes their clock times."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.model.problem import Slot
from solver.model.times import Period, clock

LONGEST_CODE = 8


class NamedSlot(NamedTuple):
    code: str
    start: int
    end: int


def _shift(letter: str, length: int, *starts: int) -> tuple[NamedSlot, ...]:
    """`starts` are written as the clock shows them: 755 is 07:55."""
    times = (start // 100 * 60 + start % 100 for start in starts)
    return tuple(NamedSlot(f"{letter}{n}", time, time + length) for n, time in enumerate(times, 1))


PRESETS: dict[str, tuple[NamedSlot, ...]] = {
    "ufba": _shift("M", 55, 700, 755, 850, 945, 1040, 1135)
    + _shift("T", 55, 1300, 1355, 1450, 1545, 1640, 1735)
    + _shift("N", 55, 1830, 1925, 2020, 2115),
    "unb": _shift("M", 55, 800, 855, 1000, 1055, 1200)
    + _shift("T", 55, 1255, 1400, 1455, 1600, 1655, 1800, 1855)
    + _shift("N", 50, 1900, 1950, 2050, 2140),
    "ufrn": _shift("M", 50, 700, 750, 855, 945, 1050, 1140)
    + _shift("T", 50, 1300, 1350, 1455, 1545, 1650, 1740)
    + _shift("N", 50, 1845, 1935, 2035, 2125),
}


def university(preset: str) -> str:
    return "UnB" if preset == "unb" else preset.upper()


def sample(preset: str) -> str:
    """When each shift begins, by which people know their own table."""
    firsts = (slot for slot in PRESETS[preset] if slot.code[1:] == "1")
    return ", ".join(f"{slot.code} {clock(slot.start)}" for slot in firsts)


def grid(named_slots: Sequence[NamedSlot], meetings: Iterable[Period] = ()) -> tuple[Slot, ...]:
    """Slots that do not overlap and that every one of `meetings` fits.

    A slot is split wherever another slot or a meeting starts or ends inside it, and a break
    becomes a slot where a meeting starts or ends in it. No named slots give no grid.
    """
    if not named_slots:
        return ()
    spans = {(span.start, span.end) for span in meetings}
    starts, ends = {start for start, _ in spans}, {end for _, end in spans}
    cuts = starts | ends | {time for slot in named_slots for time in (slot.start, slot.end)}
    return tuple(
        Slot(start, end)
        for start, end in pairwise(sorted(cuts))
        if start in starts
        or end in ends
        or any(slot.start <= start and end <= slot.end for slot in named_slots)
    )
