"""Moments: sets of times of which any two clash. A room at a moment is a cell of the model."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from solver.state.demands import When, members, telling_weeks


class Stretch(NamedTuple):
    """Slots that the same times cover, with one moment for each kind of week.

    A pair of lessons in any of its moments loses at least `weight` by that.
    """

    moments: list[list[When]]
    weight: int


def stretches_of(times: Iterable[When], objective: str) -> list[Stretch]:
    days = defaultdict(list)
    for when in dict.fromkeys(times):
        days[when.day].append(when)
    found = []
    for whens in days.values():
        weights = _by_slot(whens)
        if objective == "lessons":
            weights = {(bits,): 1 for bits in _largest({b for moments in weights for b in moments})}
        for moments, weight in weights.items():
            found.append(Stretch([[whens[n] for n in members(bits)] for bits in moments], weight))
    return found


def _by_slot(whens: Sequence[When]) -> dict[tuple[int, ...], int]:
    """Each stretch's moments, as one bit for each of the times, and its number of slots."""
    covering: dict[int, int] = defaultdict(int)
    patterns: dict[int, int] = defaultdict(int)
    for number, when in enumerate(whens):
        patterns[when.weeks] |= 1 << number
        for slot in range(when.start, when.end):
            covering[slot] |= 1 << number
    weights = {}
    for times, slots in Counter(covering.values()).items():
        cliques = _cliques(frozenset(weeks for weeks, bits in patterns.items() if bits & times))
        weights[tuple(times & sum(map(patterns.__getitem__, each)) for each in cliques)] = slots
    return weights


@lru_cache(1024)
def _cliques(patterns: frozenset[int]) -> list[tuple[int, ...]]:
    """The patterns that hold each week, with any others that meet all of those."""
    found = set()
    for week in telling_weeks(patterns):
        clique = [pattern for pattern in patterns if pattern & week]
        for pattern in sorted(patterns.difference(clique)):
            if all(pattern & other for other in clique):
                clique.append(pattern)
        found.add(tuple(sorted(clique)))
    return sorted(found)


def _largest(moments: set[int]) -> list[int]:
    """Where no clash is allowed at all, a moment within another says nothing new."""
    kept: list[int] = []
    for bits in sorted(moments, key=lambda bits: (-bits.bit_count(), bits)):
        if all(bits & ~other for other in kept):
            kept.append(bits)
    return kept
