"""Cells that say yes or no."""

import re

from timetabling.notation.cells import fold

YES = frozenset({"x", "x+", "✓", "✔", "sim", "s", "si", "yes", "y", "true", "verdadeiro"})
NO = frozenset({"", "-", "0", "n", "nao", "no", "false", "falso"})


def is_mark(cell: str) -> bool:
    """Whether a cell ticks its column. A small number says how many of a feature there are."""
    return fold(cell) in YES or re.fullmatch("[1-9]", cell) is not None


def is_blank(cell: str) -> bool:
    return fold(cell) in NO
