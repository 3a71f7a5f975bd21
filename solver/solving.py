"""The way in: `solve`."""

import sys
from collections.abc import Callable

from solver.errors import InputError
from solver.i18n import gettext as _
from solver.methods import refusal, stages
from solver.model.problem import Problem
from solver.model.solution import METHODS, OBJECTIVES, Solution
from solver.runtime.budget import Budget
from solver.state.run import Run

LARGEST_SEED = 2**31 - 1


def solve(
    problem: Problem,
    *,
    objective: str = "lessons",
    method: str = "auto",
    time_limit: float = 60.0,
    seed: int = 0,
    polish: bool = True,
    iteration_limit: int | None = None,
    on_progress: Callable[[Solution], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Solution:
    """The best timetable that the method finds in `time_limit` seconds, with a proven bound.

    `on_progress` gets a complete solution whenever the timetable or the bound improves. Once
    `stop` returns true, the best so far is returned. Both are called in the caller's thread.
    With an `iteration_limit`, a solve that the clock does not cut short can be repeated exactly.
    """
    if not isinstance(problem, Problem):
        raise InputError("problem", _("expected a problem, such as read_instance returns"))
    _check_options(objective=objective, method=method, time_limit=time_limit, seed=seed)
    for place, callback in ("on_progress", on_progress), ("stop", stop):
        if callback is not None and not callable(callback):
            raise InputError(place, _("expected a function, or None"))
    if iteration_limit is not None:
        _check_whole("iteration_limit", iteration_limit)
    if cause := refusal(problem, objective, method):
        raise InputError("method", cause)
    steps = stages(problem, objective, method, polish=polish)
    run = Run(
        problem=problem,
        objective="lessons" if objective == "turns" else objective,
        turns=objective == "turns",
        method=method,
        seed=seed,
        iteration_limit=iteration_limit,
        polish=polish,
        budget=Budget(time_limit, stop),
        on_progress=on_progress,
    )
    for step in steps:
        step(run)
    return run.solution()


def _check_options(*, objective: object, method: object, time_limit: object, seed: object) -> None:
    for place, value, choices in ("objective", objective, OBJECTIVES), ("method", method, METHODS):
        if value not in choices:
            cause = _("“%(value)s” is not one of %(choices)s")
            raise InputError(place, cause % {"value": value, "choices": ", ".join(choices)})
    if (
        isinstance(time_limit, bool)
        or not isinstance(time_limit, int | float)
        or not 0 <= time_limit <= sys.float_info.max
    ):
        cause = _("expected a number of seconds, 0 or more, found %(value)s")
        raise InputError("time_limit", cause % {"value": repr(time_limit)})
    _check_whole("seed", seed)


def _check_whole(place: str, value: object) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or not 0 <= value <= LARGEST_SEED:
        cause = _("expected a whole number from 0 to %(most)d, found %(value)s")
        raise InputError(place, cause % {"most": LARGEST_SEED, "value": repr(value)})
