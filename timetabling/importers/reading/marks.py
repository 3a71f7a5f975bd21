"""Cells that say yes or no."""

import re
from collections.abc import Iterable

from timetabling.notation.cells import fold

YES = frozenset({"x", "x+", "✓", "✔", "sim", "s", "si", "yes", "y", "true", "verdadeiro"})
NO = frozenset({"", "-", "0", "0.0", "0.00", "n", "nao", "no", "false", "falso"})
_UNKNOWN = frozenset({"", "-", "?", "n/a", "n/d", "sem registro", "nao informado", "unknown"})
CANCELLED = re.compile(
    r"\W*(?:(?:turma|disciplina|aula|oferta|class|section|course|grupo|seccion|curso) )?"
    r"(?:cancelad[ao]|cancell?ed|excluid[ao]|anulad[ao])\W*"
)


def is_mark(cell: str) -> bool:
    """Whether a cell ticks its column. A small number says how many of a feature there are."""
    return fold(cell) in YES or re.fullmatch(r"[1-9](?:\.0+)?", cell) is not None


def are_answers(cells: Iterable[str]) -> bool:
    """Whether a column says only yes and no, and both."""
    said = set(map(fold, set(cells))) - {""}
    return said <= YES | NO and bool(said & YES and said & NO)


def is_unknown(cell: str) -> bool:
    """Whether a cell that should hold a number says that nobody knows it."""
    return fold(cell) in _UNKNOWN


def is_blank(cell: str) -> bool:
    return fold(cell) in NO
