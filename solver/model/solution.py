"""What a solve returns, and what it reports on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

PAPER_OBJECTIVES = ("lessons", "conflicts")
OBJECTIVES = (*PAPER_OBJECTIVES, "turns")
ODD, EVEN = TURNS = ("odd", "even")
PAPER_METHODS = ("const1", "const2", "const3", "const3-ls", "mip-paper")
METHODS = ("auto", *PAPER_METHODS, "search", "mip")


class Sitting(NamedTuple):
    """Meeting number `meeting` of the class with id `klass`, in whatever room or none."""

    klass: str
    meeting: int

    def held_in(self, room: str, turn: str | None = None) -> "Lesson":
        return _BY_TURN[turn](self.klass, self.meeting, room)


class Lesson(NamedTuple):
    """Meeting number `meeting` of the class with id `klass`, held in the room with id `room`."""

    klass: str
    meeting: int
    room: str

    @property
    def sitting(self) -> Sitting:
        return Sitting(self.klass, self.meeting)

    @property
    def turn(self) -> str | None:
        """None, or "odd" or "even" if it is held only in those weeks.

        A lesson is a tuple of three, so comparing and hashing leave this out.
        """
        return None

    def on(self, turn: str | None) -> "Lesson":
        return _BY_TURN[turn](*self)


class OddLesson(Lesson):
    __slots__ = ()
    turn = ODD


class EvenLesson(Lesson):
    __slots__ = ()
    turn = EVEN


_BY_TURN = {None: Lesson, ODD: OddLesson, EVEN: EvenLesson}


@dataclass(frozen=True, kw_only=True)
class Solution:
    objective: str
    method: str
    placed: int
    unplaced: int
    conflicts: int
    bound: int
    seconds: float
    assignments: tuple[Lesson, ...]
    overflow: tuple[Lesson, ...]
    criteria: Mapping[str, int] = field(default_factory=dict)
    # No timetable that is as good in the main figure and in every earlier criterion gets below.
    criteria_bounds: Mapping[str, int] = field(default_factory=dict)

    @property
    def value(self) -> int:
        """The figure that the objective asks about."""
        return self.conflicts if self.objective == "conflicts" else self.placed

    @property
    def optimal(self) -> bool:
        return self.value == self.bound

    def is_proven(self, criterion: str) -> bool:
        """Whether the criterion has met its bound, which needs no proof when it is 0."""
        return self.criteria[criterion] == self.criteria_bounds.get(criterion, 0)
