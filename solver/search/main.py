"""The search for the main figure, with the large components side by side on the cores."""

import os
from concurrent.futures import ThreadPoolExecutor
from queue import Empty, SimpleQueue
from threading import Event

from solver import native
from solver.bounds import least_loss
from solver.budget import Budget
from solver.run import Part, Run
from solver.search.attack import Attack
from solver.timetable import Timetable

# In demands. A smaller component is done before a thread would pay.
WORTH_A_THREAD = 200
_POLL_SECONDS = 0.02


def stage(run: Run) -> None:
    parts = run.unproven()
    if not parts or run.budget.spent():
        return
    # With an iteration limit, the state of the cache must not change the course of the search.
    if not native.ready() and run.iteration_limit is None:
        _bound_by_flow(run)
        parts = run.unproven()
    compiled = native.ready(run.budget if run.waits_for_compiler(parts) else None)
    large = [part for part in parts if compiled and len(part.demands) >= WORTH_A_THREAD]
    for part in parts[: len(parts) - len(large)]:
        if run.budget.spent():
            break
        for finding in Attack(run, part, run.budget).findings(with_prices=compiled):
            _take(run, part, *finding)
            run.report(may_wait=True)
    if large:
        _side_by_side(run, large[::-1])
    run.report()


def _bound_by_flow(run: Run) -> None:
    """As Python, the relaxation would take far too long."""
    budget = run.budget.share(0.2)
    for part in run.unproven():
        run.prove(part, least_loss(part.demands, run.objective, budget))
    run.report()


def _take(run: Run, part: Part, timetable: Timetable, floor: int) -> None:
    if timetable is not part.best:
        run.adopt(part, timetable)
    run.prove(part, floor)


def _side_by_side(run: Run, parts: list[Part]) -> None:
    """Only this thread touches the run, and so the caller's functions."""
    cancel = Event()
    findings: SimpleQueue[tuple[Part, Timetable, int] | None] = SimpleQueue()

    def work(part: Part) -> None:
        try:
            budget = Budget(run.budget.remaining, cancel.is_set)
            if not budget.spent():
                for finding in Attack(run, part, budget).findings(with_prices=True):
                    findings.put((part, *finding))
        finally:
            findings.put(None)

    # More threads than cores, so that one hard component cannot keep the others waiting.
    with ThreadPoolExecutor(4 * (os.cpu_count() or 1)) as pool:
        jobs = [pool.submit(work, part) for part in parts]
        working = len(jobs)
        try:
            while working:
                if run.budget.spent():
                    cancel.set()
                try:
                    if finding := findings.get(timeout=_POLL_SECONDS):
                        _take(run, *finding)
                    else:
                        working -= 1
                except Empty:
                    pass
                run.report(may_wait=True)
        finally:
            cancel.set()
    for job in jobs:
        job.result()
