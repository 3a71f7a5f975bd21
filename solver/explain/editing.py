"""What every kind of change is: a test of whether it applies, and an edit of a copy."""

from dataclasses import dataclass, replace
from typing import Any, ClassVar

from solver.model.problem import Class, Problem, Room


class Copy:
    """A problem's rooms and classes while they are edited."""

    def __init__(self, problem: Problem) -> None:
        self.rooms, self.classes = dict(problem.room_by_id), dict(problem.class_by_id)

    def edit_room(self, room: str, **values: Any) -> None:
        self.rooms[room] = replace(self.rooms[room], **values)

    def edit_class(self, klass: str, **values: Any) -> None:
        self.classes[klass] = replace(self.classes[klass], **values)

    def edit_meeting(self, klass: str, index: int, **values: Any) -> None:
        meetings = list(self.classes[klass].meetings)
        meetings[index] = replace(meetings[index], **values)
        self.edit_class(klass, meetings=tuple(meetings))


class Change:
    kind: ClassVar[str]

    @property
    def text(self) -> str:
        raise NotImplementedError

    def applies_to(self, problem: Problem) -> bool:
        """Whether what it alters is still as its text says."""
        raise NotImplementedError

    def make(self, copy: Copy) -> None:
        raise NotImplementedError


@dataclass(frozen=True)
class RoomChange(Change):
    room: str

    def applies_to(self, problem: Problem) -> bool:
        return self.room in problem.room_by_id and self._finds(problem.room_by_id[self.room])

    def _finds(self, room: Room) -> bool:
        raise NotImplementedError


@dataclass(frozen=True)
class ClassChange(Change):
    klass: str

    def applies_to(self, problem: Problem) -> bool:
        klass = problem.class_by_id.get(self.klass)
        return klass is not None and self._finds(klass, problem)

    def _finds(self, klass: Class, problem: Problem) -> bool:
        raise NotImplementedError
