"""A set of timetables, described by the rooms that each meeting may still take."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from solver.search.chaining import Seating
from solver.state.demands import Candidate, Demand, candidates_of

if TYPE_CHECKING:
    from solver.polishing.aim import Aim


@dataclass
class Region:
    demands: Sequence[Demand]
    # The rooms in which each meeting may be placed, and those in which it may overflow.
    placed: dict[Candidate, int]
    overflow: dict[Candidate, int]
    # Groups whose lessons are all in one room.
    ties: list[Sequence[Demand]] = field(default_factory=list)
    # The limits that the rooms and ties above do not imply by themselves.
    limits: list[tuple["Aim", int]] = field(default_factory=list)

    @classmethod
    def of(cls, demands: Sequence[Demand]) -> "Region":
        """Every timetable."""
        candidates = candidates_of(demands)
        placed = {candidate: candidate.clear_rooms for candidate in candidates}
        return cls(demands, placed, {c: 0 if c.turn else c.rooms for c in candidates})

    def copy(self) -> "Region":
        rooms = dict(self.placed), dict(self.overflow)
        return Region(self.demands, *rooms, list(self.ties), list(self.limits))

    def with_one_overflow_room(self) -> "Region":
        """For aims that ask only whether a lesson is placed, and whether it is where it was."""
        twin = self.copy()
        for candidate, rooms in self.overflow.items():
            home = 0 if candidate.was is None else rooms & 1 << candidate.was
            twin.overflow[candidate] = home or rooms & -rooms
        return twin

    def rooms(self, candidate: Candidate) -> int:
        return self.placed[candidate] | self.overflow[candidate]

    def usable(self, demand: Demand) -> list[Candidate]:
        return [candidate for candidate in demand.candidates if self.rooms(candidate)]

    def size(self) -> int:
        return sum(map(int.bit_count, (*self.placed.values(), *self.overflow.values())))

    def keep(self, candidates: Iterable[Candidate], rooms: int) -> None:
        for candidate in candidates:
            self.placed[candidate] &= rooms
            self.overflow[candidate] &= rooms

    def hold(self, aim: "Aim", limit: int) -> None:
        """Leave out the timetables in which the aim is above the limit."""
        if not aim.narrow(self, limit):
            self.limits.append((aim, limit))

    def fix(self, seatings: Iterable[Seating]) -> None:
        """Allow those meetings nothing else. A demand may still prefer others of its own."""
        for candidate, room, placed in seatings:
            self.placed[candidate] = placed << room
            self.overflow[candidate] = (not placed) << room
