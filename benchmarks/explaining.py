"""`python -m benchmarks.explaining INSTANCE.json...`: the cost of reasons and fixes."""

from argparse import ArgumentParser
from pathlib import Path
from time import perf_counter

import solver
from benchmarks.generator import generate
from solver.explain import reasons
from solver.explain.fixes import find_fixes
from solver.model.solution import OBJECTIVES

COLUMNS = (
    "Instance",
    "Proven",
    "Solve, s",
    "Reasons ÷ solve",
    "Fixes ÷ solve",
    "Classes short",
    "No room",
    "In a bottleneck",
    "Ideas tried",
    "Fixes listed",
    "Best gain",
)


def measure(file: Path, objective: str, limit: float) -> list[object]:
    problem = solver.read_instance(file.read_bytes())
    solution = solver.solve(problem, objective=objective, time_limit=limit, polish=False)
    start = perf_counter()
    why = reasons(problem, solution.assignments)
    worded = [reason.text for reason in why]
    middle = perf_counter()
    found = find_fixes(problem, solution, objective=objective, time_limit=limit)
    return [
        file.stem,
        "yes" if found.value == found.bound else "no",
        f"{solution.seconds:.3f}",
        f"{(middle - start) / solution.seconds:.2f}",
        f"{(perf_counter() - middle) / solution.seconds:.1f}",
        len(worded),
        sum(reason.kind == "no-room" for reason in why),
        sum(reason.bottleneck is not None for reason in why),
        f"{found.tried} of {found.ideas}",
        len(found.fixes),
        found.fixes[0].gain if found.fixes else 0,
    ]


def main() -> None:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--objective", choices=OBJECTIVES, default="lessons")
    parser.add_argument("--time-limit", type=float, default=60)
    options = parser.parse_args()
    # Loading the solver's libraries is not part of any figure.
    solver.solve(solver.read_instance(generate(1)), method="mip")
    print("|", " | ".join(COLUMNS), "|\n" + "|---" * len(COLUMNS) + "|")
    for file in options.instances:
        row = measure(file, options.objective, options.time_limit)
        print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main()
