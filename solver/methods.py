"""Each method as a sequence of stages, and the libraries that it needs."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from solver.bounds import least_loss
from solver.heuristics.greedy import const1, const2
from solver.heuristics.local_search import LocalSearch
from solver.run import Run

Stage = Callable[[Run], None]


def start_const1(run: Run) -> None:
    run.start(const1)


def start_const2(run: Run) -> None:
    run.start(const2)


def bound(run: Run, share: float = 1.0) -> None:
    budget = run.budget.share(share)
    for part in run.unproven():
        if not budget.spent():
            run.prove(part, least_loss(part.demands, run.objective, budget))
    run.report()


def local_search(run: Run, share: float = 1.0) -> None:
    budget = run.budget.share(share)
    for part in run.unproven():
        search = LocalSearch(part.best.copy(), run.objective, run.seed, budget)
        for timetable in search.rounds(part.floor):
            run.offer(part, timetable)
            run.report()


def stages(method: str) -> list[Stage]:
    """Loads NetworkX, PuLP or HiGHS only for a method that uses them."""
    match method:
        case "const1":
            return [start_const1, bound]
        case "const2":
            return [start_const2, bound]
        case "const3":
            return [_load("heuristics.const3"), bound]
        case "const3-ls":
            return [_load("heuristics.const3"), partial(bound, share=0.5), local_search]
        case "mip-paper":
            return [start_const1, _load("exact.paper")]
        case "mip":
            return [start_const1, _load("exact.compact")]
    heuristics = partial(bound, share=0.2), partial(local_search, share=0.2)
    return [start_const1, *heuristics, _load("exact.compact")]


def _load(module: str) -> Stage:
    stage: Stage = import_module(f"solver.{module}").stage
    return stage
