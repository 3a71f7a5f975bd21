"""Regular demands: any two of their meetings either coincide or never meet."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations

from solver.state.demands import Demand, When, candidates_of


def regular_subset(demands: Sequence[Demand]) -> list[Demand]:
    """A large regular subset, grown from the demands that keep the commonest times."""
    uses = Counter(candidate.when for candidate in candidates_of(demands))
    blocks: dict[int, set[When]] = defaultdict(set)
    chosen = []
    for demand in sorted(demands, key=lambda d: -min(uses[c.when] for c in d.candidates)):
        new = {c.when for c in demand.candidates if c.when not in blocks[c.when.day]}
        if any(first.conflicts(second) for first, second in combinations(new, 2)):
            continue
        if any(when.conflicts(block) for when in new for block in blocks[when.day]):
            continue
        chosen.append(demand)
        for when in new:
            blocks[when.day].add(when)
    return chosen
