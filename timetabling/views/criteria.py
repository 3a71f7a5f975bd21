"""How good the draft is, the order of the criteria, and the way to a better timetable."""

from collections.abc import Sequence
from typing import NamedTuple

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from solver import InputError
from solver.model import criteria
from timetabling.forms.runs import SolveForm
from timetabling.models import Role, Term
from timetabling.services.catalog import terms
from timetabling.services.planning import solves
from timetabling.services.timetable import proofs, scores, timetables
from timetabling.services.timetable.timetables import Timetable
from timetabling.views.base import POST, Request, back_with, term_view


class Ranked(NamedTuple):
    """`up` and `down` are the whole order once it has moved that way, or empty if it cannot."""

    score: scores.Score
    up: str
    down: str


class Compared(NamedTuple):
    before: int
    score: scores.Score


def compared(term: Term, draft: Timetable, outcome: Timetable) -> list[Compared]:
    before = scores.count(draft)
    return [
        Compared(before[score.name], score)
        for score in scores.of(term, outcome)
        if scores.matters(draft.problem, score.name, before[score.name], score.value)
    ]


def _ranked(shown: Sequence[scores.Score], order: Sequence[str]) -> list[Ranked]:
    names = [score.name for score in shown if score.name in order]

    def swapped(name: str, step: int) -> str:
        if name not in names or not 0 <= (there := names.index(name) + step) < len(names):
            return ""
        swap = {name: names[there], names[there]: name}
        return " ".join(swap.get(each, each) for each in order)

    return [Ranked(score, swapped(score.name, -1), swapped(score.name, 1)) for score in shown]


@term_view(Role.VIEWER)
def page(request: Request) -> HttpResponse:
    draft = timetables.draft(request.term)
    problem = draft.problem
    order = [each.name for each in criteria.movable(problem.criteria_order)]
    # With nothing on the grid there is only the order to show.
    every = [s for s in scores.of(request.term, draft) if draft.lessons or s.name in order]
    shown = [score for score in every if scores.matters(problem, score.name, score.value)]
    context = {
        "draft": draft,
        "verdict": proofs.of_draft(request.term, draft),
        "rows": _ranked(shown, order),
        "unused": [score.label for score in every if score not in shown and score.name in order],
    }
    return render(request, "runs/criteria.html", context)


@term_view(Role.COORDINATOR, POST)
def reorder(request: Request) -> HttpResponse:
    order = tuple(request.POST.get("order", "").split())
    usual = order == tuple(each.name for each in criteria.movable())
    try:
        terms.change_options(request.access, request.term, criteria_order=() if usual else order)
    except InputError as error:
        return back_with(request, error, "criteria", request.term.pk)
    return redirect("criteria", request.term.pk)


@term_view(Role.COORDINATOR, POST)
def improve(request: Request) -> HttpResponse:
    """Solve afresh, and wait on the page that sets the result beside the draft."""
    try:
        options = SolveForm({"objective": request.POST.get("objective"), "afresh": True}).options()
        run = solves.start(request.access, request.term, options)
    except InputError as error:
        return back_with(request, error, "criteria", request.term.pk)
    return redirect("run", request.term.pk, run.pk)


urlpatterns = [
    path("terms/<int:term>/runs/criteria/", page, name="criteria"),
    path("terms/<int:term>/runs/criteria/order/", reorder, name="order-criteria"),
    path("terms/<int:term>/improve/", improve, name="improve"),
]
