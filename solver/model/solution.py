"""What a solve returns, and what it reports on the way."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

OBJECTIVES = ("lessons", "conflicts")
METHODS = ("auto", "const1", "const2", "const3", "const3-ls", "mip-paper", "search", "mip")


class Sitting(NamedTuple):
    """Meeting number `meeting` of the class with id `klass`, in whatever room or none."""

    klass: str
    meeting: int

    def held_in(self, room: str) -> "Lesson":
        return Lesson(self.klass, self.meeting, room)


class Lesson(NamedTuple):
    """Meeting number `meeting` of the class with id `klass`, held in the room with id `room`."""

    klass: str
    meeting: int
    room: str

    @property
    def sitting(self) -> Sitting:
        return Sitting(self.klass, self.meeting)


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
        return self.placed if self.objective == "lessons" else self.conflicts

    @property
    def optimal(self) -> bool:
        return self.value == self.bound

    def is_proven(self, criterion: str) -> bool:
        """Whether the criterion has met its bound, which needs no proof when it is 0."""
        return self.criteria[criterion] == self.criteria_bounds.get(criterion, 0)
