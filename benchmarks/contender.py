"""One solve in a fresh process: `python -m benchmarks.contender INSTANCE OBJECTIVE NAME SECONDS`.

It prints one JSON object. Its clock starts once the file is parsed as JSON, so importing the
contender's libraries, checking the instance and building its model all count.
"""

import json
import resource
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from time import perf_counter
from typing import Any

PLAIN = ("highs", "cp-sat")
_WHOM = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN


def peak_megabytes() -> float:
    """This process's, and its largest child's."""
    own, child = (resource.getrusage(who).ru_maxrss for who in _WHOM)
    # On Linux that figure starts at the parent's, which has generated the instances.
    with suppress(OSError):
        own = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return (own + child) / (2**20 if sys.platform == "darwin" else 2**10)


def measure(data: dict[str, Any], objective: str, name: str, limit: float) -> dict[str, Any]:
    start = perf_counter()
    solver = import_module("solver")
    problem = solver.read_instance(data)
    trail = []
    if name in PLAIN:
        figures = import_module("benchmarks.plain").solve(problem, objective, name, limit)
    else:
        solution = solver.solve(
            problem,
            objective=objective,
            method=name,
            time_limit=limit,
            polish=False,
            on_progress=lambda found: trail.append((perf_counter() - start, found.value)),
        )
        figures = {
            "value": solution.value,
            "bound": solution.bound,
            "fortnightly": solution.criteria["fortnightly"],
            "least_fortnightly": solution.criteria_bounds["fortnightly"],
        }
    seconds = perf_counter() - start
    return {
        **figures,
        "seconds": seconds,
        "trail": trail,
        "megabytes": peak_megabytes(),
    }


if __name__ == "__main__":
    path, objective, name, limit = sys.argv[1:]
    print(json.dumps(measure(json.loads(Path(path).read_bytes()), objective, name, float(limit))))
