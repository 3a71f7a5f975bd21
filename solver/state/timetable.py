"""A timetable under construction, with its figures kept up to date and its changes undoable."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import partial
from itertools import combinations

from solver.model.holders import Claim, by_tier, holders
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

    @property
    def fortnightly(self) -> int:
        return sum(candidate.turn is not None for candidate in self.placed)

    def has(self, candidate: Candidate) -> bool:
        """Whether its meeting is a lesson, on whatever turn."""
        if candidate in self.placed or candidate in self.overflow:
            return True
        return any(way in self.placed or way in self.overflow for way in candidate.ways)

    def unused(self, demand: Demand) -> list[Candidate]:
        free = [c for c in demand.candidates if c not in self.placed and c not in self.overflow]
        return [c for c in free if not (c.ways and self.has(c))]

    def missing(self, demand: Demand) -> int:
        used = [c for c in demand.candidates if c in self.placed or c in self.overflow]
        return demand.lessons - len(used)

    def positions(self, demand: Demand) -> Iterator[Position]:
        """Everywhere that one more lesson of the demand could go every week."""
        weekly = (candidate for candidate in self.unused(demand) if not candidate.turn)
        return ((c, room) for c in weekly for room in members(c.rooms))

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
        placed = bool(self.free_rooms(candidate) >> room & 1)
        self.put(candidate if placed else candidate.weekly, room, placed=placed)

    def place(self, candidate: Candidate) -> None:
        """Put it in the smallest free room, if there is one and its demand is not yet met."""
        wanted = self.missing(candidate.demand) and not (candidate.ways and self.has(candidate))
        if wanted and (rooms := self.free_rooms(candidate)):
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

        The lessons in `keep` are not made to give way for that, except to an earlier tier.
        """
        for room, day in dict.fromkeys((r, c.when.day) for c, r in self.overflow.items()):
            column = list(self._columns[room, day])
            tiers = sorted({candidate.demand.tier for candidate in column})
            if len(tiers) == 1 and not self._may_place_more(column):
                continue
            claims = {
                c: Claim(
                    rivals=self.rivals(c, room),
                    end=c.when.end,
                    pinned=c.demand.pinned,
                    present=c in keep,
                    tier=c.demand.tier,
                )
                for c in column
            }
            present = {c: claim._replace(present=c in self.placed) for c, claim in claims.items()}
            choices = [holders(present), holders(claims)]
            if len(tiers) > 1:
                choices.append(holders({c: x._replace(present=False) for c, x in claims.items()}))
            # A lesson on a turn cannot simply lose its room: in the overflow it would be weekly.
            allowed = (kept for kept in choices if all(c in kept for c in column if c.turn))
            best = max(allowed, key=partial(by_tier, claims), default=set(self.placed))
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
