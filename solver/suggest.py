"""Where one lesson could go: at once, or after a short chain of other moves."""

from collections.abc import Collection, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import NamedTuple

from solver.model.occupancy import Occupancy
from solver.model.problem import Problem
from solver.model.solution import Lesson

LONGEST = 5
MOST_DISPLACED = 3
# Effort is counted in places looked at, so that the same draft always gets the same answer.
EFFORT = 40_000


class Move(NamedTuple):
    """`before` is None for a lesson new on the grid, `after` for one that leaves it."""

    klass: str
    before: Lesson | None
    after: Lesson | None


class Chain(NamedTuple):
    """Moves to make together. `lost` counts the placed lessons that they take off the grid."""

    moves: tuple[Move, ...]
    lost: int = 0


def chains(
    problem: Problem,
    assignments: Collection[Lesson],
    overflow: Collection[Lesson],
    klass: str,
    lesson: Lesson | None = None,
    limit: int = 5,
) -> list[Chain]:
    """Ways to seat `lesson` elsewhere (None: a lesson of `klass` that is off the grid), best first.

    Every lesson that a chain moves lands in a suitable room and clashes with nothing, and no
    other pinned lesson moves. Overflow in the way leaves the grid, which costs no placed lesson.
    Last come trades, in which an unplaced lesson takes the room of one that was placed.
    """
    search = _Search(problem, assignments, overflow)
    found = search.run(Move(klass, lesson, None), limit)
    return sorted(found, key=search.cost)[:limit]


class _Search:
    """Shortest chains first. In a partial chain, the moves with no `after` yet are `homeless`."""

    def __init__(
        self, problem: Problem, assignments: Collection[Lesson], overflow: Collection[Lesson]
    ) -> None:
        lessons = [*assignments, *overflow]
        self.problem = problem
        self.placed = set(assignments)
        self.occupancy = Occupancy(problem, lessons)
        self.held = {lesson.sitting: lesson for lesson in lessons}
        self.effort = 0

    def cost(self, chain: Chain) -> tuple[int, ...]:
        landing = [(move.before, move.after) for move in chain.moves if move.after]
        other_times = sum(bool(old and old.meeting != new.meeting) for old, new in landing)
        seats = sum(self.problem.room_by_id[new.room].capacity for _old, new in landing)
        return chain.lost, len(chain.moves), other_times, seats

    def run(self, first: Move, limit: int) -> list[Chain]:
        found: list[Chain] = []
        trades: list[Chain] = []
        order = count()
        queue: list[tuple[int, int, tuple[Move, ...], tuple[Move, ...]]] = [(1, 0, (), (first,))]
        seen: set[frozenset[Move]] = set()
        while queue and len(found) < limit and self.effort < EFFORT:
            _length, _order, done, homeless = heappop(queue)
            endings = []
            for moves, waiting in self._steps(done, homeless):
                length = len(moves) + len(waiting)
                if not waiting:
                    endings.append(Chain(moves))
                elif length <= LONGEST and frozenset(waiting) not in seen:
                    seen.add(frozenset(waiting))
                    heappush(queue, (length, next(order), moves, waiting))
                    if not done and first.before not in self.placed:
                        trades.append(Chain(moves + waiting, len(waiting)))
            # Chains that differ only in their last room would crowd out the real alternatives.
            found += sorted(endings, key=self.cost)[: 1 if done else limit]
        openings = {chain.moves[0] for chain in found}
        return found + [trade for trade in trades if trade.moves[0] not in openings]

    def _steps(
        self, done: tuple[Move, ...], homeless: tuple[Move, ...]
    ) -> Iterator[tuple[tuple[Move, ...], tuple[Move, ...]]]:
        """Each way to seat the first homeless lesson, with those that it leaves homeless."""
        move, *others = homeless
        lifted = {each.before for each in done + homeless}
        arrivals = Occupancy(self.problem, [each.after for each in done if each.after])
        taken = {each.after.sitting for each in done if each.after}
        for spot in self._spots(move.klass):
            self.effort += 1
            holder = self.held.get(spot.sitting)
            busy = spot.sitting in taken or (holder is not None and holder not in lifted)
            if busy or spot == move.before or arrivals.rivals(spot):
                continue
            rivals = [rival for rival in self.occupancy.rivals(spot) if rival not in lifted]
            if len(rivals) > MOST_DISPLACED or any(self.problem.meeting_of(r).pin for r in rivals):
                continue
            out = [Move(rival.klass, rival, None) for rival in rivals]
            yield (
                (
                    *done,
                    move._replace(after=spot),
                    *(m for m in out if m.before not in self.placed),
                ),
                (*others, *(m for m in out if m.before in self.placed)),
            )

    def _spots(self, name: str) -> Iterator[Lesson]:
        klass = self.problem.class_by_id[name]
        suitability = self.problem.suitability
        for index, usable in enumerate(suitability.usable(klass)):
            for room in suitability.listed(usable):
                yield Lesson(name, index, room.id)
