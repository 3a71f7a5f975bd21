"""One reason for each class that a timetable leaves short."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import product

from solver.explain.board import Board
from solver.explain.bottlenecks import bottlenecks
from solver.explain.evidence import (
    Bottleneck,
    Closed,
    Evidence,
    Exempt,
    Held,
    Outranked,
    Unsuited,
    Vacant,
)
from solver.explain.sentences import describe
from solver.model.problem import Class, Problem
from solver.model.solution import TURNS, Lesson, Sitting
from solver.model.suitability import nearest_rooms
from solver.model.tiers import tier_of
from solver.model.turns import may_take_turns

# A meeting, and the turn on which it would be held.
Way = tuple[Sitting, str | None]


@dataclass(frozen=True)
class Reason:
    """`kind` is "no-room" if the class would be as short with no other class about."""

    klass: str
    kind: str
    missing: int
    evidence: tuple[Evidence, ...]
    board: Board = field(repr=False, compare=False)

    @property
    def text(self) -> str:
        """In the language that is active now."""
        return " ".join(map(self.describe, self.evidence))

    def describe(self, evidence: Evidence) -> str:
        return describe(self.board, self.board.problem.class_by_id[self.klass], evidence)

    @property
    def bottleneck(self) -> Bottleneck | None:
        return next((item for item in self.evidence if isinstance(item, Bottleneck)), None)


def reasons(
    problem: Problem,
    assignments: Iterable[Lesson],
    only: Collection[str] | None = None,
    *,
    turns: bool = False,
) -> list[Reason]:
    """Why each class (or each one in `only`) has fewer `assignments` than it demands.

    The timetable need not be optimal, or even free of clashes: every statement is true of it.
    With `turns`, or if any assignment has one, a room that is free every other week counts too.
    """
    board = Board(problem, assignments, turns=turns)
    short = [klass for klass in problem.classes if board.missing(klass) > 0]
    vacancies = {klass.id: _vacancy(board, klass) for klass in short}
    # Every short class takes part, so that a reason reads the same whoever else is asked about.
    crowded = [klass for klass in short if not vacancies[klass.id]]
    # A bottleneck counts one lesson to a room, and turns let two share it.
    crowds = {} if board.turns else bottlenecks(board, crowded)
    return [
        _reason(board, klass, vacancies[klass.id] or crowds.get(klass.id))
        for klass in short
        if only is None or klass.id in only
    ]


def _wanting(board: Board, klass: Class) -> list[Sitting]:
    """The meetings that could make up what the class lacks: its pins, then any of the others."""
    needed, free = board.unpinned(klass)
    pins = [sitting for sitting in board.sittings(klass) if sitting not in free]
    if sum(sitting in board.room_of for sitting in free) >= needed:
        free = []
    return [sitting for sitting in pins + free if sitting not in board.room_of]


def _vacancy(board: Board, klass: Class) -> Vacant | None:
    wanting = _wanting(board, klass)
    ways: list[Way] = [(sitting, None) for sitting in wanting]
    ways += [(sitting, turn) for sitting in wanting for turn in board.turns_of(sitting)]
    return next(map(Vacant, _free(board, ways)), None)


def _free(board: Board, ways: Iterable[Way]) -> Iterator[Lesson]:
    for sitting, turn in ways:
        yield from (sitting.held_in(room, turn) for room in board.vacant(sitting, turn))


def _exemption(board: Board, klass: Class, wanting: list[Sitting]) -> Exempt | None:
    if not (board.turns and klass.every_week):
        return None
    willing = replace(klass, every_week=False)
    sittings = [each for each in wanting if may_take_turns(willing, board.meeting(each))]
    return next(map(Exempt, _free(board, product(sittings, TURNS))), None)


def _outranked(board: Board, klass: Class, wanting: list[Sitting]) -> Outranked | None:
    holders = (lesson for sitting in wanting for lesson in board.blockers(sitting))
    # A pin has its room by a person's decision, whatever its tier.
    names = {lesson.klass for lesson in holders if board.meeting(lesson).pin is None}
    earlier = (x for x in names if tier_of(board.problem.class_by_id[x]) < tier_of(klass))
    return Outranked(found) if (found := tuple(sorted(earlier))) else None


def _reason(board: Board, klass: Class, found: Vacant | Bottleneck | None) -> Reason:
    wanting = _wanting(board, klass)
    missing = board.missing(klass)
    roomless = [sitting for sitting in wanting if not board.usable(sitting)]
    evidence: list[Evidence] = [found] if found else []
    if not isinstance(found, Vacant):
        covered = {s for window in found.windows for s in window.sittings} if found else set()
        held = (s for s in wanting if s not in covered and s not in roomless)
        evidence += [Held(s.meeting, board.blockers(s)) for s in held]
        outranked = _outranked(board, klass, wanting) if board.has_tiers else None
        evidence += filter(None, (outranked, _exemption(board, klass, wanting)))
    closed: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for sitting in roomless:
        closed[board.suiting(sitting)].append(sitting.meeting)
    evidence += [Closed(tuple(meetings), rooms) for rooms, meetings in closed.items() if rooms]
    if () in closed:
        nearest = nearest_rooms(board.problem, klass)
        evidence.append(Unsuited(nearest[0].id if nearest else None))
    kind = "no-room" if len(roomless) == len(wanting) else "contention"
    return Reason(klass.id, kind, missing, tuple(evidence), board)
