"""The paper's local search: Algorithms 5 and 6, with Move, Swap and Suggestion Move."""

from collections.abc import Callable, Iterator
from heapq import nsmallest
from random import Random

from solver.heuristics.overflow import suggest
from solver.runtime.budget import Budget
from solver.state.demands import Candidate, Demand, members
from solver.state.timetable import Timetable

# How many of a lesson's cheapest positions Algorithm 6 tries to clear.
REGIONS = 4
# Perturbations in one round, for each lesson in overflow; and rounds in a row that may fail.
KICKS = 6
PATIENCE = 3


def relocate(timetable: Timetable, demand: Demand) -> bool:
    """Place one lesson of the demand in its cheapest free position, if it has any."""
    free = [
        (c, room) for c in timetable.unused(demand) for room in members(timetable.free_rooms(c))
    ]
    if free:
        timetable.put(*min(free, key=lambda at: timetable.cost(*at)), placed=True)
    return bool(free)


def clear_region(timetable: Timetable, demand: Demand) -> bool:
    """Algorithm 6: place one lesson of the demand by moving those in its way elsewhere."""
    mark = timetable.mark()
    positions = timetable.positions(demand)
    for candidate, room in nsmallest(REGIONS, positions, key=lambda at: timetable.cost(*at)):
        in_the_way = [c for c in timetable.rivals(candidate, room) if c in timetable.placed]
        if any(lesson.demand.pinned for lesson in in_the_way):
            continue
        for lesson in in_the_way:
            timetable.take(lesson)
        timetable.put(candidate, room, placed=True)
        if all(relocate(timetable, lesson.demand) for lesson in in_the_way):
            return True
        timetable.undo(mark)
    return False


def adapt(timetable: Timetable, lesson: Candidate) -> bool:
    """A step of Algorithm 5: bring a lesson in from the overflow."""
    timetable.take(lesson)
    return clear_region(timetable, lesson.demand)


def move(timetable: Timetable, lesson: Candidate) -> bool:
    """Move: a placed lesson goes to a free position."""
    timetable.take(lesson)
    return relocate(timetable, lesson.demand)


def swap(timetable: Timetable, lesson: Candidate, placed: Candidate) -> bool:
    """Swap: a lesson in overflow takes the room of one that starts with it and is no shorter."""
    room = timetable.placed[placed]
    timetable.take(placed)
    timetable.take(lesson)
    if not timetable.free_rooms(lesson) >> room & 1:
        return False
    timetable.put(lesson, room, placed=True)
    suggest(timetable, placed.demand)
    return True


def suggestion_move(timetable: Timetable, lesson: Candidate) -> bool:
    """Suggestion Move: a lesson in overflow goes where it causes fewer conflicts."""
    timetable.take(lesson)
    suggest(timetable, lesson.demand)
    return True


class LocalSearch:
    def __init__(self, timetable: Timetable, objective: str, seed: int, budget: Budget) -> None:
        self._timetable = timetable
        self._objective = objective
        self._random = Random(seed)
        self._budget = budget

    def rounds(self, floor: int) -> Iterator[Timetable]:
        """Descend, perturb and descend again, until that stops paying or `floor` is reached."""
        best = self._score()[0]
        failures = 0
        while True:
            self._descend()
            yield self._timetable
            loss = self._score()[0]
            best, failures = min(best, loss), 0 if loss < best else failures + 1
            if loss <= floor or failures > PATIENCE or self._budget.spent():
                return
            for _kick in range(KICKS * len(self._timetable.overflow)):
                if self._score()[0] <= floor or self._budget.spent():
                    break
                self._perturb()

    def _score(self) -> tuple[int, int]:
        return self._timetable.score(self._objective)

    def _descend(self) -> None:
        timetable = self._timetable
        before = None
        while before != self._score():
            before = self._score()
            for lesson in list(timetable.overflow):
                if self._budget.spent():
                    break
                if lesson in timetable.overflow:
                    self._improve(lesson)
            timetable.relabel()

    def _improve(self, lesson: Candidate) -> bool:
        """Make the first move around a lesson in overflow that gains anything."""
        timetable = self._timetable
        if self._attempt(adapt, lesson) or self._attempt(suggestion_move, lesson):
            return True
        if any(
            self._attempt(move, rival)
            for rival in timetable.rivals(lesson, timetable.overflow[lesson])
            if rival in timetable.placed and not rival.demand.pinned
        ):
            return True
        return any(
            self._attempt(swap, lesson, rival)
            for room in members(lesson.clear_rooms)
            for rival in timetable.rivals(lesson, room)
            if rival in timetable.placed
            and not rival.demand.pinned
            and rival.when.start == lesson.when.start
            and rival.when.end >= lesson.when.end
        )

    def _attempt(self, step: Callable[..., bool], *lessons: Candidate) -> bool:
        before = self._score()
        return self._keep(step(self._timetable, *lessons) and self._score() < before)

    def _keep(self, wanted: bool) -> bool:
        if wanted:
            self._timetable.commit()
        else:
            self._timetable.undo()
        return wanted

    def _perturb(self) -> None:
        """Force a lesson in overflow into a random position; keep that unless it loses."""
        timetable = self._timetable
        before = self._score()[0]
        lesson = self._random.choice(list(timetable.overflow))
        timetable.take(lesson)
        candidate, room = self._random.choice(list(timetable.positions(lesson.demand)))
        evicted = timetable.rivals(candidate, room)
        if any(rival.demand.pinned for rival in evicted):
            timetable.undo()
            return
        for rival in evicted:
            timetable.take(rival)
        timetable.put(candidate, room, placed=True)
        self._random.shuffle(evicted)
        for rival in evicted:
            if not clear_region(timetable, rival.demand):
                suggest(timetable, rival.demand)
        self._keep(self._score()[0] <= before)
