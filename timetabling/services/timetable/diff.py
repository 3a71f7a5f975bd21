"""What differs between two timetables of one term: lessons that are new, moved or dropped."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from itertools import zip_longest
from typing import NamedTuple

from solver.model.problem import Class
from timetabling.services.timetable.lookup import Entry, Listing
from timetabling.services.timetable.timetables import Timetable

KINDS = ("moved", "new", "dropped")


class Difference(NamedTuple):
    klass: Class
    before: Entry | None
    after: Entry | None

    @property
    def kind(self) -> str:
        return "new" if self.before is None else "dropped" if self.after is None else "moved"


def between(old: Timetable | None, new: Timetable) -> list[Difference]:
    """By kind, then by class. A lesson that only changed its class's name is no difference."""
    sides: dict[str, tuple[list[Entry], list[Entry]]] = defaultdict(lambda: ([], []))
    if old:
        name_now = successors(old.snapshot.keys.classes, new.snapshot.keys.classes)
        for entry in Listing(old).entries:
            sides[name_now.get(entry.klass.id, entry.klass.id)][0].append(entry)
    for entry in Listing(new).entries:
        sides[entry.klass.id][1].append(entry)
    found = [
        Difference((after or before).klass, before, after)
        for gone, come in sides.values()
        for before, after in _pairs(gone, come)
    ]
    return sorted(found, key=lambda each: (KINDS.index(each.kind), each.klass.id))


def tally(found: list[Difference]) -> dict[str, int]:
    return Counter(each.kind for each in found)


def successors(then: dict[str, int], now: dict[str, int]) -> dict[str, str]:
    """Today's id for each former one: the same if it is still in use, or else its row's new one."""
    renamed = {key: name for name, key in now.items() if name not in then}
    found = {name: name if name in now else renamed.get(key) for name, key in then.items()}
    return {name: successor for name, successor in found.items() if successor is not None}


def _place(entry: Entry) -> object:
    meeting = entry.meeting
    return entry.room, meeting.day, meeting.start, meeting.end, meeting.weeks


def _pairs(gone: list[Entry], come: list[Entry]) -> Iterator[tuple[Entry, Entry]]:
    """Takes out those that stayed, then pairs the same meeting, then whatever is left."""

    def take(mark: Callable[[Entry], object]) -> list[tuple[Entry, Entry]]:
        pairs = []
        for before in list(gone):
            if after := next((entry for entry in come if mark(entry) == mark(before)), None):
                gone.remove(before)
                come.remove(after)
                pairs.append((before, after))
        return pairs

    take(_place)
    yield from take(lambda entry: entry.key)
    yield from zip_longest(gone, come)
