"""The paper's Table 1, with times: `python -m benchmarks.paper [INSTANCE.json ...]`."""

import os
from argparse import ArgumentParser
from dataclasses import replace
from itertools import product
from pathlib import Path
from time import process_time

from benchmarks.generator import paper_sets
from solver import InputError, Solution, native, read_instance, solve
from solver.methods import stages
from solver.model.problem import Problem
from solver.model.solution import PAPER_OBJECTIVES
from solver.runtime.budget import Budget

METHODS = ("const1", "const2", "const3", "const3-ls", "mip-paper", "mip", "search", "auto")

Results = dict[tuple[str, str], Solution]


def _processor_seconds() -> float:
    """Unlike the clock, it hardly grows when other programs share the machine."""
    times = os.times()
    return process_time() + times.children_user + times.children_system


def measure(problem: Problem, time_limit: float) -> Results:
    results = {}
    native.ready(Budget(600))
    for method, objective in product(METHODS, PAPER_OBJECTIVES):
        # Importing its libraries is no part of a method's time.
        stages(problem, objective, method, polish=False)
        before = _processor_seconds()
        solution = solve(
            problem, method=method, objective=objective, time_limit=time_limit, polish=False
        )
        results[method, objective] = replace(solution, seconds=_processor_seconds() - before)
    return results


def _cell(results: Results, method: str) -> str:
    lessons, conflicts = results[method, "lessons"], results[method, "conflicts"]
    milliseconds = 1000 * max(lessons.seconds, conflicts.seconds)
    return f"{conflicts.value} / {lessons.value} ({milliseconds:.0f} ms)"


def _summary(table: list[Results], method: str) -> list[str]:
    def both(counts: list[int]) -> str:
        return " / ".join(map(str, counts))

    gaps, proofs = [], []
    for objective, tightest in ("conflicts", max), ("lessons", min):
        bounds = [tightest(results[m, objective].bound for m in METHODS) for results in table]
        found = [results[method, objective] for results in table]
        gaps.append([abs(s.value - bound) for s, bound in zip(found, bounds, strict=True)])
        proofs.append(sum(solution.optimal for solution in found))
    seconds = [
        results[method, objective].seconds for results in table for objective in PAPER_OBJECTIVES
    ]
    return [
        both([each.count(0) for each in gaps]),
        both(proofs),
        both([max(each) for each in gaps]),
        f"{1000 * max(seconds):.0f} ms",
        f"{sum(seconds):.2f} s",
    ]


def _print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main(arguments: list[str] | None = None) -> None:
    parser = ArgumentParser(prog="python -m benchmarks.paper", description=__doc__)
    parser.add_argument("instances", nargs="*", type=Path, help="default: 15 generated ones")
    parser.add_argument("--time-limit", type=float, default=10, help="for each solve (10 s)")
    options = parser.parse_args(arguments)
    try:
        named = [(path.stem, path.read_bytes()) for path in options.instances]
        problems = [(name, read_instance(data)) for name, data in named or paper_sets().items()]
        print("Conflicts / lessons placed, each as the objective (the longer processor time).\n")
        _print_row("Instance", *METHODS)
        _print_row(*["---"] * (len(METHODS) + 1))
        table = []
        for name, problem in problems:
            table.append(measure(problem, options.time_limit))
            _print_row(name, *(_cell(table[-1], method) for method in METHODS))
    except (OSError, InputError) as error:
        parser.error(str(error))
    labels = ("Optimal", "Proven by itself", "Largest gap", "Slowest solve", "All solves")
    for row in zip(labels, *(_summary(table, method) for method in METHODS), strict=True):
        _print_row(*row)


if __name__ == "__main__":
    main()
