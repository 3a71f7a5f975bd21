"""The compact model for tiers and turns: one rung at a time, with the earlier ones held."""

from collections.abc import Callable, Sequence
from functools import partial

import highspy
import numpy as np

from solver.exact.cells import positions_of, size_of
from solver.exact.compact import Model
from solver.exact.driver import Finding, Patience, Task, task_of, timetable_of
from solver.exact.highs import Search
from solver.runtime.jobs import LARGE, Emit, run_job
from solver.state.demands import Position, lessons_of
from solver.state.ladder import Inequality, Ladder, Losses, alone
from solver.state.run import Part, Run


def stage(run: Run, *, only_small: bool = False) -> None:
    sizes = {part: size_of(part.demands, pairs=False) for part, _ladder in run.unsettled()}
    ahead = sum(sizes.values())
    for part, ladder in run.unsettled():
        size = sizes[part]
        # Shares of the time would make the result depend on the clock.
        share = max(size / ahead, 1 / len(sizes)) if run.iteration_limit is None else 1.0
        ahead -= size
        for rung in ladder.rungs if size <= LARGE or not only_small else ():
            _solve_rung(run, part, ladder, rung, size, share)
    run.report()


def _solve_rung(run: Run, part: Part, ladder: Ladder, rung: int, size: int, share: float) -> None:
    losses = ladder.losses(part.best)
    given = losses[:rung]
    patience = Patience(run)

    def gap() -> int:
        return losses[rung] - ladder.floor(rung, losses)

    def receive(finding: Finding) -> None:
        nonlocal losses
        before = gap()
        if finding.plan is not None:
            run.climb(part, ladder, timetable_of(part.demands, finding.plan))
            losses = ladder.losses(part.best)
        if finding.floor > ladder.floor(rung, losses):
            run.learn(ladder, Inequality(alone(rung), finding.floor, given))
        if gap() < before:
            patience.note_gain()
        run.report(may_wait=size <= LARGE)

    if gap() > 0:
        job = partial(program, task_of(run, part.best, run.iteration_limit), given)
        budget = run.budget.share(share, until=lambda: gap() <= 0 or patience.has_run_out())
        run_job(job, size, budget, receive)


def program(task: Task, given: Losses, emit: Emit, cancelled: Callable[[], bool]) -> None:
    """Minimises the figure after those that are `given`."""
    positions = positions_of(task.demands, task.objective)
    search = Search(task, positions, emit, cancelled)
    if not positions:
        emit(Finding(None, _figure(task, positions, len(given))[0]))
        return
    start = search.start_values()
    highs = Model(positions, task.objective, 0, start).load()
    columns = np.arange(len(positions), dtype=np.int32)
    for rung, most in enumerate(given):
        constant, factors = _figure(task, positions, rung)
        highs.addRow(-highspy.kHighsInf, most - constant, len(columns), columns, factors)
    search.offset, factors = _figure(task, positions, len(given))
    highs.changeColsCost(len(columns), columns, factors)
    highs.setSolution(len(columns), columns, np.array(start, float))
    search.run(highs, columns.tolist())


def _figure(task: Task, positions: Sequence[Position], rung: int) -> tuple[int, np.ndarray]:
    """A rung's figure as a constant, and a factor for each position."""
    ladder = Ladder(task.demands)
    if rung > ladder.whole:
        return 0, np.array([c.turn is not None for c, _room in positions], float)
    tier = ladder.tiers[rung]
    lessons = lessons_of([demand for demand in task.demands if demand.tier <= tier])
    return lessons, -np.array([c.demand.tier <= tier for c, _room in positions], float)
