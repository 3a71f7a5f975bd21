"""A timetable under construction, with its figures kept up to date and its changes undoable."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from itertools import combinations

from solver.model.holders import Claim, holders
from solver.state.demands import Candidate, Demand, Position, lowest, members


class Timetable:
    """`placed` lessons are free of conflicts among themselves; `overflow` holds the others."""

    def __init__(self, demands: Sequence[Demand]) -> None:
        self.demands = demands
        self.placed: dict[Candidate, int] = {}
        self.overflow: dict[Candidate, int] = {}
        self.conflicts = 0
        self._columns: dict[tuple[int, int], list[Candidate]] = defaultdict(list)
        # For each day and slot, by set of weeks: the rooms that placed lessons hold.
        self._held: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)
        self._journal: list[tuple[Candidate, int | None, bool]] = []

    def copy(self) -> "Timetable":
        twin = Timetable(self.demands)
        twin.placed = dict(self.placed)
        twin.overflow = dict(self.overflow)
        twin.conflicts = self.conflicts
        twin._columns.update((key, list(column)) for key, column in self._columns.items())
        twin._held.update((key, dict(held)) for key, held in self._held.items())
        return twin

    def score(self, objective: str) -> tuple[int, int]:
        """The objective's figure, then the other one; lower is better."""
        if objective == "lessons":
            return len(self.overflow), self.conflicts
        return self.conflicts, len(self.overflow)

    def loss(self, objective: str) -> int:
        """The objective's figure: the lessons in overflow, or the conflicts."""
        return len(self.overflow) if objective == "lessons" else self.conflicts

    def unused(self, demand: Demand) -> list[Candidate]:
        return [c for c in demand.candidates if c not in self.placed and c not in self.overflow]

    def missing(self, demand: Demand) -> int:
        return demand.lessons - len(demand.candidates) + len(self.unused(demand))

    def positions(self, demand: Demand) -> Iterator[Position]:
        """Everywhere that one more lesson of the demand could go."""
        return ((c, room) for c in self.unused(demand) for room in members(c.rooms))

    def free_rooms(self, candidate: Candidate) -> int:
        """The rooms in which it would clash with no placed lesson."""
        day, start, end, weeks = candidate.when
        rooms = candidate.clear_rooms
        for slot in range(start, end):
            for pattern, held in self._held[day, slot].items():
                if pattern & weeks:
                    rooms &= ~held
        return rooms

    def rivals(self, candidate: Candidate, room: int) -> list[Candidate]:
        """The lessons, placed or not, that it clashes with in the room."""
        when = candidate.when
        column = self._columns[room, when.day]
        return [c for c in column if c is not candidate and when.conflicts(c.when)]

    def cost(self, candidate: Candidate, room: int) -> int:
        """The conflicts that the lesson has, or would have, in the room."""
        day, start, end, weeks = candidate.when
        total = 0
        for other in self._columns[room, day]:
            _day, first, last, pattern = other.when
            if first < end and start < last and pattern & weeks and other is not candidate:
                total += (last if last < end else end) - (first if first > start else start)
        return total

    def put(self, candidate: Candidate, room: int, *, placed: bool) -> None:
        self._journal.append((candidate, None, placed))
        self.conflicts += self.cost(candidate, room)
        self._columns[room, candidate.when.day].append(candidate)
        (self.placed if placed else self.overflow)[candidate] = room
        if placed:
            self._toggle(candidate, room)

    def take(self, candidate: Candidate) -> None:
        placed = candidate in self.placed
        room = (self.placed if placed else self.overflow).pop(candidate)
        self._journal.append((candidate, room, placed))
        self._columns[room, candidate.when.day].remove(candidate)
        self.conflicts -= self.cost(candidate, room)
        if placed:
            self._toggle(candidate, room)

    def add(self, candidate: Candidate, room: int) -> None:
        """Put it in the room: placed if the room is free, otherwise in overflow."""
        self.put(candidate, room, placed=bool(self.free_rooms(candidate) >> room & 1))

    def place(self, candidate: Candidate) -> None:
        """Put it in the smallest free room, if there is one and its demand is not yet met."""
        if self.missing(candidate.demand) and (rooms := self.free_rooms(candidate)):
            self.put(candidate, lowest(rooms), placed=True)

    def mark(self) -> int:
        return len(self._journal)

    def undo(self, mark: int = 0) -> None:
        """Go back to a `mark`, or else to the last `commit`."""
        for candidate, room, placed in reversed(self._journal[mark:]):
            if room is None:
                self.take(candidate)
            else:
                self.put(candidate, room, placed=placed)
        del self._journal[mark:]

    def commit(self) -> None:
        self._journal.clear()

    def _toggle(self, candidate: Candidate, room: int) -> None:
        day, start, end, weeks = candidate.when
        for slot in range(start, end):
            held = self._held[day, slot]
            held[weeks] = held.get(weeks, 0) ^ 1 << room

    def relabel(self, keep: Container[Candidate] = ()) -> None:
        """Without moving any lesson, count as many as is cheap to find as placed.

        The lessons in `keep` are not made to give way for that.
        """
        for room, day in dict.fromkeys((r, c.when.day) for c, r in self.overflow.items()):
            column = list(self._columns[room, day])
            if not self._may_place_more(column):
                continue
            claims = {
                c: Claim(self.rivals(c, room), c.when.end, c.demand.pinned, present=c in keep)
                for c in column
            }
            present = {c: claim._replace(present=c in self.placed) for c, claim in claims.items()}
            best = max(holders(present), holders(claims), key=len)
            if all((candidate in best) == (candidate in self.placed) for candidate in column):
                continue
            for candidate in column:
                self.take(candidate)
            for candidate in column:
                self.put(candidate, room, placed=candidate in best)
        self.commit()

    def _may_place_more(self, column: Sequence[Candidate]) -> bool:
        """Not if each lesson in overflow waits for a holder who could make way for only one."""
        waiting = [lesson for lesson in column if lesson in self.overflow]
        queues = [
            [lesson for lesson in waiting if holder.when.conflicts(lesson.when)]
            for holder in column
            if holder in self.placed
        ]
        pairs = (pair for queue in queues for pair in combinations(queue, 2))
        return len(set().union(*queues)) < len(waiting) or any(
            not first.when.conflicts(second.when) for first, second in pairs
        )
