"""One sentence on how good a timetable is, claiming no more than a run has proven."""

from dataclasses import dataclass
from itertools import chain

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.occupancy import Occupancy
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

    @property
    def optimal(self) -> bool:
        return self.bound == (self.placed if self.objective == "lessons" else self.conflicts)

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
        if self.placed == self.demand:
            return _("Everything fits.")
        if self.bound is None:
            return ""
        if self.objective == "lessons":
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


def of_run(run: Run) -> Verdict | None:
    """How good the run's best timetable so far is."""
    figures = run.progress
    if "placed" not in figures:
        return None
    demand = figures["placed"] + figures["unplaced"]
    objective = run.options["objective"]
    return Verdict(objective, demand, figures["placed"], figures["conflicts"], figures["bound"])


def of_draft(term: Term, timetable: Timetable) -> Verdict:
    accepted = _accepted(term, timetable)
    figures = timetable.problem.demand, timetable.placed, timetable.conflicts
    if accepted is None:
        return Verdict("lessons", *figures, None)
    objective, bound = accepted.options["objective"], accepted.progress["bound"]
    stale = accepted.fingerprint != timetable.snapshot.fingerprint
    holds = not stale and still_bounds(accepted, timetable)
    return Verdict(objective, *figures, bound if holds else None, stale)


def _accepted(term: Term, timetable: Timetable) -> Run | None:
    """The latest accepted run, unless an undo has brought back the term of an earlier one."""
    snapshot = timetable.snapshot
    runs = term.runs.filter(decision=Run.Decision.ACCEPTED).defer(*Run.BULKY)
    alike = runs.alias(alike=Q(fingerprint=snapshot.fingerprint))
    tried = list(alike.order_by("-alike", "-pk")[:RUNS_TRIED])
    same = (run for run in tried if same_term(run, snapshot))
    return next(chain(same, tried), None)


def same_term(run: Run, snapshot: Snapshot) -> bool:
    """Whether the term allows the same timetables as when the run began."""
    if run.fingerprint != snapshot.fingerprint:
        return False
    return renaming.pins(run, snapshot.keys) == set(snapshot.pins)


def still_bounds(run: Run, timetable: Timetable) -> bool:
    """For a run with the draft's fingerprint: whether it weighed every timetable allowed now."""
    problem = timetable.problem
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
    # A pin that every timetable had to place may be left out once another clashes with it.
    firm_then = then - Occupancy(problem, then).contested.keys()
    return firm_then.isdisjoint(Occupancy(problem, now).contested)
