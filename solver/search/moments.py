"""Moments: sets of times of which any two clash. A room at a moment is a cell of the market."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from solver.demands import When, members, telling_weeks, week_families


def moments_of(uses: Counter[When], objective: str) -> list[tuple[list[When], int]]:
    """Each moment with its weight: the least that a pair of lessons in it loses by that."""
    days = defaultdict(list)
    for when in uses:
        days[when.day].append(when)
    found = []
    for whens in days.values():
        weights = _largest(whens) if objective == "lessons" else _by_slot(whens, uses)
        found += [([whens[n] for n in members(bits)], weight) for bits, weight in weights.items()]
    return found


def _slots(whens: Sequence[When]) -> Iterator[int]:
    """For each slot, the times that cover it."""
    covering: dict[int, int] = defaultdict(int)
    for number, when in enumerate(whens):
        for slot in range(when.start, when.end):
            covering[slot] |= 1 << number
    return iter(covering.values())


def _by_pattern(whens: Sequence[When]) -> dict[int, int]:
    patterns: dict[int, int] = defaultdict(int)
    for number, when in enumerate(whens):
        patterns[when.weeks] |= 1 << number
    return patterns


def _largest(whens: Sequence[When]) -> dict[int, int]:
    """Where no clash is allowed, a moment within another says nothing new."""
    patterns = _by_pattern(whens)
    weeks = [
        sum(bits for pattern, bits in patterns.items() if pattern & week)
        for week in telling_weeks(patterns.keys())
    ]
    every = {slot & week for slot in set(_slots(whens)) for week in weeks}
    kept: dict[int, int] = {}
    for bits in sorted(every, key=lambda bits: (-bits.bit_count(), bits)):
        if all(bits & ~other for other in kept):
            kept[bits] = 1
    return kept


def _by_slot(whens: Sequence[When], uses: Counter[When]) -> dict[int, int]:
    """No pair is in two moments of one slot, so with weeks some conflicts may go uncounted."""
    patterns = _by_pattern(whens)
    weights: Counter[int] = Counter()
    for slot, count in Counter(_slots(whens)).items():
        present: Counter[int] = Counter()
        for number in members(slot):
            present[whens[number].weeks] += uses[whens[number]]
        for family in week_families(present):
            weights[slot & sum(patterns[pattern] for pattern in family)] += count
    return weights
