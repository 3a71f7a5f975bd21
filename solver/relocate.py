"""New places for lessons that have lost their rooms, with the fewest others disturbed.

Only the lessons that could matter are solved. All the rest become closures of their rooms.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import chain, zip_longest
from typing import NamedTuple

from solver.model.occupancy import Occupancy
from solver.model.problem import Class, Meeting, Problem
from solver.model.rules import objections
from solver.model.solution import Lesson, Sitting
from solver.model.times import Period
from solver.runtime.budget import Budget
from solver.solving import solve

# How many other lessons may be asked to make way. A department's week has fewer.
NEIGHBOURS = 120

# Each lesson that changes place, by the meeting that it had.
Relocation = dict[Sitting, Lesson]


def relocate(problem: Problem, stranded: Collection[Sitting], time_limit: float) -> Relocation:
    """Seat as many of the `stranded` as can be, and take nobody's room away for it.

    A meeting with a `was` holds that room, and keeps it if it has a `pin`. One that has none and
    is not stranded is spare: its class may have a lesson then instead.
    """
    budget = Budget(time_limit, None)
    week = _Week(problem, stranded)
    alone = week.narrowed(week.stranded)
    best = week.solved(alone, week.stranded, budget.share(0.5))
    left = [sitting for sitting in stranded if sitting not in best]
    if not left:
        return best
    movable = week.stranded | week.neighbours(left, alone.problem)
    while movable != week.stranded and not budget.spent():
        found = week.solved(week.narrowed(movable), movable, budget)
        if evicted := movable - week.stranded - found.keys():
            # The solver would trade one long lesson for two short ones.
            movable -= evicted
            continue
        if len(week.stranded & found.keys()) > len(best):
            return {old: new for old, new in found.items() if new != week.held.get(old)}
        break
    return best


class _Part(NamedTuple):
    """A problem of some lessons, and the index that each of its meetings has in the whole."""

    problem: Problem
    indices: dict[str, list[int]]

    def in_whole(self, lesson: Lesson) -> Lesson:
        return lesson._replace(meeting=self.indices[lesson.klass][lesson.meeting])


class _Week:
    def __init__(self, problem: Problem, stranded: Collection[Sitting]) -> None:
        self.problem = problem
        self.stranded = set(stranded)
        self.held = {
            Sitting(klass.id, index): Lesson(klass.id, index, meeting.was)
            for klass in problem.classes
            for index, meeting in enumerate(klass.meetings)
            if meeting.was is not None
        }

    def _open(self, klass: Class, movable: Collection[Sitting]) -> list[int]:
        """The class's meetings that are movable or spare."""
        sittings = (Sitting(klass.id, index) for index in range(len(klass.meetings)))
        return [each.meeting for each in sittings if each in movable or each not in self.held]

    def narrowed(self, movable: Collection[Sitting]) -> _Part:
        staying = defaultdict(list)
        for sitting, lesson in self.held.items():
            if sitting not in movable:
                meeting = self.problem.meeting_of(lesson)
                staying[lesson.room].append(Period(meeting.day, meeting.start, meeting.end))
        rooms = (replace(r, closed=(*r.closed, *staying[r.id])) for r in self.problem.rooms)

        moving: dict[str, list[Meeting]] = defaultdict(list)
        for sitting in sorted(movable):
            moving[sitting.klass].append(self.problem.meeting_of(sitting))
        classes = []
        indices = {}
        for name, lessons in moving.items():
            klass = self.problem.class_by_id[name]
            indices[name] = self._open(klass, movable)
            spare = len(indices[name]) > len(lessons)
            # Another room upsets a class less than another day, whichever rooms it prefers.
            narrow = replace(
                klass,
                meetings=tuple(klass.meetings[index] for index in indices[name]),
                lessons=len(lessons),
                preferred_days=frozenset(meeting.day for meeting in lessons),
                preferred_rooms=frozenset() if spare else klass.preferred_rooms,
            )
            classes.append(narrow)
        return _Part(replace(self.problem, rooms=tuple(rooms), classes=tuple(classes)), indices)

    def solved(self, part: _Part, movable: Collection[Sitting], budget: Budget) -> Relocation:
        """Where each movable lesson ends up, but for those that get no room."""
        solution = solve(part.problem, time_limit=budget.remaining)
        found = {}
        elsewhen = defaultdict(list)
        for lesson in map(part.in_whole, solution.assignments):
            if lesson.sitting in movable:
                found[lesson.sitting] = lesson
            else:
                elsewhen[lesson.klass].append(lesson)
        # Those that had a room first, so that a class's loss falls on its stranded lesson.
        for sitting in sorted(movable, key=lambda each: (each in self.stranded, each)):
            if sitting not in found and elsewhen[sitting.klass]:
                found[sitting] = elsewhen[sitting.klass].pop(0)
        return found

    def neighbours(self, left: list[Sitting], frozen: Problem) -> set[Sitting]:
        """Those in the way of `left`, then those in their way, and so on."""
        occupancy = Occupancy(self.problem, self.held.values())
        found: set[Sitting] = set()
        ring = left
        while ring:
            queues = [self._in_the_way(sitting, occupancy, frozen) for sitting in ring]
            ring = []
            # In turn, so that each lesson gets its share of the limit.
            for sitting in filter(None, chain.from_iterable(zip_longest(*queues))):
                if len(found) == NEIGHBOURS:
                    return found
                if sitting not in found:
                    found.add(sitting)
                    ring.append(sitting)
        return found

    def _in_the_way(
        self, sitting: Sitting, occupancy: Occupancy, frozen: Problem
    ) -> Iterator[Sitting]:
        """Room by room, starting with those whose lessons all have a free place to go to."""
        klass = self.problem.class_by_id[sitting.klass]
        suitability = self.problem.suitability
        usable = suitability.usable(klass)
        hard = []
        for index in self._open(klass, [sitting]):
            for room in suitability.listed(usable[index]):
                rivals = [x.sitting for x in occupancy.during(room.id, klass.meetings[index])]
                if not all(map(self._may_move, rivals)):
                    continue
                if all(self._has_a_way_out(rival, frozen) for rival in rivals):
                    yield from rivals
                else:
                    hard += rivals
        yield from hard

    def _may_move(self, sitting: Sitting) -> bool:
        """One that a person put where the rules would not is as good as pinned."""
        problem = self.problem
        meeting = problem.meeting_of(sitting)
        room = problem.room_by_id[self.held[sitting].room]
        klass = problem.class_by_id[sitting.klass]
        return meeting.pin is None and not objections(problem, klass, room, meeting)

    def _has_a_way_out(self, sitting: Sitting, frozen: Problem) -> bool:
        klass = self.problem.class_by_id[sitting.klass]
        free = frozen.suitability.usable(klass)
        return any(free[index] for index in self._open(klass, [sitting]))
