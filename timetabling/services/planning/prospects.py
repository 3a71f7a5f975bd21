"""What else a solve checks when lessons are left out: what turns give, and what tiers cost."""

from collections.abc import Callable
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.explain.outlook import what_tiers_cost, what_turns_give
from solver.io.formats import Json
from solver.model.criteria import Fortnightly
from solver.model.problem import Problem
from solver.model.solution import Solution
from solver.model.tiers import has_tiers
from timetabling.models import Run, Term
from timetabling.services.timetable import proofs
from timetabling.services.timetable.timetables import Timetable

LONGEST_CHECK = 5
# Of the run's time limit, what a check gets when the solve has used it all.
_SHARE = 0.1


class Offer(NamedTuple):
    """A timetable with turns that a solve has found for the term as it is."""

    placed: int
    fortnightly: int
    demand: int

    def __str__(self) -> str:
        if self.placed == self.demand:
            text = _("Taking turns, all %(demand)d lessons get a room:")
        else:
            text = ngettext(
                "Taking turns, %(placed)d of %(demand)d lessons gets a room:",
                "Taking turns, %(placed)d of %(demand)d lessons get a room:",
                self.placed,
            )
        return f"{text % self._asdict()} {proofs.frequencies(self.placed, self.fortnightly)}"


def check(
    problem: Problem, best: Solution, time_limit: float, seed: int, stop: Callable[[], bool]
) -> Json:
    """What to add to the run's progress."""
    found: Json = {}
    seconds = min(max(time_limit - best.seconds, time_limit * _SHARE), LONGEST_CHECK)
    if best.objective == "turns":
        found["turns"] = [best.placed, best.criteria[Fortnightly.name]]
    elif best.unplaced and not stop():
        offer = what_turns_give(problem, time_limit=seconds, seed=seed, stop=stop)
        found["turns"] = [offer.placed, offer.fortnightly]
    if has_tiers(problem) and best.unplaced and best.objective != "conflicts" and not stop():
        cost = what_tiers_cost(problem, best, time_limit=seconds, seed=seed, stop=stop)
        found["tier_cost"] = [cost.lessons, cost.exact]
    return found


def all_fit(term: Term, timetable: Timetable) -> bool:
    """Whether a solve has given every lesson of the term as it is a room every week."""
    snapshot = timetable.snapshot
    runs = term.runs.filter(fingerprint=snapshot.fingerprint, progress__unplaced=0)
    return any(
        proofs.same_term(run, snapshot) and not run.progress.get("fortnightly")
        for run in runs.defer(*Run.BULKY)[: proofs.RUNS_TRIED]
    )


def offer(term: Term, timetable: Timetable) -> Offer | None:
    """None if no solve has checked the term as it is. Moves change nothing in it, but pins do."""
    snapshot = timetable.snapshot
    runs = term.runs.filter(fingerprint=snapshot.fingerprint, progress__has_key="turns")
    offers = (
        Offer._make([*run.progress["turns"], timetable.problem.demand])
        for run in runs.defer(*Run.BULKY)[: proofs.RUNS_TRIED]
        if proofs.same_term(run, snapshot)
    )
    return max(offers, key=lambda each: (each.placed, -each.fortnightly), default=None)
