"""A week's periods as cells to paint. Whatever a stroke does not cover stays to the minute."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence

from solver.model.times import Period
from timetabling.notation.presets import NamedSlot
from timetabling.notation.spans import Weeks, merged

# One bit for each minute of a day, by day and weeks.
_Masks = dict[tuple[int, Weeks], int]

_HOURS = tuple(NamedSlot("", hour * 60, hour * 60 + 60) for hour in range(7, 23))
_LONGEST_BREAK = 20


def rows(slots: Sequence[NamedSlot]) -> Sequence[NamedSlot]:
    return slots or _HOURS


def _bits(start: int, end: int) -> int:
    return (1 << end) - (1 << start) if start < end else 0


def _masks(periods: Iterable[Period]) -> _Masks:
    masks: _Masks = defaultdict(int)
    for period in periods:
        masks[period.day, period.weeks] |= _bits(period.start, period.end)
    return masks


def _periods(masks: _Masks) -> tuple[Period, ...]:
    return merged(
        Period(day, *run.span(), weeks)
        for (day, weeks), mask in masks.items()
        for run in re.finditer("1+", f"{mask:b}"[::-1])
    )


def state(periods: Iterable[Period], day: int, slot: NamedSlot) -> str:
    """As `aria-checked` has it: "mixed" is part of the slot, or only some weeks."""
    masks, cell = _masks(p for p in periods if p.day == day), _bits(slot.start, slot.end)
    if masks[day, None] & cell == cell:
        return "true"
    return "mixed" if any(mask & cell for mask in masks.values()) else "false"


def _runs_on(slot: NamedSlot, following: NamedSlot) -> bool:
    if slot.code and following.code:
        return slot.code[0] == following.code[0]
    return following.start - slot.end <= _LONGEST_BREAK


def paint(
    periods: Iterable[Period],
    slots: Sequence[NamedSlot],
    cells: Iterable[tuple[int, int]],
    *,
    on: bool,
) -> tuple[Period, ...]:
    """Fill or clear cells (day, index of the slot). Periods of some weeks only are left alone."""
    masks = _masks(periods)
    for day, index in cells:
        slot, mask = slots[index], masks[day, None]
        stroke = _bits(slot.start, slot.end)
        # The break between two slots goes with them, so that they make one meeting.
        if index and _runs_on(before := slots[index - 1], slot):
            stroke |= _bits(before.end, slot.start) if mask >> (before.end - 1) & 1 else 0
        if index + 1 < len(slots) and _runs_on(slot, after := slots[index + 1]):
            stroke |= _bits(slot.end, after.start) if mask >> after.start & 1 else 0
        masks[day, None] = mask | stroke if on else mask & ~stroke
    return _periods(masks)


def combine(
    base: Iterable[Period], mine: Iterable[Period], theirs: Iterable[Period]
) -> tuple[Period, ...]:
    """Their periods, with what I added to the base and without what I took from it."""
    old, new, masks = _masks(base), _masks(mine), _masks(theirs)
    for key in {*old, *new}:
        masks[key] = masks[key] & ~(old[key] & ~new[key]) | new[key] & ~old[key]
    return _periods(masks)
