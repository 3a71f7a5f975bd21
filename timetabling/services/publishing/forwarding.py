"""Where a public address leads now, after respellings, merges, and deleting and adding again."""

from collections.abc import Iterable, Mapping
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from timetabling.models import Release, Term
from timetabling.notation.cells import fold
from timetabling.services.catalog.teachers import Directory
from timetabling.services.timetable.lookup import teacher_key


class _Names(NamedTuple):
    """What a release published: keys by id for each kind that has them, and its cohorts."""

    keys: Mapping[str, Mapping[str, int]]
    cohorts: frozenset[str]


@lru_cache(maxsize=64)
def _names(key: int, created: datetime) -> _Names:
    content = Release.unscoped.values_list("content", flat=True).get(pk=key, created=created)
    return _Names(
        {"room": content["keys"]["rooms"], "class": content["keys"]["classes"]},
        frozenset(x for klass in content["instance"]["classes"] for x in klass.get("cohorts", ())),
    )


def _published(term: Term) -> list[_Names]:
    return [_names(*row) for row in term.releases.order_by("number").values_list("pk", "created")]


def keys(term: Term, kind: str, key: str) -> list[str]:
    """Every key that the same room, class, teacher or cohort has had. A teacher's own is first."""
    if kind == "teacher":
        directory = Directory(term.unit)
        return _alike(key, ([x.name, *directory.spellings(x)] for x in directory.everyone()))
    if kind == "cohort":
        spellings: dict[str, list[str]] = {}
        for name in dict.fromkeys(x for each in _published(term) for x in sorted(each.cohorts)):
            spellings.setdefault(fold(name), []).append(name)
        return _alike(key, spellings.values())
    return _heirs(key, [each.keys[kind] for each in _published(term)])


def _alike(key: str, groups: Iterable[list[str]]) -> list[str]:
    addresses = (list(map(teacher_key, names)) for names in groups)
    return next((each for each in addresses if key in each), [key])


def _heirs(key: str, releases: list[Mapping[str, int]]) -> list[str]:
    """Once a key has left the releases, whatever takes its last id stands for it."""
    line, name = [key], ""
    for by_id in releases:
        ids = {str(each): code for code, each in by_id.items()}
        if known := next((each for each in line if each in ids), None):
            # An undo may have brought back one that had an heir.
            line, name = line[: line.index(known) + 1], fold(ids[known])
        elif heir := next((each for each, code in ids.items() if fold(code) == name), None):
            line.append(heir)
    return line
