"""Column generation over the schedules of rooms: a bound that sees every clash, and dives."""

from collections import Counter
from collections.abc import Iterator
from math import ceil, inf
from random import Random

import numpy as np

from solver.exact.master import SLACK, Master, Vector
from solver.exact.pools import Pools, Pricer, Schedule
from solver.kernels.pdhg import UNIT
from solver.runtime.budget import Budget
from solver.state.record import Record

# Nodes that one search for the best schedule may take.
_EFFORT = 1_000_000
# How far prices are drawn towards the best so far; less, whenever that finds nothing new.
_SMOOTHING = (0.8, 0.4, 0.0)
# Steps that may pass while the program's value and the bound come no nearer than by this share.
_IDLE_STEPS = 100
_IDLE_STEPS_IN_A_DIVE = 10
_SLIGHT = 0.02
# Dives that may gain nothing in a row, and the choices that one of them may take back.
_IDLE_DIVES = 12
_RETRACTIONS = 8
# A choice that uses up no more than this share of the way to the next whole loss needs no pricing.
_DRIFT = 0.1
# The shares of the best timetable's schedules that later dives keep, in turn.
_KEPT_SHARES = (0.5, 0.3, 0.0)

Uses = Counter[Schedule]


class Generation:
    """Improves a record, which the caller may also do between two steps."""

    def __init__(self, pools: Pools, record: Record, budget: Budget, steps: int, seed: int) -> None:
        self._record = record
        self._pools = pools
        self._budget = budget
        self._steps_left = steps
        self._random = Random(seed)
        self._pricer = Pricer(pools, _EFFORT)
        self._master = Master(pools, record.loss + 1 if pools.may_clash else 1, budget)

    def _is_open(self) -> bool:
        return self._steps_left > 0 and not self._record.is_proven() and not self._budget.spent()

    def steps(self) -> Iterator[None]:
        for schedule in self._pools.schedules_of(self._record.best):
            self._master.add(schedule)
        yield from self._converge(Uses(), _IDLE_STEPS, 0)
        idle = dives = 0
        while idle < _IDLE_DIVES and self._is_open():
            before = self._record.loss
            share = _KEPT_SHARES[(dives - 1) % len(_KEPT_SHARES)]
            present = self._pools.schedules_of(self._record.best)
            for schedule in present:
                self._master.add(schedule)
            kept = Uses(self._random.sample(present, int(share * len(present))))
            yield from self._dive(kept)
            dives += 1
            idle = 0 if self._record.loss < before else idle + 1

    def _price(self, prices: Vector, fixed: Uses) -> tuple[list[Schedule], float]:
        """The best schedule of each pool, and a bound on timetables with the fixed schedules."""
        proven = self._pricer.set_prices(prices.tolist())
        free = [len(pool.rooms) for pool in self._pools.pools]
        for schedule, count in fixed.items():
            free[schedule.pool] -= count
            proven -= count * self._pricer.worth(schedule)
        found = []
        for pool, rooms in enumerate(free):
            if self._budget.spent():
                return [], -inf
            if rooms:
                schedule, ceiling = self._pricer.best(pool)
                proven -= rooms * ceiling
                found.append(schedule)
        if not fixed:
            self._record.prove(-(-proven // UNIT))
        return found, proven / UNIT

    def _converge(self, fixed: Uses, patience: int, enough: float) -> Iterator[None]:
        """Add schedules until the program's value is down to `enough`, or can fall no further."""
        master = self._master
        master.require(fixed)
        centre = master.prices if fixed else np.zeros(len(self._pools.groups))
        bound = 0.0
        gap = inf
        idle = 0
        while self._is_open() and master.solve():
            self._steps_left -= 1
            if master.value <= enough + SLACK:
                return
            if master.value - bound < (1 - _SLIGHT) * gap:
                gap = master.value - bound
                idle = 0
            idle += 1
            if idle > patience or bound > self._record.loss - 1 + SLACK or gap < SLACK:
                return
            added = 0
            for smoothing in _SMOOTHING:
                prices = smoothing * centre + (1 - smoothing) * master.prices
                found, proven = self._price(prices, fixed)
                if proven > bound:
                    bound = proven
                    centre = prices
                if added := master.extend(found):
                    break
            yield
            if not added:
                return

    def _dive(self, fixed: Uses) -> Iterator[None]:
        """Fix the schedules that the program uses most, until it uses only whole ones."""
        master = self._master
        yield from self._converge(fixed, _IDLE_STEPS_IN_A_DIVE, self._record.floor)
        retractions = 0
        while self._is_open() and master.value < self._record.loss - 1 + SLACK:
            used = master.used()
            whole = Uses({each: int(share + SLACK) for each, share in used.items()}) | fixed
            parts = {each: share - whole[each] for each, share in used.items()}
            ranked = sorted(
                (each for each, part in parts.items() if part > SLACK),
                key=lambda each: -parts[each] * self._random.uniform(0.8, 1),
            )
            if not ranked:
                self._record.offer(master.timetable(whole, self._record.best))
                yield
                return
            level = ceil(master.value - SLACK)
            enough = min(level, master.value + _DRIFT * (level - master.value))
            for schedule in ranked:
                trial = whole | Uses({schedule: whole[schedule] + 1})
                yield from self._converge(trial, _IDLE_STEPS_IN_A_DIVE, enough)
                if master.value < level + SLACK or retractions == _RETRACTIONS:
                    break
                retractions += 1
            fixed = trial
