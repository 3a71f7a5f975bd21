"""Ejection chains on the main figure."""

from solver.kernels.board import MOVED
from solver.runtime.budget import Budget
from solver.search.chaining import Chains
from solver.state.record import Record
from solver.state.run import Run
from solver.state.timetable import Timetable


def descend(run: Run, record: Record, start: Timetable, each: int, budget: Budget) -> None:
    """Try to beat the record from `start`, with `each` chains for every lesson in its overflow."""
    if record.is_proven() or budget.spent():
        return
    chains = Chains(run, [start])
    steps = min(run.steps(), each * len(start.overflow))
    chains.descend(MOVED, each, budget, steps, record.floor)
    if chains.loss < record.loss:
        record.offer(chains.timetable(start.demands))
