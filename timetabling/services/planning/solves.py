"""Solving a term, and comparing the methods on it."""

from dataclasses import dataclass
from functools import partial

from django.db import transaction
from django.utils.translation import gettext as _

import solver
from solver.io.formats import Json
from solver.model.criteria import Fortnightly
from solver.model.holders import revised
from solver.model.problem import Problem
from solver.model.solution import METHODS, OBJECTIVES, PAPER_OBJECTIVES
from solver.model.tiers import without_tiers
from timetabling.models import Role, Run, Term
from timetabling.services.base.access import Access
from timetabling.services.history import edits
from timetabling.services.jobs import runs
from timetabling.services.planning import new_wishes, proposals, prospects
from timetabling.services.timetable import proofs, timetables

SOLVE = "solve"
COMPARE = "compare"
# The kinds that the page of runs lists, and numbers, together.
LISTED = (SOLVE, COMPARE)
LONGEST_SOLVE = 3600
HEURISTICS = ("const1", "const2", "const3", "const3-ls")


@dataclass(frozen=True, kw_only=True)
class Options:
    objective: str = "lessons"
    method: str = "auto"
    time_limit: float = 60
    seed: int = 0
    # Ignore where the unpinned lessons are now, rather than move as few as possible.
    afresh: bool = False
    # Ignore it for the classes whose wishes have changed.
    heed_wishes: bool = False
    # Its result is already known, so it needs no review if it places more than the draft.
    take: bool = False

    def __post_init__(self) -> None:
        for field, choices in (("objective", OBJECTIVES), ("method", METHODS)):
            if getattr(self, field) not in choices:
                cause = _("Choose one of %(choices)s.") % {"choices": ", ".join(choices)}
                raise solver.InputError(field, cause)
        if not 0 < self.time_limit <= LONGEST_SOLVE:
            cause = _("Give a time above 0 and up to %(most)d seconds.")
            raise solver.InputError("time_limit", cause % {"most": LONGEST_SOLVE})


def start(access: Access, term: Term, options: Options, kind: str = SOLVE) -> Run:
    return start_on_term(access, term, kind, vars(options))


@transaction.atomic
def start_on_term(access: Access, term: Term, kind: str, options: Json) -> Run:
    """Queue a run of any kind with a copy of the term as it is now."""
    access.require(Role.COORDINATOR)
    edits.lock(access.unit)
    draft = timetables.draft(term)
    snapshot = draft.snapshot
    if not snapshot.problem.demand:
        raise solver.InputError("", _("No class needs a room yet. Add classes first."))
    if not snapshot.problem.rooms:
        raise solver.InputError("", _("This term has no rooms yet. Add rooms first."))
    # Stored, since counting would renumber them as old runs are forgotten.
    series = LISTED if kind in LISTED else (kind,)
    last = term.runs.filter(kind__in=series).only("options").first()
    number = last.number + 1 if last else 1
    return runs.enqueue(
        access,
        term,
        kind,
        options | {"number": number, "keep_off_grid": proposals.keeps_off_the_grid(term)},
        instance=solver.write_instance(revised(draft.problem, draft.assignments, draft.overflow)),
        keys=snapshot.keys._asdict(),
        fingerprint=snapshot.fingerprint,
        pins=snapshot.pins,
    )


def _forgetting(problem: Problem) -> Problem:
    return revised(problem, (), ())


def figures(problem: Problem, solution: solver.Solution) -> Json:
    found: Json = {
        "placed": solution.placed,
        "unplaced": solution.unplaced,
        "conflicts": solution.conflicts,
        "bound": solution.bound,
        "optimal": solution.optimal,
        "listed": solution.placed + len(solution.overflow),
        "seconds": round(solution.seconds, 3),
    }
    if solution.objective == "turns":
        found["fortnightly"] = Fortnightly().count(problem, solution.assignments, ())
        found["least_fortnightly"] = solution.criteria_bounds.get(Fortnightly.name, 0)
    if tiers := proofs.by_tier(problem, solution.assignments):
        found["tiers"] = tiers
    return found


def solve(job: runs.Job) -> None:
    options, problem = job.run.options, solver.read_instance(job.run.instance)

    def report(solution: solver.Solution) -> None:
        job.report(figures(problem, solution), partial(solver.write_solution, solution))

    def attempt(posed: Problem, time_limit: float) -> solver.Solution:
        chosen = {name: options[name] for name in ("objective", "method", "seed")}
        return solver.solve(
            posed, **chosen, time_limit=time_limit, on_progress=report, stop=job.stopped
        )

    heeding = options.get("heed_wishes") and not options["afresh"]
    freed = new_wishes.concerned(job.run, problem) if heeding else set()
    posed = _forgetting(problem) if options["afresh"] else new_wishes.freeing(problem, freed)
    best = attempt(posed, options["time_limit"])
    if new_wishes.backfired(problem, freed, best):
        posed = problem
        best = attempt(posed, max(options["time_limit"] - best.seconds, 0))
    outcome = {
        "unchanged": proposals.changes_nothing(job.run, problem, best),
        # No lesson had a room to stay in, so that the bounds speak of every timetable.
        "unbiased": all(m.was in (None, m.pin) for k in posed.classes for m in k.meetings),
    }
    job.report(figures(problem, best) | outcome, partial(solver.write_solution, best))
    outcome |= prospects.check(problem, best, options["time_limit"], options["seed"], job.stopped)
    job.report(figures(problem, best) | outcome, partial(solver.write_solution, best))
    job.on_finish = partial(proposals.adopt_unreviewed, job.run, problem)


def compare(job: runs.Job) -> None:
    """The paper's Table 1: each heuristic's two figures, then the optimum of each objective."""
    options = job.run.options
    # The paper's methods know no tiers, so that all are compared without them.
    problem = without_tiers(_forgetting(solver.read_instance(job.run.instance)))
    steps = [(m, o) for m in (*HEURISTICS, "auto", "mip-paper") for o in PAPER_OBJECTIVES]
    rows: list[Json] = []
    for method, objective in steps:
        if job.stopped():
            break
        remaining = max(options["time_limit"] - job.run.elapsed, 0.1)
        solution = solver.solve(
            problem,
            objective=objective,
            method=method,
            time_limit=remaining / min(len(steps) - len(rows), 3),
            seed=options["seed"],
            polish=False,
            stop=job.stopped,
        )
        rows = [*rows, {"method": method, "objective": objective, **figures(problem, solution)}]
        job.report({"done": len(rows), "total": len(steps), "rows": rows})
