"""A timetable with its faults worked out: what grids, exports and releases are made from."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from typing import NamedTuple

from solver.model import evaluate
from solver.model.occupancy import Clash, Occupancy
from solver.model.problem import Class, Meeting, Problem
from solver.model.solution import Lesson, Solution
from timetabling.models import Term
from timetabling.services.timetable import snapshots


class Shortfall(NamedTuple):
    """A class with lessons unplaced: `overflow` sit on the grid at fault, `waiting` are off it."""

    klass: Class
    overflow: list[Lesson]
    waiting: int


@dataclass(frozen=True)
class Timetable:
    snapshot: snapshots.Snapshot

    @property
    def problem(self) -> Problem:
        return self.snapshot.problem

    @property
    def lessons(self) -> list[Lesson]:
        return self.snapshot.lessons

    def meeting(self, lesson: Lesson) -> Meeting:
        return self.problem.meeting_of(lesson)

    def key(self, lesson: Lesson) -> int:
        """The meeting's primary key, which outlives edits."""
        return self.snapshot.keys.meetings[lesson.klass][lesson.meeting]

    @cached_property
    def clashes(self) -> list[Clash]:
        return Occupancy(self.problem, self.lessons).clashes

    @property
    def conflicts(self) -> int:
        return sum(clash.conflicts for clash in self.clashes)

    @cached_property
    def rivals(self) -> dict[Lesson, list[Lesson]]:
        rivals = defaultdict(list)
        for first, second, _conflicts in self.clashes:
            rivals[first].append(second)
            rivals[second].append(first)
        return dict(rivals)

    @cached_property
    def misfits(self) -> dict[Lesson, list[evaluate.Objection]]:
        """Unpinned lessons in a room that does not suit them, as an edit can leave them."""
        problem, found = self.problem, {}
        for lesson in self.lessons:
            klass, room = problem.class_by_id[lesson.klass], problem.room_by_id[lesson.room]
            meeting = klass.meetings[lesson.meeting]
            if meeting.pin is None and (why := evaluate.objections(problem, klass, room, meeting)):
                found[lesson] = why
        return found

    @cached_property
    def overflow(self) -> list[Lesson]:
        """The lessons that do not count as placed: misfits, and the loser of each clash."""

        def precedence(lesson: Lesson) -> tuple[bool, bool, int, int]:
            # With no flags, as after an import, fewest rivals and earliest end keep the most.
            meeting, flagged = self.meeting(lesson), lesson[:2] in self.snapshot.overflow
            return meeting.pin is None, flagged, len(self.rivals[lesson]), meeting.end

        kept: set[Lesson] = set()
        for lesson in sorted(self.rivals, key=precedence):
            if lesson not in self.misfits and kept.isdisjoint(self.rivals[lesson]):
                kept.add(lesson)
        lost = (self.rivals.keys() - kept) | self.misfits.keys()
        return [lesson for lesson in self.lessons if lesson in lost]

    @cached_property
    def assignments(self) -> list[Lesson]:
        overflow = set(self.overflow)
        return [lesson for lesson in self.lessons if lesson not in overflow]

    @cached_property
    def holders(self) -> frozenset[Lesson]:
        return frozenset(self.assignments)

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
        return [
            Shortfall(klass, overflow.get(klass.id, []), klass.lessons - on_grid[klass.id])
            for klass in self.problem.classes
            if klass.id in overflow or klass.lessons > on_grid[klass.id]
        ]


def draft(term: Term) -> Timetable:
    return Timetable(snapshots.snapshot(term))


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
    room_of = {lesson[:2]: lesson.room for lesson in lessons}

    def placed(klass: Class) -> Class:
        meetings = enumerate(klass.meetings)
        return replace(
            klass, meetings=tuple(replace(m, was=room_of.get((klass.id, i))) for i, m in meetings)
        )

    problem = replace(problem, classes=tuple(map(placed, problem.classes)))
    return Timetable(
        snapshots.Snapshot(problem, keys, frozenset(lesson[:2] for lesson in overflow))
    )
