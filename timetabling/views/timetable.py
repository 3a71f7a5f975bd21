"""The weekly grid, and the list of what does not fit on it."""

from collections.abc import Iterator
from itertools import islice

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from solver.model.problem import Class
from timetabling.forms.runs import SolveForm
from timetabling.models import Role, Run
from timetabling.services.planning import grid_undo, moves, proposals, solves
from timetabling.services.timetable import proofs, shown, timetables
from timetabling.views import finder, outlook, reason_groups, watching
from timetabling.views.base import Request, term_view
from timetabling.views.runs import progress_context

IN_THE_TRAY = 30
SHORTFALLS_PER_PAGE = 25

# A class, its primary key, and the card of an overflow lesson (None: the lessons off the grid).
Chip = tuple[Class, int, shown.ShownLesson | None]


@term_view(Role.VIEWER)
@watching.unless_seen
def grid(request: Request) -> HttpResponse:
    term = request.term
    timetable = timetables.draft(term)
    if "find" in request.GET:
        return finder.results(request, timetable)
    verdict = proofs.of_draft(term, timetable)
    context: outlook.Context = {"timetable": timetable, "verdict": verdict}
    if timetable.problem.classes and timetable.problem.rooms:
        # What is off the grid comes first, because it has no card to be reached by.
        shortfalls = sorted(timetable.shortfalls, key=lambda short: not short.waiting)
        chips = (chip for short in shortfalls for chip in _chips(timetable, short))
        context |= outlook.choose(timetable, request.GET) | {
            "interactive": True,
            "unsized": sum(not k.students and k.lessons > 0 for k in timetable.problem.classes),
            "unseated": sum(not room.capacity for room in timetable.problem.rooms),
            "chips": list(islice(chips, IN_THE_TRAY)),
            "removable": len(moves.removable(timetable)),
            "form": SolveForm(initial={"objective": verdict.objective}),
        }
        if request.access.can_edit:
            context["choices"], context["in_the_way"] = grid_undo.on_the_grid(request.access, term)
    if run := term.runs.filter(kind=solves.SOLVE).defer(*Run.BULKY).first():
        context |= progress_context(run)
        if proposals.is_open(run) and run.progress.get("unchanged"):
            context["confirmed"] = not term.changes.filter(created__gt=run.created).exists()
        elif proposals.is_open(run):
            outcome = proposals.of_run(run).outcome()
            context["proposed"] = True
            context["no_gain"] = proposals.gains_nothing(run, timetable, outcome)
    else:
        context["brought"] = any(not timetable.meeting(x).pin for x in timetable.lessons)
    return render(request, "timetable/page.html", context | watching.news(request))


@term_view(Role.VIEWER)
def unplaced(request: Request) -> HttpResponse:
    """Fetched when it is scrolled to: finding the reasons takes longer than drawing the grid."""
    timetable = timetables.draft(request.term)
    page = Paginator(timetable.shortfalls, SHORTFALLS_PER_PAGE).get_page(request.GET.get("page"))
    turns = proofs.of_draft(request.term, timetable).objective == "turns"
    groups = reason_groups.of_draft(timetable, turns=turns)
    reasons = {reason.klass: reason for group in groups for reason in group.reasons}
    rows = [(s, list(_chips(timetable, s)), reasons.get(s.klass.id)) for s in page]
    return render(request, "timetable/_unplaced.html", {"page": page, "rows": rows})


def _chips(timetable: timetables.Timetable, short: timetables.Shortfall) -> Iterator[Chip]:
    key = timetable.snapshot.keys.classes[short.klass.id]
    if short.waiting:
        yield short.klass, key, None
    for lesson in short.overflow:
        yield short.klass, key, shown.lesson(timetable, lesson)


urlpatterns = [
    path("terms/<int:term>/", grid, name="timetable"),
    path("terms/<int:term>/unplaced/", unplaced, name="unplaced"),
]
