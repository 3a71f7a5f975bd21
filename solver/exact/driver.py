"""Runs an integer program on each unproven component, and takes in what it finds."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from solver.heuristics.overflow import complete
from solver.runtime.jobs import LARGE, Emit, run_job
from solver.state.demands import Demand, candidates_of
from solver.state.run import Part, Run
from solver.state.timetable import Timetable

# Rooms by index into `candidates_of(demands)`, since objects do not survive a child process.
Plan = dict[int, int]


@dataclass(frozen=True)
class Task:
    demands: Sequence[Demand]
    objective: str
    seed: int
    start: Plan
    node_limit: int | None


class Finding(NamedTuple):
    plan: Plan | None
    floor: int


Program = Callable[[Task, Emit, Callable[[], bool]], None]


def solve_parts(run: Run, program: Program, sizes: dict[Part, int]) -> None:
    """Each part first gets its share of the time, so that a hard one cannot starve the rest."""
    parts = list(sizes)
    ahead = sum(sizes.values())
    # Shares of the time would make the result depend on the clock.
    for part in parts if run.iteration_limit is None else ():
        _solve_part(run, program, part, sizes[part], max(sizes[part] / ahead, 1 / len(parts)))
        ahead -= sizes[part]
    for part in parts:
        _solve_part(run, program, part, sizes[part], 1.0)
    run.report()


def _solve_part(run: Run, program: Program, part: Part, size: int, share: float) -> None:
    if run.proven(part) or run.budget.spent():
        return
    candidates = candidates_of(part.demands)
    known = part.best.placed | (part.best.overflow if run.objective == "conflicts" else {})
    start = {number: known[c] for number, c in enumerate(candidates) if c in known}
    revising = any(candidate.was is not None for candidate in candidates)

    def receive(finding: Finding) -> None:
        if finding.plan is not None:
            timetable = Timetable(part.demands)
            for number, room in finding.plan.items():
                timetable.add(candidates[number], room)
            complete(timetable)
            # The model knows nothing of who was where, so only a gain excuses its changes.
            if not revising or timetable.loss(run.objective) < part.best.loss(run.objective):
                run.offer(part, timetable)
        run.prove(part, finding.floor)
        run.report(may_wait=size <= LARGE)

    job = partial(program, Task(part.demands, run.objective, run.seed, start, run.iteration_limit))
    run_job(job, size, run.budget.share(share, until=lambda: run.proven(part)), receive)
