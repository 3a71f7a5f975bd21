"""One HiGHS search, reporting each better timetable and bound as it comes."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import highspy
import numpy as np

from solver.exact.driver import Finding, Plan, Task
from solver.runtime.jobs import Emit
from solver.state.demands import Position, candidates_of, lessons_of

# Losses are whole numbers, so a gap under one is a proof. The slack is for rounding errors.
_GAP = 0.99
_SLACK = 1e-4


class Search:
    """For a model that minimises conflicts, or else the negative of the lessons placed."""

    def __init__(
        self, task: Task, positions: Sequence[Position], emit: Emit, cancelled: Callable[[], bool]
    ) -> None:
        number = {candidate: n for n, candidate in enumerate(candidates_of(task.demands))}
        self._choices = [(number[candidate], room) for candidate, room in positions]
        self._task = task
        self._emit = emit
        self._cancelled = cancelled
        # What is added to the model's value to give the loss.
        self.offset = lessons_of(task.demands) if task.objective == "lessons" else 0
        self._floor = 0

    def start_values(self) -> list[bool]:
        return [self._task.start.get(number) == room for number, room in self._choices]

    def run(self, highs: Any, columns: Sequence[int]) -> bool:
        """Whether it reached the optimum. `columns` has the model's column for each position."""

        def plan(values: Sequence[float]) -> Plan:
            chosen = np.flatnonzero(np.asarray(values)[columns] > 0.5)
            return dict(self._choices[position] for position in chosen)

        def on_timetable(event: Any) -> None:
            self._emit(Finding(plan(event.data_out.mip_solution), self._floor))

        def on_poll(event: Any) -> None:
            if self._raise_floor(event.data_out.mip_dual_bound):
                self._emit(Finding(None, self._floor))
            if self._cancelled():
                event.interrupt()

        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", _GAP)
        highs.setOptionValue("random_seed", self._task.seed)
        if self._task.node_limit is not None:
            highs.setOptionValue("mip_max_nodes", self._task.node_limit)
        highs.cbMipImprovingSolution.subscribe(on_timetable)
        highs.cbMipInterrupt.subscribe(on_poll)
        highs.run()
        status = highs.getModelStatus()
        if status == highspy.HighsModelStatus.kOptimal:
            self._raise_floor(highs.getInfo().objective_function_value - _GAP)
            self._emit(Finding(plan(highs.getSolution().col_value), self._floor))
            return True
        if status != highspy.HighsModelStatus.kSolutionLimit and not self._cancelled():
            raise RuntimeError(f"HiGHS ended with “{highs.modelStatusToString(status)}”")
        return False

    def _raise_floor(self, dual_bound: float) -> bool:
        before = self._floor
        if math.isfinite(dual_bound):
            self._floor = max(before, self.offset + math.ceil(dual_bound - _SLACK))
        return self._floor > before
