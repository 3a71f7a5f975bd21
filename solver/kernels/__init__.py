"""The inner loops, as plain Python that `solver.native` can also run as machine code.

A kernel takes a named tuple of arrays and a whole number, and returns a whole number. Compiled,
the arrays are bare pointers: a kernel never allocates, asks for a length, slices or counts from
the end, and keeps its numbers within 64 bits. A single number is an array of one.
"""

from array import array
from collections.abc import Iterable, MutableSequence

Ints = MutableSequence[int]
Floats = MutableSequence[float]

NONE = -1
HUGE = 1 << 62


def ints(values: Iterable[int]) -> Ints:
    return array("q", values)


def filled(count: int, value: int = 0) -> Ints:
    return array("q", [value]) * count


def floats(count: int) -> Floats:
    return array("d", [0.0]) * count


def new_dice(seed: int) -> Ints:
    return ints([(seed * 2654435761 + 40503) % 0xFFFFFFFF + 1])


def roll(dice: Ints, sides: int) -> int:
    """From 0 to `sides` - 1, by a 32-bit xorshift, which gives the same in both ways to run."""
    bits = dice[0]
    bits ^= bits << 13 & 0xFFFFFFFF
    bits ^= bits >> 17
    bits ^= bits << 5 & 0xFFFFFFFF
    dice[0] = bits
    return bits * sides >> 32
