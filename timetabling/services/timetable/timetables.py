"""A timetable with its faults worked out: what grids, exports and releases are made from."""

from collections import Counter, defaultdict
from collections.abc import Collection, Container, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import count, filterfalse
from typing import NamedTuple

from django.utils.translation import get_language

from solver.model import rules
from solver.model.holders import holders_of, revised
from solver.model.occupancy import Clash, Occupancy
from solver.model.problem import Class, Meeting, Problem
from solver.model.solution import Lesson, Solution
from solver.model.turns import in_turn
from timetabling.models import Term
from timetabling.notation.cells import by_id
from timetabling.services.timetable import snapshots


class Shortfall(NamedTuple):
    """A class with lessons unplaced: `overflow` sit on the grid at fault, `waiting` are off it."""

    klass: Class
    overflow: list[Lesson]
    waiting: int


@dataclass(frozen=True)
class Timetable:
    snapshot: snapshots.Snapshot
    # Published lessons whose hour has since gone to another unit. Nobody here inherits it.
    evicted: frozenset[Lesson] = frozenset()

    @property
    def problem(self) -> Problem:
        return self.snapshot.problem

    @property
    def lessons(self) -> list[Lesson]:
        return self.snapshot.lessons

    def meeting(self, lesson: Lesson) -> Meeting:
        return self.problem.meeting_of(lesson)

    def period(self, lesson: Lesson) -> Meeting:
        """Its meeting, in just the weeks of the turn that it has here."""
        meeting = self.meeting(lesson)
        return in_turn(meeting, meeting.was_turn)

    def key(self, lesson: Lesson) -> int:
        """The meeting's primary key, which outlives edits."""
        return self.snapshot.keys.meetings[lesson.klass][lesson.meeting]

    @cached_property
    def occupancy(self) -> Occupancy:
        return Occupancy(self.problem, self.lessons)

    @property
    def clashes(self) -> list[Clash]:
        return self.occupancy.clashes

    @property
    def conflicts(self) -> int:
        return self.occupancy.conflicts

    @property
    def rivals(self) -> Mapping[Lesson, Collection[Lesson]]:
        return self.occupancy.contested

    @cached_property
    def misfits(self) -> dict[Lesson, list[rules.Objection]]:
        """Unpinned lessons in a room that does not suit them, as an edit can leave them."""
        return _misfits(self.problem, self.lessons)

    @cached_property
    def fitting(self) -> Occupancy:
        """The lessons that may have the room that they are in."""
        return _without(self.occupancy, self.misfits)

    @cached_property
    def holders(self) -> frozenset[Lesson]:
        return frozenset(self._holders_of(self.fitting)) - self.evicted

    def _holders_of(self, fitting: Occupancy) -> set[Lesson]:
        present = {x for x in fitting.contested if x.sitting not in self.snapshot.overflow}
        return holders_of(fitting, present)

    def _follow(self, earlier: "Timetable", rooms: Container[str]) -> None:
        """Take over what `earlier` has worked out, but for these rooms."""
        occupancy = earlier.occupancy.after_moves(self.problem, self.lessons, rooms)
        touched = occupancy.within(rooms)
        misfits = _misfits(self.problem, touched.lessons)
        holders = earlier.holders.difference(x for x in earlier.lessons if x.room in rooms)
        vars(self).update(
            occupancy=occupancy,
            holders=holders.union(self._holders_of(_without(touched, misfits))),
            misfits=misfits | {x: why for x, why in earlier.misfits.items() if x.room not in rooms},
        )

    @cached_property
    def assignments(self) -> list[Lesson]:
        return list(filter(self.holders.__contains__, self.lessons))

    @cached_property
    def overflow(self) -> list[Lesson]:
        """The lessons that do not count as placed: misfits, and the loser of each clash."""
        return list(filterfalse(self.holders.__contains__, self.lessons))

    @cached_property
    def takes_turns(self) -> bool:
        return any(lesson.turn for lesson in self.lessons)

    @cached_property
    def fortnightly(self) -> list[Lesson]:
        """The lessons that have their room every other week."""
        return [lesson for lesson in self.assignments if lesson.turn] if self.takes_turns else []

    @property
    def placed(self) -> int:
        return len(self.lessons) - len(self.overflow)

    @property
    def unplaced(self) -> int:
        return self.problem.demand - self.placed

    @cached_property
    def shortfalls(self) -> list[Shortfall]:
        on_grid = Counter(lesson.klass for lesson in self.lessons)
        overflow = defaultdict(list)
        for lesson in self.overflow:
            overflow[lesson.klass].append(lesson)
        found = (
            Shortfall(klass, overflow.get(klass.id, []), klass.lessons - on_grid[klass.id])
            for klass in self.problem.classes
            if klass.id in overflow or klass.lessons > on_grid[klass.id]
        )
        return sorted(found, key=lambda short: by_id(short.klass))


def _misfits(problem: Problem, lessons: Iterable[Lesson]) -> dict[Lesson, list[rules.Objection]]:
    suitability = problem.suitability
    found = {}
    for lesson in lessons:
        klass = problem.class_by_id[lesson.klass]
        room = problem.room_by_id[lesson.room]
        if not room.closed and suitability.suiting(klass) & suitability.bit[room.id]:
            continue
        meeting = klass.meetings[lesson.meeting]
        if meeting.pin is None and (why := rules.objections(problem, klass, room, meeting)):
            found[lesson] = why
    return found


def _without(occupancy: Occupancy, lessons: Collection[Lesson]) -> Occupancy:
    if not lessons:
        return occupancy
    return Occupancy(occupancy.problem, (x for x in occupancy.lessons if x not in lessons))


def draft(term: Term) -> Timetable:
    """Shared for as long as the term stays the same, by readers of its objections' language.

    After moves, only the rooms that they touched are judged again.
    """
    snapshot = snapshots.snapshot(term)
    derived, key = snapshot.derived, (Timetable, get_language())
    if key not in derived:
        new = Timetable(snapshot)
        moves = derived.pop(snapshots.Moves, None)
        if moves and (earlier := moves.earlier.get(key)) and "holders" in vars(earlier):
            new._follow(earlier, moves.rooms)
        derived.setdefault(key, new)
    found: Timetable = derived[key]
    return found


def of_solution(
    problem: Problem, solution: Solution, keys: snapshots.Keys | None = None
) -> Timetable:
    """A solver's timetable. Without `keys`, as on the command line, meetings are just numbered."""
    numbers = count(1)
    keys = keys or snapshots.Keys(
        {room.id: next(numbers) for room in problem.rooms},
        {klass.id: next(numbers) for klass in problem.classes},
        {klass.id: [next(numbers) for _ in klass.meetings] for klass in problem.classes},
    )
    return of_lessons(problem, keys, solution.assignments + solution.overflow, solution.overflow)


def of_lessons(
    problem: Problem, keys: snapshots.Keys, lessons: Iterable[Lesson], overflow: Iterable[Lesson]
) -> Timetable:
    """The problem with just these lessons on its grid, `overflow` among them."""
    sittings = frozenset(lesson.sitting for lesson in overflow)
    return Timetable(snapshots.Snapshot(revised(problem, lessons, ()), keys, sittings))
