"""Polishing: each criterion in turn, for as long as that pays."""

from solver import native
from solver.kernels.board import MOVED
from solver.search.chaining import Chains
from solver.state.run import Run

# Chains that may fail in a row, for each lesson that adds to the criterion. Nearly every lesson
# leaves a seat empty, and that matters least.
PATIENCE = 400
PATIENCE_FOR_SEATS = 40
# Of the time that is left for the last criterion. The rest is for settling the holders.
_LAST_SHARE = 0.8


def stage(run: Run) -> None:
    run.budget.reserved = 0.0
    if not run.parts or run.budget.spent():
        return
    if run.waits_for_compiler(run.parts):
        native.ready(run.budget)
    chains = Chains(run, [part.best for part in run.parts])
    best = list(chains.board.totals)
    last = chains.board.last_level[0]
    for level in range(MOVED, last + 1):
        patience = PATIENCE_FOR_SEATS if level == last else PATIENCE
        # The later criteria drift meanwhile, so they must not be left without time.
        budget = run.budget.share(_LAST_SHARE if level == last else 0.5)
        chains.descend(level, patience, budget, run.steps())
        totals = list(chains.board.totals)
        if totals < best:
            best = totals
            for part in run.parts:
                run.adopt(part, chains.timetable(part.demands))
            run.report()
        elif totals[: level + 1] > best[: level + 1] and not run.budget.spent():
            # This criterion drifted for nothing and was not won back.
            chains = Chains(run, [part.best for part in run.parts])
