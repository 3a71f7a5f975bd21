"""Connected components of the graph of demands and slots (the paper's section 5.1)."""

from collections import defaultdict
from collections.abc import Sequence

from solver.demands import Demand


def components(demands: Sequence[Demand]) -> list[list[Demand]]:
    """Groups of demands such that no two groups can ever want one room in one slot."""
    leader = {demand: demand for demand in demands}

    def find(demand: Demand) -> Demand:
        while leader[demand] is not demand:
            leader[demand] = leader[leader[demand]]
            demand = leader[demand]
        return demand

    # For each day and slot: disjoint sets of rooms, each with a demand that reaches it.
    claims: dict[tuple[int, int], list[tuple[int, Demand]]] = defaultdict(list)
    for demand in demands:
        for candidate in demand.candidates:
            day, start, end, _weeks = candidate.when
            for slot in range(start, end):
                rooms, apart = candidate.rooms, []
                for claimed, rival in claims[day, slot]:
                    if claimed & candidate.rooms:
                        rooms |= claimed
                        leader[find(demand)] = find(rival)
                    else:
                        apart.append((claimed, rival))
                claims[day, slot] = [*apart, (rooms, demand)]

    groups = defaultdict(list)
    for demand in demands:
        groups[find(demand)].append(demand)
    return list(groups.values())
