"""Large components side by side on the cores."""

import os
from concurrent.futures import ThreadPoolExecutor
from queue import Empty, SimpleQueue
from threading import Event

from solver.runtime.budget import Budget
from solver.search.component import ComponentSearch
from solver.state.run import Part, Run
from solver.state.timetable import Timetable

_POLL_SECONDS = 0.02


def side_by_side(run: Run, parts: list[Part]) -> None:
    """Only this thread touches the run, and so the caller's functions."""
    cancel = Event()
    findings: SimpleQueue[tuple[Part, Timetable, int] | None] = SimpleQueue()

    def work(part: Part) -> None:
        try:
            budget = Budget(run.budget.remaining, cancel.is_set)
            if not budget.spent():
                search = ComponentSearch(run, part, budget, alone=False)
                for finding in search.findings(with_relaxation=True):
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
                        run.take(*finding)
                    else:
                        working -= 1
                except Empty:
                    pass
                run.report(may_wait=True)
        finally:
            cancel.set()
    for job in jobs:
        job.result()
