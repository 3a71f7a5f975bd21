"""Which of a term's classes each class of a sheet is, when several share a course code."""

import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from itertools import product

from solver.model.problem import Class
from timetabling.importers.files.tables import distinct
from timetabling.notation.cells import fold

_NUMBER = re.compile(r" \([0-9]+\)$")
# Comparing every pair takes quadratic time; past this many, the rest pair off in order.
_MOST_PAIRS = 250_000


def ids_in_term(
    read: Sequence[Class], codes: Mapping[str, str], stored: Sequence[Class]
) -> dict[str, str]:
    """The id that each class is to have: that of the stored class most like it, or a free one.

    The number in `MAT1 (2)` is the importer's, so it says nothing of which class that is.
    """
    families: dict[str, list[Class]] = defaultdict(list)
    for klass in read:
        families[fold(codes.get(klass.id, klass.id))].append(klass)
    candidates: dict[str, list[Class]] = defaultdict(list)
    for klass in stored:
        name = fold(klass.id)
        candidates[name if name in families else _NUMBER.sub("", name)].append(klass)
    ids: dict[str, str] = {}
    for name, family in families.items():
        ids |= _paired(family, candidates[name])
    taken = {klass.id for klass in stored}
    unpaired = [klass.id for klass in read if klass.id not in ids]
    ids |= {name: name for name in unpaired if name not in taken}
    taken.update(unpaired)
    numbers: dict[str, int] = defaultdict(lambda: 1)
    for name in unpaired:
        if name not in ids:
            code = codes.get(name, name)
            numbers[code] += 1
            ids[name] = distinct(code, taken, numbers[code])
            taken.add(ids[name])
    return ids


def _paired(read: list[Class], stored: list[Class]) -> dict[str, str]:
    if len(read) == len(stored) == 1:
        return {read[0].id: stored[0].id}
    traits = [{klass.id: _traits(klass) for klass in side} for side in (read, stored)]
    new, old = traits
    ids = {name: name for name in new if new[name] == old.get(name)}
    twins = {found: name for name, found in old.items() if name not in ids}
    ids |= {n: twins.pop(new[n]) for n in new if n not in ids and new[n] in twins}
    taken = set(ids.values())
    left, right = [n for n in new if n not in ids], [o for o in old if o not in taken]
    if len(left) * len(right) > _MOST_PAIRS:
        return ids | dict(zip(left, right, strict=False))

    def likeness(pair: tuple[str, str]) -> tuple[float, bool]:
        one, other = new[pair[0]], old[pair[1]]
        return len(one & other) / len(one | other), pair[0] == pair[1]

    for name, twin in sorted(product(left, right), key=likeness, reverse=True):
        if name not in ids and twin not in taken:
            ids[name] = twin
            taken.add(twin)
    return ids


def _traits(klass: Class) -> frozenset[Hashable]:
    times = [(m.day, m.start, m.end, m.weeks) for m in klass.meetings]
    return frozenset(
        [
            *times,
            *(time[:3] for time in times),
            *(("teacher", fold(teacher)) for teacher in klass.teachers),
            *(("need", need) for need in klass.needs),
            ("name", fold(klass.name)),
            ("students", klass.students),
        ]
    )
