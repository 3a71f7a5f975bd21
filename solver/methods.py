"""Each method as a sequence of stages, and the libraries that it needs."""

from collections.abc import Callable
from functools import partial
from importlib import import_module

from solver.bounds.combinatorial import least_loss
from solver.heuristics.greedy import as_it_was, const1, const2
from solver.heuristics.local_search import LocalSearch
from solver.i18n import gettext as _
from solver.model.problem import Problem
from solver.model.solution import METHODS, PAPER_METHODS
from solver.model.tiers import has_tiers
from solver.state.ladder import is_ranked
from solver.state.run import Run

Stage = Callable[[Run], None]


def start_const1(run: Run) -> None:
    run.start(const1)


def start_const2(run: Run) -> None:
    run.start(const2)


def start_as_it_was(run: Run) -> None:
    run.start(as_it_was)


def bound(run: Run, share: float = 1.0) -> None:
    budget = run.budget.share(share)
    for part in run.unproven():
        if not budget.spent():
            run.prove(part, least_loss(part.demands, run.objective, budget))
    run.report()


def local_search(run: Run) -> None:
    for part in run.unproven():
        search = LocalSearch(part.best.copy(), run.objective, run.seed, run.budget)
        for timetable in search.rounds(part.floor):
            run.offer(part, timetable)
            run.report()


def keep_time_to_polish(run: Run) -> None:
    run.budget.reserved = min(0.2 * run.budget.remaining, 0.5 + run.problem.demand / 500)


def prove_the_rest(run: Run) -> None:
    """Most solves have their proof before this, and so need not wait for HiGHS to be imported."""
    if run.unproven() and not run.budget.spent():
        # An iteration limit cannot bound HiGHS's work on a large model's first node.
        import_module("solver.exact.compact").stage(run, only_small=run.iteration_limit is not None)


def settle_holders(run: Run) -> None:
    if any(part.best.overflow for part in run.parts) and not run.budget.spent():
        _load("exact.holding")(run)


def prove_the_rungs(run: Run) -> None:
    if run.unsettled() and not run.budget.spent():
        import_module("solver.exact.rungs").stage(run, only_small=run.iteration_limit is not None)


def refusal(problem: Problem, objective: str, method: str) -> str | None:
    """Why the method cannot solve this, if it cannot."""
    if method not in PAPER_METHODS:
        return None
    if objective == "turns":
        cause = _("“%(method)s” is the paper's, and knows nothing of turns. Use %(others)s.")
    elif has_tiers(problem):
        cause = _("“%(method)s” is the paper's, and knows nothing of tiers. Use %(others)s.")
    else:
        return None
    others = [name for name in METHODS if name not in PAPER_METHODS]
    return cause % {"method": method, "others": ", ".join(others)}


def stages(problem: Problem, objective: str, method: str, *, polish: bool) -> list[Stage]:
    """The paper's heuristics stay as printed, so they neither start from `was` nor polish."""
    main = _ranked_stages(method) if is_ranked(problem, objective) else _main_stages(method)
    if polish and not method.startswith("const"):
        return [keep_time_to_polish, *main, _load("polishing.levels"), settle_holders]
    return [*main, settle_holders] if objective == "conflicts" and has_tiers(problem) else main


def _ranked_stages(method: str) -> list[Stage]:
    """With turns or tiers the main figure is several, and these climb them in order."""
    if method == "mip":
        return [start_as_it_was, _load("exact.rungs")]
    search: list[Stage] = [start_as_it_was, _load("search.climbing")]
    return search if method == "search" else [*search, prove_the_rungs]


def _main_stages(method: str) -> list[Stage]:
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
            return [start_as_it_was, _load("exact.paper")]
        case "mip":
            return [start_as_it_was, _load("exact.compact")]
    search: list[Stage] = [start_as_it_was, _load("search.main")]
    return search if method == "search" else [*search, prove_the_rest]


def _load(module: str) -> Stage:
    stage: Stage = import_module(f"solver.{module}").stage
    return stage
