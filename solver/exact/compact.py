"""The compact model: one variable for each meeting and room, straight into HiGHS."""

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from typing import Any

import highspy
import numpy as np

from solver.exact.cells import contended_cells, groups_of, positions_of, size_of, week_splitter
from solver.exact.driver import Finding, Task, solve_parts, task_of, timetable_of
from solver.exact.highs import Search
from solver.runtime.budget import Budget
from solver.runtime.jobs import LARGE, Emit, run_job
from solver.state.demands import Demand, Position, has_weeks
from solver.state.record import Record
from solver.state.run import Run

# The cost of a cell is exact up to this many extra lessons. It doubles if a cell gets more.
FIRST_DEPTH = 4
# In entries of a model, and in nodes of its search.
_SMALL = LARGE // 2
_FEW_NODES = 500


def stage(run: Run, *, only_small: bool = False) -> None:
    sizes = {part: _size(part.demands, run.objective) for part in run.unproven()}
    solve_parts(run, program, {p: n for p, n in sizes.items() if n <= LARGE or not only_small})


def settle_if_small(run: Run, record: Record, budget: Budget) -> None:
    """A short search, for the few lessons that keep a large component from its proof."""
    demands = record.best.demands
    if (size := _size(demands, run.objective)) > _SMALL:
        return

    def receive(finding: Finding) -> None:
        if finding.plan is not None:
            record.offer(timetable_of(demands, finding.plan))
        record.prove(finding.floor)

    task = task_of(run, record.best, min(run.steps(), _FEW_NODES))
    run_job(partial(program, task), size, budget.share(1.0, until=record.is_proven), receive)


def _size(demands: Sequence[Demand], objective: str) -> int:
    return size_of(demands, pairs=has_weeks(demands) and objective == "conflicts")


def program(task: Task, emit: Emit, cancelled: Callable[[], bool]) -> None:
    positions = positions_of(task.demands, task.objective)
    search = Search(task, positions, emit, cancelled)
    columns = list(range(len(positions)))
    depth = FIRST_DEPTH
    while not cancelled():
        model = Model(positions, task.objective, depth, search.start_values())
        highs = model.load()
        if not search.run(highs, columns) or not model.undercounts(highs.getSolution().col_value):
            return
        depth *= 2


