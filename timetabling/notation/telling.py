"""Which words of a name tell it from the others, and so must stay when it is cut short."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

# A word, with the marks before it.
_WORD = re.compile(r"[\W_]*[^\W_]+|[\W_]+")


class Piece(NamedTuple):
    text: str
    telling: bool


def pieces(names: Iterable[str]) -> Mapping[str, list[Piece]]:
    """A word is telling if another name is the same up to it, and differs there."""
    return _pieces(tuple(names))


@lru_cache(maxsize=32)
def _pieces(names: tuple[str, ...]) -> Mapping[str, list[Piece]]:
    """A grid asks about the same rooms every time that it is drawn."""
    words = {name: tuple(_WORD.findall(name)) for name in names}
    following = defaultdict(set)
    for each in words.values():
        for index in range(len(each) + 1):
            following[each[:index]].add(each[index : index + 1])

    def cut(each: tuple[str, ...]) -> list[Piece]:
        marked = ((word, len(following[each[:i]]) > 1) for i, word in enumerate(each))
        found: list[Piece] = []
        for telling, run in groupby(marked, key=itemgetter(1)):
            texts = [word for word, _telling in run]
            found += (Piece(x, telling) for x in (texts if telling else ["".join(texts)]))
        return found

    return {name: cut(each) for name, each in words.items()}


def without_building(name: str, building: str) -> str:
    """“Chapin 101” in Chapin is 101. Any other name stays whole."""
    rest = re.fullmatch(rf"{re.escape(building)}[\s,:/–-]+(\w.*)", name, re.I) if building else None
    return rest[1] if rest else name
