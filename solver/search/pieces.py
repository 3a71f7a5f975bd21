"""Pieces of a component that are independent for the main figure, and their subproblems."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from solver.heuristics.overflow import complete
from solver.state.decompose import components
from solver.state.demands import Candidate, Demand, candidates_of
from solver.state.timetable import Timetable


class Pieces:
    """Only the criteria tie together the lessons of a class whose every meeting needs a room."""

    def __init__(self, demands: Sequence[Demand]) -> None:
        self._demands = demands
        self._original: dict[Candidate, Candidate] = {}
        copies = []
        for demand in demands:
            if demand.lessons == len(demand.candidates):
                copies += [self._copy(demand, [candidate], 1) for candidate in demand.candidates]
            else:
                copies.append(self._copy(demand, demand.candidates, demand.lessons))
        self._pieces = sorted(components(copies), key=len)

    def _copy(self, demand: Demand, candidates: list[Candidate], lessons: int) -> Demand:
        copy = replace(demand, lessons=lessons)
        copy.candidates = [replace(candidate, demand=copy) for candidate in candidates]
        self._original.update(zip(copy.candidates, candidates, strict=True))
        return copy

    def split(self, whole: Timetable) -> list[Timetable]:
        """What the component's timetable does with each piece."""
        return [_restricted(whole, piece, self._original.__getitem__) for piece in self._pieces]

    def joined(self, pieces: Iterable[Timetable]) -> Timetable:
        whole = Timetable(self._demands)
        for piece in pieces:
            for placed, lessons in (True, piece.placed), (False, piece.overflow):
                for copy, room in lessons.items():
                    whole.put(self._original[copy], room, placed=placed)
        whole.commit()
        return whole


def contested_rooms(timetable: Timetable) -> int:
    """Every room that a lesson in the overflow, or one that it clashes with, could use."""
    rooms = 0
    for lesson, room in timetable.overflow.items():
        for each in lesson, *timetable.rivals(lesson, room):
            for candidate in each.demand.candidates:
                rooms |= candidate.rooms
    return rooms


def subproblems(timetable: Timetable, rooms: int) -> list[Timetable]:
    """The components of the demands that can use no other rooms.

    Leaving demands out never adds to the loss, so their bounds add up to one for the whole.
    """
    confined = [d for d in timetable.demands if not any(c.rooms & ~rooms for c in d.candidates)]
    return [_restricted(timetable, part, lambda same: same) for part in components(confined)]


def around(solved: Sequence[Timetable], piece: Timetable) -> Timetable:
    """The piece with its subproblems as solved. Other lessons stay if they are not in the way."""
    timetable = Timetable(piece.demands)
    for part in solved:
        for lesson, room in (part.placed | part.overflow).items():
            timetable.add(lesson, room)
    inside = {demand for part in solved for demand in part.demands}
    for lesson, room in piece.placed.items():
        if lesson.demand not in inside and not timetable.cost(lesson, room):
            timetable.add(lesson, room)
    return complete(timetable)


def _restricted(
    whole: Timetable, demands: Sequence[Demand], original: Callable[[Candidate], Candidate]
) -> Timetable:
    timetable = Timetable(demands)
    for placed, lessons in (True, whole.placed), (False, whole.overflow):
        for candidate in candidates_of(demands):
            if (room := lessons.get(original(candidate))) is not None:
                timetable.put(candidate, room, placed=placed)
    timetable.commit()
    return timetable
