"""A program of polishing, in HiGHS."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import highspy
import numpy as np

from solver.kernels.program import Program
from solver.runtime.jobs import Emit

# Costs are whole numbers, so a gap under one is a proof. The slack is for rounding errors.
_GAP = 0.9
_SLACK = 0.01


class Finding(NamedTuple):
    """The options of a choice, or a cost that no choice is below."""

    options: list[int] | None = None
    floor: int | None = None


@dataclass(frozen=True)
class CoreJob:
    """Looks for the cheapest choice that costs less than `cutoff`."""

    program: Program
    cutoff: int
    seed: int
    node_limit: int | None

    def __call__(self, emit: Emit, cancelled: Callable[[], bool]) -> None:
        floor = -math.inf

        def found(values: Sequence[float]) -> None:
            emit(Finding(options=np.flatnonzero(np.asarray(values) > 0.5).tolist()))

        def proved(bound: float) -> None:
            nonlocal floor
            # What HiGHS says of choices beyond the cutoff is no proof.
            bound = min(bound, self.cutoff)
            if math.isfinite(bound) and math.ceil(bound - _SLACK) > floor:
                floor = math.ceil(bound - _SLACK)
                emit(Finding(floor=floor))

        def on_poll(event: Any) -> None:
            proved(event.data_out.mip_dual_bound)
            event.interrupt(cancelled())

        highs = self._load()
        highs.cbMipImprovingSolution.subscribe(lambda event: found(event.data_out.mip_solution))
        highs.cbMipInterrupt.subscribe(on_poll)
        highs.run()
        if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
            found(highs.getSolution().col_value)
            proved(highs.getInfo().objective_function_value - _GAP)
        elif highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
            proved(self.cutoff)

    def _load(self) -> Any:
        program = self.program
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_rel_gap", 0.0)
        highs.setOptionValue("mip_abs_gap", _GAP)
        highs.setOptionValue("objective_bound", self.cutoff - 0.5)
        # On a core these two take longer than the rest together.
        highs.setOptionValue("mip_heuristic_run_feasibility_jump", False)
        highs.setOptionValue("mip_detect_symmetry", False)
        highs.setOptionValue("random_seed", self.seed)
        if self.node_limit is not None:
            highs.setOptionValue("mip_max_nodes", self.node_limit)
        limits = np.array(program.limit, float)
        least = np.where(np.array(program.exact, bool), limits, -highspy.kHighsInf)
        nothing = np.zeros(0, np.int32)
        highs.addRows(len(limits), least, limits, 0, nothing, nothing, np.zeros(0))
        count = len(program.cost)
        every = np.arange(count, dtype=np.int32)
        highs.addCols(
            count,
            np.array(program.cost, float),
            np.zeros(count),
            np.ones(count),
            len(program.row),
            np.array(program.entries_from[:-1], np.int32),
            np.array(program.row, np.int32),
            np.array(program.factor, float),
        )
        ones = np.ones(program.items[0])
        starts = np.array(program.options_from[:-1], np.int32)
        highs.addRows(len(ones), ones, ones, count, starts, every, np.ones(count))
        highs.changeColsIntegrality(count, every, np.ones(count, np.uint8))
        return highs
