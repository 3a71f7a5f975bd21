"""Rows that the relaxation breaks: for classes that clash two by two, but at no one moment.

Three classes that meet Monday and Tuesday, Tuesday and Friday, and Friday and Monday can each
have half of one room.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import compress

from solver.polishing.formulation import Block, Formulation

_SLIGHT = 0.02


def overfull_cliques(model: Formulation, share: Sequence[float]) -> list[list[Block]]:
    """Blocks of which no two can have one room, and whose shares of some room exceed 1."""
    sharing: dict[int, dict[int, float]] = defaultdict(dict)
    for number, block in enumerate(model.blocks):
        shares = share[block.options.start : block.options.stop]
        for room, part in compress(zip(block.rooms, shares, strict=True), shares):
            if _SLIGHT < part < 1 - _SLIGHT and model.moments[number]:
                sharing[room][number] = part
    found: list[set[int]] = []
    for shares_of in sharing.values():
        largest_first = sorted(shares_of, key=lambda number: -shares_of[number])
        for first in largest_first:
            clique = _grown(model, [first], largest_first)
            overfull = sum(shares_of[number] for number in clique) > 1 + 2 * _SLIGHT
            if overfull and not any(known.issuperset(clique) for known in found):
                found.append(set(_grown(model, clique, range(len(model.blocks)))))
    return [[model.blocks[number] for number in sorted(clique)] for clique in found]


def _grown(model: Formulation, clique: list[int], others: Iterable[int]) -> list[int]:
    """The clique with each of the others, in turn, that clashes with all that it has by then."""
    moments = model.moments
    left = list(others)
    grown: list[int] = []
    while len(grown) < len(clique) or left:
        member = clique[len(grown)] if len(grown) < len(clique) else left[0]
        grown.append(member)
        left = [other for other in left if moments[other] & moments[member] and other != member]
    return grown
