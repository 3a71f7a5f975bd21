"""Solving again with a change made, on the classes that it can reach.

A gain is the score of a real timetable of the changed problem, less the proven ceiling of the
unchanged one. So it can understate what the change is worth, but never overstate it.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from solver.explain.baseline import Judge, Part
from solver.explain.board import Board
from solver.explain.changes import Move, changed
from solver.explain.editing import Change
from solver.model.holders import Revision
from solver.model.problem import Class, Problem, Room
from solver.model.solution import Lesson
from solver.model.tiers import tier_of
from solver.runtime.budget import Budget


class Trial(NamedTuple):
    """`lessons` is the timetable that shows the gain. If `exact`, none shows more."""

    gain: int
    exact: bool
    lessons: list[Lesson]
    # How many classes the change can reach.
    reach: int


def _wrongs_a_tier(problem: Problem, names: Iterable[str], lessons: Iterable[Lesson]) -> bool:
    """Whether one of those classes is short, and is served before another of them."""
    placed = Counter(lesson.klass for lesson in lessons)
    classes = [problem.class_by_id[name] for name in names]
    last = max(map(tier_of, classes), default=0)
    return any(tier_of(klass) < last and placed[klass.id] < klass.lessons for klass in classes)


class Trials:
    def __init__(self, problem: Problem, judge: Judge, parts: Sequence[Part]) -> None:
        self._problem, self._judge, self._parts = problem, judge, parts
        self._lessons = [lesson for part in parts for lesson in judge.counted(part)]
        self._board = Board(problem, self._lessons)
        self._start = Revision(self._lessons, ())
        self._home = {name: part for part in parts for name in part.classes}
        self._slack = {
            part: part.ceiling - judge.score(problem, judge.counted(part)) for part in parts
        }
        self._doubtful = self._around_clashing_pins()

    @property
    def slack(self) -> int:
        """How much better than the baseline a timetable of the unchanged problem might be."""
        return sum(self._slack.values())

    def attempt(
        self, changes: Sequence[Change], meant_for: Sequence[str], most: int, budget: Budget
    ) -> Trial:
        """Lets about `most` classes move, starting from those that the change is meant for."""
        judge, after = self._judge, changed(self._problem, changes)
        board = Board(after, ())
        parts, bound = self._affected(board, changes)
        inside = [name for part in parts for name in part.classes]
        free = set(inside)
        if len(inside) > most:
            seeds = [*meant_for, *sorted(bound)]
            free &= bound | self._doubtful | set(self._neighbours(board, seeds, most))
        classes = [self._start.of(after.class_by_id[n]) for n in inside if n in free]
        solution = judge.solve(after, [*classes, *self._frozen(board, classes, free)], budget)
        found = [lesson for lesson in judge.counted(solution) if lesson.klass in free]
        kept = [lesson for lesson in self._lessons if lesson.klass not in free]
        before = [lesson for part in parts for lesson in judge.counted(part)]
        now = found + [lesson for lesson in before if lesson.klass not in free]
        gain = judge.score(after, now) - sum(part.ceiling for part in parts)
        # Groups ask for more lessons than their class did, and placing those is no gain.
        asked = after.demand - self._problem.demand
        whole = solution.optimal and len(free) == len(inside)
        if judge.places:
            # A timetable that serves the tiers better may place fewer.
            gain = gain - asked if whole or not _wrongs_a_tier(after, inside, now) else 0
        # Fewer conflicts are no gain if they come of a lesson that no room can take any more.
        elif len(now) < len(before) + asked:
            gain = 0
        exact = whole and not any(self._slack[part] for part in parts)
        return Trial(gain, exact, kept + found, len(inside))

    def _affected(self, after: Board, changes: Sequence[Change]) -> tuple[list[Part], set[str]]:
        """The parts whose optimum may differ, and the classes whose lessons cannot be kept."""
        before, problem = self._problem, after.problem
        rooms = [room for room in problem.rooms if before.room_by_id.get(room.id) != room]
        parts, bound = set(), set()
        for name, part in self._home.items():
            old, new = before.class_by_id[name], problem.class_by_id[name]
            if old.meetings != new.meetings or old.split != new.split:
                parts.add(part)
                bound.add(name)
            elif part.short and (old is not new or any(self._gains(new, r) for r in rooms)):
                parts.add(part)
                # With conflicts, a lesson that had no room at all now has to take one.
                if not self._judge.places and self._board.missing(old) > 0:
                    bound.add(name)
        for move in (change for change in changes if isinstance(change, Move)):
            parts.update(
                part
                for name, part in self._home.items()
                if any(map(move.to.overlaps, before.class_by_id[name].meetings))
            )
        return [part for part in self._parts if part in parts], bound

    def _gains(self, klass: Class, room: Room) -> bool:
        problem, old = self._problem, self._problem.room_by_id.get(room.id)
        return any(
            problem.suits(klass, room, meeting)
            and (
                old is None
                or not problem.suits(klass, old, meeting)
                or (room.is_open(meeting) and not old.is_open(meeting))
            )
            for meeting in klass.meetings
        )

    def _rivals(self, after: Board, klass: Class) -> Iterator[Lesson]:
        """The baseline's lessons in any place that the class could use."""
        for sitting in after.sittings(klass):
            for room in after.usable(sitting):
                yield from self._board.holders(room, after.meeting(sitting))

    def _neighbours(self, after: Board, seeds: Iterable[str], most: int) -> list[str]:
        queue = list(dict.fromkeys(seeds))
        seen = set(queue)
        for name in queue:
            if len(queue) >= most:
                break
            for rival in self._rivals(after, after.problem.class_by_id[name]):
                if rival.klass not in seen:
                    seen.add(rival.klass)
                    queue.append(rival.klass)
        return queue[:most]

    def _frozen(self, after: Board, classes: Sequence[Class], free: set[str]) -> Iterator[Class]:
        """The other classes' lessons that stand in the way, pinned where they are."""
        rivals = dict.fromkeys(chain.from_iterable(self._rivals(after, c) for c in classes))
        meetings = defaultdict(list)
        for lesson in rivals:
            if lesson.klass not in free:
                meeting = replace(self._problem.period_of(lesson), pin=lesson.room, was=lesson.room)
                meetings[lesson.klass].append(meeting)
        for name, pinned in meetings.items():
            yield Class(id=name, students=0, meetings=tuple(pinned), lessons=len(pinned))

    def _around_clashing_pins(self) -> set[str]:
        """A frozen lesson is a pin, so next to a pin that may give way it would alter the rules."""
        board, names = self._board, set()
        for klass in self._problem.classes:
            for meeting in klass.meetings:
                if meeting.pin is not None and not board.pins(meeting.pin, meeting):
                    names.add(klass.id)
                    names.update(lesson.klass for lesson in board.holders(meeting.pin, meeting))
        return names
