"""A maximum flow of demand, meeting and room at a time, that can be questioned cheaply.

The bounds ask hundreds of what-ifs of one flow. NetworkX would solve each from nothing.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterable, Sequence

from solver.runtime.budget import Budget
from solver.state.demands import Candidate, Demand, lowest, members

# For each meeting that a search reached: the one that takes its room, or the one it replaces.
Trail = dict[Candidate, tuple[Candidate | None, Candidate | None]]


class Matching:
    """Places lessons as if two could clash only when `block` gives them the same value."""

    def __init__(
        self, demands: Sequence[Demand], block: Callable[[Candidate], Hashable], budget: Budget
    ) -> None:
        self._block = {c: block(c) for demand in demands for c in demand.candidates}
        self._room: dict[Candidate, int] = {}
        self._holder: dict[tuple[Hashable, int], Candidate] = {}
        self._taken: dict[Hashable, int] = defaultdict(int)
        self._barred: dict[Hashable, int] = defaultdict(int)
        self._journal: list[tuple[Candidate, int | None]] = []
        # If the budget cuts this short, it counts for some of the demands, which is still a bound.
        self.unmatched = 0
        dead: dict[Hashable, int] = {}
        for demand in demands:
            if budget.spent():
                break
            for _lesson in range(demand.lessons):
                if not self._augment(demand, dead):
                    self.unmatched += 1

    def can_spare(self, room: int, blocks: Iterable[Hashable]) -> bool:
        """Whether the flow stays as large without the room in those blocks."""
        self._journal.clear()
        evicted = []
        for block in blocks:
            self._barred[block] = 1 << room
            if holder := self._holder.get((block, room)):
                self._assign(holder, None)
                evicted.append(holder.demand)
        spared = all(self._augment(demand, {}) for demand in evicted)
        self._barred.clear()
        for candidate, before in reversed(list(self._journal)):
            self._assign(candidate, before)
        return spared

    def _augment(self, demand: Demand, dead: dict[Hashable, int]) -> bool:
        """Match one more lesson. What a failed search saw is `dead` to every later search."""
        came: Trail = {c: (None, None) for c in demand.candidates if c not in self._room}
        seen: dict[Hashable, int] = {}
        queue = deque(came)
        while queue:
            candidate = queue.popleft()
            block = self._block[candidate]
            rooms = candidate.clear_rooms & ~self._barred[block]
            if free := rooms & ~self._taken[block]:
                self._shift(candidate, lowest(free), came)
                return True
            known = seen.get(block, dead.get(block, 0))
            seen[block] = known | rooms
            for room in members(rooms & ~known):
                holder = self._holder[block, room]
                came[holder] = candidate, None
                queue.append(holder)
                for other in holder.demand.candidates:
                    if other not in self._room and other not in came:
                        came[other] = None, holder
                        queue.append(other)
        dead.update(seen)
        return False

    def _shift(self, last: Candidate, room: int, came: Trail) -> None:
        mover: Candidate | None = last
        while mover:
            leaver = came[mover][1] or mover
            vacated = self._room.get(leaver)
            self._assign(leaver, None)
            self._assign(mover, room)
            if vacated is None:
                return
            mover = came[leaver][0]
            room = vacated

    def _assign(self, candidate: Candidate, room: int | None) -> None:
        block = self._block[candidate]
        before = self._room.pop(candidate, None)
        self._journal.append((candidate, before))
        if before is not None:
            del self._holder[block, before]
            self._taken[block] ^= 1 << before
        if room is not None:
            self._room[candidate] = room
            self._holder[block, room] = candidate
            self._taken[block] ^= 1 << room
