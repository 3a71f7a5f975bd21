"""What `--explain` adds to a solution."""

from collections.abc import Callable

from solver.explain.fixes import find_fixes, write_fix
from solver.explain.reasoning import reasons
from solver.io.formats import Json
from solver.model.problem import Problem
from solver.model.solution import Solution

# A solve that used all of its time still gets this much, or its limit if less, to look for fixes.
LEAST_SECONDS = 3.0


def explanation(
    problem: Problem,
    solution: Solution,
    *,
    time_limit: float,
    seed: int = 0,
    stop: Callable[[], bool] | None = None,
) -> Json:
    """`time_limit` is the one that the solve had. Fixes are sought in what it left."""
    found = find_fixes(
        problem,
        solution,
        objective=solution.objective,
        time_limit=max(time_limit - solution.seconds, min(time_limit, LEAST_SECONDS)),
        seed=seed,
        stop=stop,
    )
    return {
        "reasons": [
            {"class": reason.klass, "kind": reason.kind, "text": reason.text}
            for reason in reasons(
                problem, solution.assignments, turns=solution.objective == "turns"
            )
        ],
        "fixes": [{"text": fix.text, **write_fix(fix)} for fix in found.fixes],
    }
