"""Connected components of the graph of demands and slots (the paper's section 5.1)."""

from collections import defaultdict
from collections.abc import Reversible, Sequence

from solver.state.demands import Demand


def components(demands: Sequence[Demand]) -> list[list[Demand]]:
    """Groups of demands such that no two groups can ever want one room in one slot."""
    leader = {demand: demand for demand in demands}

    def find(demand: Demand) -> Demand:
        while leader[demand] is not demand:
            leader[demand] = leader[leader[demand]]
            demand = leader[demand]
        return demand

    # For each day and slot: disjoint sets of rooms, each with a demand that reaches it.
    claims: dict[tuple[int, int], dict[int, Demand]] = defaultdict(dict)
    for demand in demands:
        for candidate in demand.candidates:
            if candidate.turn:
                continue
            day, start, end, _weeks = candidate.when
            for slot in range(start, end):
                rooms = candidate.rooms
                claimed = claims[day, slot]
                for others in _touching(rooms, claimed):
                    rooms |= others
                    leader[find(demand)] = find(claimed.pop(others))
                claimed[rooms] = demand

    groups = defaultdict(list)
    for demand in demands:
        groups[find(demand)].append(demand)
    return list(groups.values())


def _touching(rooms: int, claims: Reversible[int]) -> list[int]:
    """Latest first, since classes that follow one another tend to want the same rooms."""
    found = []
    for claim in reversed(claims):
        if shared := claim & rooms:
            found.append(claim)
            if not (rooms := rooms ^ shared):
                break
    return found
