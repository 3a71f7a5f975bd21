"""The command-line options of a solve, shared by `python -m solver` and `ensala plan`."""

import signal
import sys
import threading
from argparse import ArgumentParser
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from solver.errors import InputError
from solver.i18n import gettext as _
from solver.io.formats import Json, write_solution
from solver.model.problem import Problem
from solver.model.solution import METHODS, OBJECTIVES, Solution
from solver.solving import solve

_FLAGS = {
    "time_limit": "--time-limit",
    "seed": "--seed",
    "method": "--method",
    "iteration_limit": "--iteration-limit",
}


def add_solve_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--objective",
        choices=OBJECTIVES,
        default="lessons",
        help=_(
            "place the most lessons (the default), have the fewest conflicts,"
            " or place the most with some taking turns"
        ),
    )
    parser.add_argument(
        "--method", choices=METHODS, default="auto", help=_("how to solve (default: auto)")
    )
    parser.add_argument(
        "--time-limit",
        type=float,
        default=60.0,
        metavar=_("SECONDS"),
        help=_("return the best timetable so far after this long (default: 60)"),
    )
    parser.add_argument(
        "--seed", type=int, default=0, metavar="N", help=_("seed of random choices (default: 0)")
    )
    parser.add_argument(
        "--iteration-limit",
        type=int,
        metavar="N",
        help=_("take at most this many steps in each stage, so that a seed repeats exactly"),
    )
    parser.add_argument(
        "--no-polish", action="store_true", help=_("stop once the main figure is proven")
    )
    parser.add_argument(
        "--explain", action="store_true", help=_("say why lessons are left without a room")
    )


def run_with_options(problem: Problem, options: Mapping[str, Any]) -> Json:
    """The solution as JSON data. Progress goes to stderr, and Ctrl-C keeps the best so far."""
    try:
        with _interruption() as interrupted:
            solution = solve(
                problem,
                objective=options["objective"],
                method=options["method"],
                time_limit=options["time_limit"],
                seed=options["seed"],
                polish=not options["no_polish"],
                iteration_limit=options["iteration_limit"],
                on_progress=_print_progress,
                stop=interrupted,
            )
            data = write_solution(solution)
            if options["explain"]:
                from solver.explain.report import explanation  # noqa: PLC0415

                limits = {"time_limit": options["time_limit"], "seed": options["seed"]}
                data |= explanation(problem, solution, stop=interrupted, **limits)
    except InputError as error:
        raise InputError(_FLAGS.get(error.place, error.place), error.cause) from None
    return data


def _print_progress(solution: Solution) -> None:
    line = _("%(seconds).2f s: placed %(placed)d, conflicts %(conflicts)d, bound %(bound)d")
    print(line % vars(solution), file=sys.stderr, flush=True)


@contextmanager
def _interruption() -> Iterator[Callable[[], bool]]:
    pressed: list[int] = []
    if threading.current_thread() is not threading.main_thread():
        yield lambda: False
        return
    previous = signal.signal(signal.SIGINT, lambda number, _frame: pressed.append(number))
    try:
        yield lambda: bool(pressed)
    finally:
        signal.signal(signal.SIGINT, previous)