class Model:
    """Columns 0 to len(positions) are the positions; any others carry the cost of conflicts."""

    def __init__(
        self, positions: Sequence[Position], objective: str, depth: int, start: Sequence[bool]
    ) -> None:
        lessons = objective == "lessons"
        self._weeks = [candidate.when.weeks for candidate, _room in positions]
        self._split = week_splitter(positions)
        self._depth = depth
        self._costs = [-1 if lessons else 0] * len(positions)
        self._uppers = [1] * len(positions)
        # A value for every column. HiGHS would complete a partial start by a search of its own,
        # and report that restricted problem's bounds to the callback as if they were the model's.
        self._start = [int(chosen) for chosen in start]
        self._ranges: list[tuple[float, float]] = []
        self._row_starts = [0]
        self._columns: list[int] = []
        self._factors: list[int] = []
        self._capped: list[list[int]] = []

        by_meeting, by_demand = groups_of(positions)
        for candidate, numbers in by_meeting.items():
            if candidate.demand.lessons > 1 and len(numbers) > 1:
                self._row(numbers, most=1)
        for demand, numbers in by_demand.items():
            self._row(numbers, least=0 if lessons else demand.lessons, most=demand.lessons)
        cells = contended_cells(positions)
        if lessons:
            self._forbid_conflicts(cells)
        else:
            for cell, slots in Counter(map(tuple, cells.values())).items():
                self._charge_conflicts(cell, slots)

    def _forbid_conflicts(self, cells: dict[tuple[int, int, int], list[int]]) -> None:
        # A cell says nothing new if the slot before or after it has all of its lessons.
        implied = set()
        for earlier, later in pairwise(sorted(cells)):
            if set(cells[earlier]).issuperset(cells[later]):
                implied.add(later)
            elif set(cells[later]).issuperset(cells[earlier]):
                implied.add(earlier)
        for key, cell in cells.items():
            if key not in implied:
                for group in self._split(cell):
                    self._row(group, most=1)

    def _charge_conflicts(self, cell: Sequence[int], slots: int) -> None:
        """Charge every pair that shares a week, without a variable for each pair.

        Within a clique, the k-th extra lesson adds k pairs. Across cliques, each lesson that is
        present pays for its rivals in the cliques before its own.
        """
        first_cost = len(self._costs)
        cliques = self._cliques(cell)
        earlier: list[int] = []
        for clique in cliques:
            if len(clique) > 1:
                self._charge_clique(clique, slots)
            for number in clique if earlier else ():
                if rivals := [n for n in earlier if self._weeks[n] & self._weeks[number]]:
                    count = len(rivals)
                    met = self._start[number] * sum(self._start[n] for n in rivals)
                    others = {number: count, self._column(slots, count, met): -1}
                    self._row(rivals, others, most=count)
            earlier += clique
        if len(cliques) > 1:
            # Redundant in whole numbers, these keep the relaxation as tight as without weeks.
            paid = {c: -self._costs[c] // slots for c in range(first_cost, len(self._costs))}
            for group in self._split(cell):
                self._row(group, paid, most=1)
                if len(group) > 2:
                    self._row([], dict.fromkeys(group, 2) | paid, most=3)

    def _charge_clique(self, clique: list[int], slots: int) -> None:
        extras = len(clique) - 1
        present = sum(self._start[number] for number in clique)
        ranks = range(1, min(extras, self._depth) + 1)
        steps = [self._column(slots * k, 1, int(present > k)) for k in ranks]
        if extras > self._depth:
            self._uppers[steps[-1]] = extras
            self._start[steps[-1]] = max(present - self._depth, 0)
            self._capped.append(clique)
        self._row(clique, dict.fromkeys(steps, -1), most=1)

    def _cliques(self, cell: Sequence[int]) -> list[list[int]]:
        """The cell's lessons, in groups within which any two share a week."""
        families: list[list[int]] = []
        for pattern, _uses in Counter(self._weeks[number] for number in cell).most_common():
            home = next((f for f in families if all(pattern & other for other in f)), None)
            if home is None:
                families.append([pattern])
            else:
                home.append(pattern)
        return [[n for n in cell if self._weeks[n] in family] for family in families]

    def undercounts(self, values: Sequence[float]) -> bool:
        """Whether some cell holds more lessons than its cost is exact for."""
        return any(sum(values[n] for n in clique) > self._depth + 1.5 for clique in self._capped)

    def _column(self, cost: int, upper: int, start: int) -> int:
        self._start.append(start)
        self._costs.append(cost)
        self._uppers.append(upper)
        return len(self._costs) - 1

    def _row(
        self,
        ones: Sequence[int],
        others: dict[int, int] | None = None,
        *,
        least: float = -highspy.kHighsInf,
        most: float,
    ) -> None:
        others = others or {}
        self._columns += [*ones, *others]
        self._factors += [*[1] * len(ones), *others.values()]
        self._row_starts.append(len(self._columns))
        self._ranges.append((least, most))

    def load(self) -> Any:
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        count = len(self._costs)
        every = np.arange(count, dtype=np.int32)
        highs.addVars(count, np.zeros(count), np.array(self._uppers, float))
        highs.changeColsCost(count, every, np.array(self._costs, float))
        highs.changeColsIntegrality(count, every, np.ones(count, np.uint8))
        least, most = np.array(self._ranges, float).T.copy()
        starts = np.array(self._row_starts[:-1], np.int32)
        columns = np.array(self._columns, np.int32)
        factors = np.array(self._factors, float)
        highs.addRows(len(least), least, most, len(columns), starts, columns, factors)
        highs.setSolution(count, every, np.array(self._start, float))
        return highs
