"""The way in: `solve`."""

import sys
from collections.abc import Callable

from solver.budget import Budget
from solver.errors import InputError
from solver.i18n import gettext as _
from solver.methods import stages
from solver.problem import Problem
from solver.run import Run
from solver.solution import METHODS, OBJECTIVES, Solution

LARGEST_SEED = 2**31 - 1


def solve(
    problem: Problem,
    *,
    objective: str = "lessons",
    method: str = "auto",
    time_limit: float = 60.0,
    seed: int = 0,
    polish: bool = True,
    on_progress: Callable[[Solution], None] | None = None,
    stop: Callable[[], bool] | None = None,
) -> Solution:
    """The best timetable that the method finds in `time_limit` seconds, with a proven bound.

    `on_progress` gets a complete solution whenever the timetable or the bound improves. Once
    `stop` returns true, the best so far is returned. Both are called in the caller's thread.
    `polish` is accepted, but no method polishes yet.
    """
    if not isinstance(problem, Problem):
        raise InputError("problem", _("expected a problem, such as read_instance returns"))
    _check_options(objective=objective, method=method, time_limit=time_limit, seed=seed)
    for place, callback in ("on_progress", on_progress), ("stop", stop):
        if callback is not None and not callable(callback):
            raise InputError(place, _("expected a function, or None"))
    steps = stages(method)
    run = Run(
        problem=problem,
        objective=objective,
        method=method,
        seed=seed,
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
    if method == "search":
        raise InputError("method", _("“search” is not available in this version; use “auto”"))
    if (
        isinstance(time_limit, bool)
        or not isinstance(time_limit, int | float)
        or not 0 <= time_limit <= sys.float_info.max
    ):
        cause = _("expected a number of seconds, 0 or more, found %(value)s")
        raise InputError("time_limit", cause % {"value": repr(time_limit)})
    if isinstance(seed, bool) or not isinstance(seed, int) or not 0 <= seed <= LARGEST_SEED:
        cause = _("expected a whole number from 0 to %(most)d, found %(value)s")
        raise InputError("seed", cause % {"most": LARGEST_SEED, "value": repr(seed)})
