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

# Seconds that `auto` waits for HiGHS to gain, or longer if its latest gain took longer.
PATIENCE = 10.0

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


class Patience:
    """Whoever names an integer program as the method wants it run to the end."""

    def __init__(self, run: Run) -> None:
        self._budget = run.budget
        self._may_run_out = run.method == "auto" and run.iteration_limit is None
        self._began = self._gained = run.budget.elapsed

    def note_gain(self) -> None:
        self._gained = self._budget.elapsed

    def has_run_out(self) -> bool:
        idle = self._budget.elapsed - self._gained
        return self._may_run_out and idle > max(PATIENCE, self._gained - self._began)


def solve_parts(run: Run, program: Program, sizes: dict[Part, int]) -> None:
    """Each part first gets its share of the time, so that a hard one cannot starve the rest."""
    parts = list(sizes)
    ahead = sum(sizes.values())
    stalled = set()
    # Shares of the time would make the result depend on the clock.
    for part in parts if run.iteration_limit is None else ():
        if _solve_part(run, program, part, sizes[part], max(sizes[part] / ahead, 1 / len(parts))):
            stalled.add(part)
        ahead -= sizes[part]
    for part in parts:
        if part not in stalled:
            _solve_part(run, program, part, sizes[part], 1.0)
    run.report()


def task_of(run: Run, best: Timetable, node_limit: int | None) -> Task:
    known = best.placed | (best.overflow if run.objective == "conflicts" else {})
    start = {number: known[c] for number, c in enumerate(candidates_of(best.demands)) if c in known}
    return Task(best.demands, run.objective, run.seed, start, node_limit)


def timetable_of(demands: Sequence[Demand], plan: Plan) -> Timetable:
    candidates = candidates_of(demands)
    timetable = Timetable(demands)
    for number, room in plan.items():
        timetable.add(candidates[number], room)
    return complete(timetable)


def _solve_part(run: Run, program: Program, part: Part, size: int, share: float) -> bool:
    """Whether it was given up for gaining nothing."""
    if run.proven(part) or run.budget.spent():
        return False
    revising = any(candidate.was is not None for candidate in candidates_of(part.demands))
    patience = Patience(run)

    def gap() -> int:
        return part.best.loss(run.objective) - part.floor

    def receive(finding: Finding) -> None:
        before = gap()
        if finding.plan is not None:
            timetable = timetable_of(part.demands, finding.plan)
            # The model knows nothing of who was where, so only a gain excuses its changes.
            if not revising or timetable.loss(run.objective) < part.best.loss(run.objective):
                run.offer(part, timetable)
        run.prove(part, finding.floor)
        if gap() < before:
            patience.note_gain()
        run.report(may_wait=size <= LARGE)

    job = partial(program, task_of(run, part.best, run.iteration_limit))
    budget = run.budget.share(share, until=lambda: run.proven(part) or patience.has_run_out())
    run_job(job, size, budget, receive)
    return patience.has_run_out()
