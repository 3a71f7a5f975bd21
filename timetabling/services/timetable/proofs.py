"""One sentence on how good a timetable is, claiming no more than a run has proven."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.occupancy import Occupancy
from solver.model.problem import Problem
from solver.model.solution import Lesson
from solver.model.tiers import has_tiers, placed_by_tier
from timetabling.models import Run, Term
from timetabling.services.timetable import renaming
from timetabling.services.timetable.snapshots import Snapshot
from timetabling.services.timetable.timetables import Timetable

RUNS_TRIED = 10


@dataclass(frozen=True)
class Verdict:
    objective: str
    demand: int
    placed: int
    conflicts: int
    bound: int | None
    stale: bool = False
    fortnightly: int = 0
    # No timetable that places as many has fewer lessons that take turns.
    fewest_turns: bool = False
    # With tiers, `bound` is of the timetables that serve them in order.
    tiered: bool = False
    # How many more lessons would have a room without tiers, and whether that is exact.
    tier_cost: tuple[int, bool] | None = None

    @property
    def optimal(self) -> bool:
        return self.bound == (self.conflicts if self.objective == "conflicts" else self.placed)

    @property
    def headline(self) -> str:
        figures = {"placed": self.placed, "demand": self.demand, "conflicts": self.conflicts}
        if self.objective == "conflicts" and self.conflicts:
            text = ngettext("%(conflicts)d conflict.", "%(conflicts)d conflicts.", self.conflicts)
        else:
            text = ngettext(
                "%(placed)d of %(demand)d lesson placed.",
                "%(placed)d of %(demand)d lessons placed.",
                self.demand,
            )
        return text % figures

    @property
    def proof(self) -> str:
        return " ".join(filter(None, (self._turns, self._limit, self._tiers)))

    @property
    def _turns(self) -> str:
        if not self.fortnightly:
            return ""
        told = frequencies(self.placed, self.fortnightly)
        return told + " " + _("No fewer could take turns.") if self.fewest_turns else told

    @property
    def _tiers(self) -> str:
        if self.tier_cost is None or self.placed == self.demand:
            return ""
        lessons, exact = self.tier_cost
        if not lessons:
            return _("The tiers cost no lesson.") if exact else ""
        if exact:
            text = ngettext(
                "The tiers cost %(count)d lesson.", "The tiers cost %(count)d lessons.", lessons
            )
        else:
            text = ngettext(
                "The tiers cost at least %(count)d lesson.",
                "The tiers cost at least %(count)d lessons.",
                lessons,
            )
        return text % {"count": lessons}

    @property
    def _limit(self) -> str:
        if self.placed == self.demand:
            return "" if self.fortnightly else _("Everything fits.")
        if self.bound is None:
            return ""
        if self.objective != "conflicts" and self.tiered:
            best = _("No timetable that serves the tiers in order can place more.")
            limit = _("No timetable that serves the tiers in order can place more than %(bound)d.")
            limit = limit if self.bound < self.demand else _("A timetable with more may exist.")
        elif self.objective != "conflicts":
            best = _("No timetable can place more.")
            limit = _("No timetable can place more than %(bound)d.")
            limit = limit if self.bound < self.demand else _("A timetable with more may exist.")
        elif not self.conflicts:
            return _("There are no conflicts.")
        else:
            best = _("No timetable with every lesson on the grid has fewer.")
            limit = _("No timetable with every lesson on the grid has fewer than %(bound)d.")
            limit = limit if self.bound else _("A timetable with fewer may exist.")
        return best if self.optimal else limit % {"bound": self.bound}

    def __str__(self) -> str:
        return f"{self.headline} {self.proof}".strip()


def frequencies(placed: int, fortnightly: int) -> str:
    text = _("%(weekly)d every week and %(fortnightly)d every other week.")
    return text % {"weekly": placed - fortnightly, "fortnightly": fortnightly}


def by_tier(problem: Problem, assignments: Iterable[Lesson]) -> list[int]:
    """The lessons placed in each tier but the last, which a run's bound takes as given."""
    return list(placed_by_tier(problem, assignments)[:-1]) if has_tiers(problem) else []


