"""One sentence on how good a timetable is, claiming no more than a run has proven."""

from dataclasses import dataclass

from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.solution import Lesson
from timetabling.models import Run, Term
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
    holds = not stale and _only_stricter(timetable, {Lesson(*pin) for pin in accepted.pins})
    if objective == "conflicts":
        # Conflicts can always be lowered by leaving lessons out, which that bound does not allow.
        holds = (
            holds
            and not timetable.misfits
            and len(timetable.lessons) == accepted.progress["listed"]
        )
    return Verdict(objective, *figures, bound if holds else None, stale)


def _accepted(term: Term, timetable: Timetable) -> Run | None:
    """The latest accepted run, unless an undo has brought back the term of an earlier one."""
    runs = term.runs.filter(decision=Run.Decision.ACCEPTED).defer(*Run.BULKY)
    fingerprint, pins = timetable.snapshot.fingerprint, set(timetable.snapshot.pins)
    alike_first = runs.alias(alike=Q(fingerprint=fingerprint)).order_by("-alike", "-pk")
    return max(
        alike_first[:RUNS_TRIED],
        key=lambda run: run.fingerprint == fingerprint and {Lesson(*p) for p in run.pins} == pins,
        default=None,
    )


def _only_stricter(timetable: Timetable, pins_then: set[Lesson]) -> bool:
    """A bound survives new pins, unless one opens a room that the class could not use."""
    problem, pins = timetable.problem, set(timetable.snapshot.pins)
    return pins_then <= pins and all(
        problem.suits(problem.class_by_id[pin.klass], problem.room_by_id[pin.room])
        for pin in pins - pins_then
    )
