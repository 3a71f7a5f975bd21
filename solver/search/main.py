"""The search for the main figure."""

from solver.kernels.board import MOVED
from solver.run import Run
from solver.search.chaining import Chains

PATIENCE = 200


def stage(run: Run) -> None:
    for part in run.unproven():
        chains = Chains(run.problem, [part.best], run.objective, run.seed)
        chains.descend(MOVED, PATIENCE, run.budget.share(0.2), run.steps())
        run.offer(part, chains.timetable(part.demands))
        run.report()
