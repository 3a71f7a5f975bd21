"""The linear program that mixes schedules, at most one for each room and day."""

from collections import Counter
from collections.abc import Iterable, Mapping
from math import inf

import highspy
import numpy as np
from numpy.typing import NDArray

from solver.exact.pools import Pools, Schedule
from solver.heuristics.overflow import complete
from solver.runtime.budget import Budget
from solver.state.timetable import Timetable

Vector = NDArray[np.float64]

_INFINITY = highspy.kHighsInf
_PRIMAL_SIMPLEX = 4
# Steps of the simplex method between two looks at the clock.
_PIVOTS = 500
# Schedules that are kept for each row.
_KEPT = 3
SLACK = 1e-6


class Master:
    """A row for each group, which needs a place for each of its lessons; then one for each pool."""

    def __init__(self, pools: Pools, penalty: float, budget: Budget) -> None:
        """A lesson with no place costs `penalty`."""
        self._pools = pools
        self._budget = budget
        self._highs = highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("presolve", "off")
        highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)
        highs.setOptionValue("simplex_iteration_limit", _PIVOTS)
        for meetings in pools.meetings:
            certain = sum(c.demand.lessons == len(c.demand.candidates) for c in meetings)
            highs.addRow(certain, _INFINITY, 0, [], [])
        for pool in pools.pools:
            highs.addRow(-_INFINITY, len(pool.rooms), 0, [], [])
        for group in range(len(pools.groups)):
            self._column(penalty, {group: 1})
        self._choices = {}
        for demand in pools.demands:
            if demand.lessons < len(demand.candidates):
                row = highs.getNumRow()
                highs.addRow(demand.lessons, demand.lessons, 0, [], [])
                for c in demand.candidates:
                    self._choices[c] = self._column(0, {pools.group_of[c]: -1, row: 1}, most=1)
        # Passing a place on to a less choosy group saves a schedule for each way to fill it.
        self._substitutes = {
            (giver, taker): self._column(0, {giver: -1, taker: 1})
            for giver, taker in (() if pools.may_clash else pools.substitutes())
        }
        self._first = highs.getNumCol()
        # In the order of their columns, with how often each has to be used.
        self._schedules: dict[Schedule, int] = {}
        self.value = inf
        self.prices: Vector = np.zeros(len(pools.groups))

    def _column(self, cost: float, rows: Mapping[int, int], most: float = _INFINITY) -> int:
        self._highs.addCol(cost, 0, most, len(rows), list(rows), list(rows.values()))
        return int(self._highs.getNumCol()) - 1

    def solve(self) -> bool:
        """Whether it reached the optimum before the budget ended."""
        highs = self._highs
        while not self._budget.spent():
            highs.run()
            if highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            self.value = inf
            return False
        solution = highs.getSolution()
        self.value = highs.getInfo().objective_function_value
        self._values = np.array(solution.col_value)
        self._reduced_costs = np.array(solution.col_dual)[self._first :]
        self._duals = solution.row_dual
        self._solved_with = list(self._schedules)
        self.prices = np.array(self._duals[: len(self._pools.groups)])
        return True

    def used(self) -> dict[Schedule, float]:
        """How often the latest solution uses each schedule."""
        shares = self._values[self._first :]
        return {self._solved_with[n]: shares[n] for n in np.flatnonzero(shares > SLACK)}

    def add(self, schedule: Schedule) -> bool:
        if schedule in self._schedules:
            return False
        self._schedules[schedule] = 0
        rows = Counter(schedule.groups)
        rows[len(self._pools.groups) + schedule.pool] = 1
        self._column(self._pools.conflicts(schedule), rows)
        return True

    def extend(self, found: Iterable[Schedule]) -> int:
        """Add those that would improve the latest solution. Returns how many."""
        gainful = [schedule for schedule in found if self._would_gain(schedule)]
        keep = _KEPT * self._highs.getNumRow()
        if gainful and len(self._reduced_costs) == len(self._schedules) > 1.5 * keep:
            self._forget(keep)
        return sum(map(self.add, gainful))

    def _would_gain(self, schedule: Schedule) -> bool:
        duals = self._duals
        rent = duals[len(self._pools.groups) + schedule.pool]
        paid = sum(duals[group] for group in schedule.groups)
        return paid + rent > self._pools.conflicts(schedule) + SLACK

    def _forget(self, keep: int) -> None:
        """Drop the least promising schedules, which slow every step of the simplex method."""
        worst = np.argsort(self._reduced_costs, kind="stable")[keep:]
        unused = self._values[self._first + worst] < SLACK
        worst = np.sort(worst[unused & (self._reduced_costs[worst] > SLACK)])
        self._highs.deleteCols(len(worst), (worst + self._first).astype(np.int32))
        for number in worst:
            del self._schedules[self._solved_with[number]]

    def require(self, uses: Mapping[Schedule, int]) -> None:
        """Use each schedule at least that often."""
        for schedule in uses:
            self.add(schedule)
        for column, (schedule, least) in enumerate(self._schedules.items(), self._first):
            if (wanted := uses.get(schedule, 0)) != least:
                self._schedules[schedule] = wanted
                self._highs.changeColBounds(column, wanted, _INFINITY)

    def timetable(self, uses: Counter[Schedule], near: Timetable) -> Timetable:
        """The latest solution, which uses whole schedules. Lessons keep close to `near`."""
        pools = self._pools
        places = pools.places(uses, near)
        for (giver, taker), column in self._substitutes.items():
            for _place in range(min(round(self._values[column]), len(places[giver]))):
                places[taker].append(places[giver].pop())
        lessons = [
            candidate
            for candidate in pools.group_of
            if candidate not in self._choices or self._values[self._choices[candidate]] > 0.5
        ]
        before = near.placed | near.overflow
        timetable = Timetable(pools.demands)
        for only_to_stay in True, False:
            for lesson in lessons:
                rooms = places[pools.group_of[lesson]]
                room = before.get(lesson) if only_to_stay else next(iter(rooms), None)
                is_due = lesson in timetable.unused(lesson.demand)
                if room in rooms and is_due and timetable.missing(lesson.demand):
                    rooms.remove(room)
                    timetable.add(lesson, room)
        return complete(timetable)