def of_run(run: Run) -> Verdict | None:
    """How good the run's best timetable so far is."""
    figures = run.progress
    if "placed" not in figures:
        return None
    demand = figures["placed"] + figures["unplaced"]
    bare = Verdict(
        objective=run.options["objective"],
        demand=demand,
        placed=figures["placed"],
        conflicts=figures["conflicts"],
        bound=None,
        fortnightly=figures.get("fortnightly", 0),
    )
    return _proven(bare, run)


def _proven(verdict: Verdict, run: Run) -> Verdict:
    """With all that the run proved, for a timetable that it weighed."""
    figures = run.progress
    as_many = verdict.placed == figures["placed"]
    cost = figures.get("tier_cost")
    return replace(
        verdict,
        bound=figures["bound"],
        fewest_turns=as_many and verdict.fortnightly == figures.get("least_fortnightly"),
        tiered=bool(figures.get("tiers")),
        tier_cost=(cost[0], cost[1]) if cost and as_many else None,
    )


def of_draft(term: Term, timetable: Timetable) -> Verdict:
    accepted = _accepted(term, timetable)
    objective = accepted.options["objective"] if accepted else "lessons"
    bare = Verdict(
        # A turn given by hand makes it a timetable that only that goal allows.
        objective="turns" if timetable.takes_turns else objective,
        demand=timetable.problem.demand,
        placed=timetable.placed,
        conflicts=timetable.conflicts,
        bound=None,
        stale=accepted is not None and accepted.fingerprint != timetable.snapshot.fingerprint,
        fortnightly=len(timetable.fortnightly),
    )
    if accepted and not bare.stale and still_bounds(accepted, timetable):
        return _proven(bare, accepted)
    return bare


def _accepted(term: Term, timetable: Timetable) -> Run | None:
    """The latest accepted run, unless an undo has brought back the term of an earlier one."""
    snapshot = timetable.snapshot
    runs = term.runs.filter(decision=Run.Decision.ACCEPTED).defer(*Run.BULKY)
    alike = runs.alias(alike=Q(fingerprint=snapshot.fingerprint))
    tried = list(alike.order_by("-alike", "-pk")[:RUNS_TRIED])
    same = (run for run in tried if same_term(run, snapshot))
    if timetable.takes_turns:
        same = (run for run in same if run.options["objective"] == "turns")
    return next(chain(same, tried), None)


def same_term(run: Run, snapshot: Snapshot) -> bool:
    """Whether the term allows the same timetables as when the run began."""
    if run.fingerprint != snapshot.fingerprint:
        return False
    return renaming.pins(run, snapshot.keys) == set(snapshot.pins)


def still_bounds(run: Run, timetable: Timetable) -> bool:
    """For a run with the draft's fingerprint: whether it weighed every timetable allowed now."""
    problem = timetable.problem
    if timetable.takes_turns and run.options["objective"] != "turns":
        return False
    then = renaming.pins(run, timetable.snapshot.keys)
    now = set(timetable.snapshot.pins)
    if not then <= now:
        return False
    # A pin can open a room that the class could not use.
    for pin in now - then:
        klass, room = problem.class_by_id[pin.klass], problem.room_by_id[pin.room]
        if not problem.suits(klass, room, problem.meeting_of(pin)):
            return False
    if run.options["objective"] == "conflicts":
        # Conflicts can always be lowered by leaving lessons out, which that bound does not allow.
        return not timetable.misfits and len(timetable.lessons) == run.progress["listed"]
    # More can be placed by passing over a tier, which that bound does not allow.
    if (tiers := run.progress.get("tiers")) and by_tier(problem, timetable.assignments) < tiers:
        return False
    # A pin that every timetable had to place may be left out once another clashes with it.
    firm_then = then - Occupancy(problem, then).contested.keys()
    return firm_then.isdisjoint(Occupancy(problem, now).contested)
