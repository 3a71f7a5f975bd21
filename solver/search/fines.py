"""How a board honours tiers: by fines for the lessons that each leaves in the overflow."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from solver.state.demands import Demand
from solver.state.timetable import Timetable

# More than any overflow, and yet a million such fines fit in a kernel's numbers.
_HEAVIEST_BITS = 40


class Fines(NamedTuple):
    """Each demand's account; and by account, what may be left out and the fine for one more."""

    number: dict[Demand, int]
    allowed: list[int]
    amounts: list[int]


def keeping(timetables: Sequence[Timetable]) -> Fines:
    """No tier of any of them may lose a lesson. The last is the overflow's own concern."""
    accounts = sorted({(d.tier, n) for n, each in enumerate(timetables) for d in each.demands})
    numbers = {account: number for number, account in enumerate(accounts)}
    left_out = Counter((c.demand.tier, n) for n, x in enumerate(timetables) for c in x.overflow)
    last = max((tier for tier, _owner in accounts), default=0)
    if all(tier == last for tier, _owner in accounts):
        return steering(timetables)
    return Fines(
        {d: numbers[d.tier, n] for n, each in enumerate(timetables) for d in each.demands},
        [left_out[account] for account in accounts],
        [0 if tier == last else 1 << _HEAVIEST_BITS for tier, _owner in accounts],
    )


def steering(timetables: Sequence[Timetable]) -> Fines:
    """An earlier tier weighs far more. With very many that is not strict, so results are judged."""
    demands = [demand for timetable in timetables for demand in timetable.demands]
    tiers = sorted({demand.tier for demand in demands})
    steps = max(len(tiers) - 1, 1)
    amounts = [(1 << _HEAVIEST_BITS * later // steps) - 1 for later in reversed(range(len(tiers)))]
    accounts = {tier: number for number, tier in enumerate(tiers)}
    return Fines({d: accounts[d.tier] for d in demands}, [0] * len(tiers), amounts)
