"""A 0/1 program: each item takes one option, and each row limits a weighted sum of options."""

from typing import NamedTuple

from solver.kernels import Ints


class Program(NamedTuple):
    items: Ints
    rows: Ints
    options_from: Ints
    # By option.
    cost: Ints
    entries_from: Ints
    # By entry.
    row: Ints
    factor: Ints
    # By row. Its sum is at most the limit, or equal to it if the row is exact.
    limit: Ints
    exact: Ints


class Draft(NamedTuple):
    """A program's entries in any order."""

    program: Program
    option: Ints
    row: Ints
    factor: Ints


def arrange(d: Draft, entries: int) -> int:
    """Sort the entries by option, and add up those of one option in one row."""
    p = d.program
    options = p.options_from[p.items[0]]
    for entry in range(entries):
        p.entries_from[d.option[entry]] += 1
    for option in range(options):
        p.entries_from[option + 1] += p.entries_from[option]
    for entry in range(entries):
        p.entries_from[d.option[entry]] -= 1
        at = p.entries_from[d.option[entry]]
        p.row[at], p.factor[at] = d.row[entry], d.factor[entry]
    kept = 0
    for option in range(options):
        first, last = p.entries_from[option], p.entries_from[option + 1]
        p.entries_from[option] = kept
        for entry in range(first, last):
            at = p.entries_from[option]
            while at < kept and p.row[at] != p.row[entry]:
                at += 1
            if at < kept:
                p.factor[at] += p.factor[entry]
            else:
                p.row[at], p.factor[at] = p.row[entry], p.factor[entry]
                kept += 1
    p.entries_from[options] = kept
    return kept
