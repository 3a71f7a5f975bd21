"""One reason for each class that a timetable leaves short."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from solver.explain.board import Board
from solver.explain.bottlenecks import bottlenecks
from solver.explain.evidence import Bottleneck, Closed, Evidence, Held, Unsuited, Vacant
from solver.explain.sentences import describe
from solver.model.problem import Class, Problem
from solver.model.solution import Lesson, Sitting
from solver.model.suitability import nearest_rooms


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
    problem: Problem, assignments: Iterable[Lesson], only: Collection[str] | None = None
) -> list[Reason]:
    """Why each class (or each one in `only`) has fewer `assignments` than it demands.

    The timetable need not be optimal, or even free of clashes: every statement is true of it.
    """
    board = Board(problem, assignments)
    short = [klass for klass in problem.classes if board.missing(klass) > 0]
    vacancies = {klass.id: _vacancy(board, klass) for klass in short}
    # Every short class takes part, so that a reason reads the same whoever else is asked about.
    crowds = bottlenecks(board, (klass for klass in short if not vacancies[klass.id]))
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
    for sitting in _wanting(board, klass):
        if rooms := board.vacant(sitting):
            return Vacant(sitting.held_in(rooms[0]))
    return None


def _reason(board: Board, klass: Class, found: Vacant | Bottleneck | None) -> Reason:
    wanting = _wanting(board, klass)
    missing = board.missing(klass)
    roomless = [sitting for sitting in wanting if not board.usable(sitting)]
    evidence: list[Evidence] = [found] if found else []
    if not isinstance(found, Vacant):
        covered = {s for window in found.windows for s in window.sittings} if found else set()
        held = (s for s in wanting if s not in covered and s not in roomless)
        evidence += [Held(s.meeting, board.blockers(s)) for s in held]
    closed: dict[tuple[str, ...], list[int]] = defaultdict(list)
    for sitting in roomless:
        closed[board.suiting(sitting)].append(sitting.meeting)
    evidence += [Closed(tuple(meetings), rooms) for rooms, meetings in closed.items() if rooms]
    if () in closed:
        nearest = nearest_rooms(board.problem, klass)
        evidence.append(Unsuited(nearest[0].id if nearest else None))
    kind = "no-room" if len(roomless) == len(wanting) else "contention"
    return Reason(klass.id, kind, missing, tuple(evidence), board)
