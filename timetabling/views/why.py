"""Why classes are short, the fixes found for that, and scenarios that try them."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from solver.explain.changes import AddSeats, Equip
from timetabling.forms.runs import SolveForm
from timetabling.models import Role, Run
from timetabling.services.planning import fixes, scenarios
from timetabling.services.timetable import diff, proofs, timetables
from timetabling.views import reason_groups
from timetabling.views.base import POST, Request, back_with, term_view
from timetabling.views.runs import MOVES_PER_PAGE, progress_context

GROUPS_PER_PAGE = 12
SCENARIOS_LISTED = 10


def _runs(request: Request, kind: str) -> QuerySet[Run]:
    return request.term.runs.filter(kind=kind).defer("instance")


@term_view(Role.VIEWER)
def why(request: Request) -> HttpResponse:
    draft = timetables.draft(request.term)
    verdict = proofs.of_draft(request.term, draft)
    search = _runs(request, fixes.KIND).first()
    # An empty grid has one cause, which is that nobody has solved it.
    unsolved = not draft.lessons and verdict.bound is None
    groups = [] if unsolved else reason_groups.of_draft(draft, turns=verdict.objective == "turns")
    keys = draft.snapshot.keys
    undecided = (
        _runs(request, scenarios.KIND)
        .defer("result")
        .filter(decision="", fingerprint=draft.snapshot.fingerprint)
    )
    context = {
        "draft": draft,
        "verdict": verdict,
        "unsolved": unsolved,
        "page": Paginator(groups, GROUPS_PER_PAGE).get_page(request.GET.get("page")),
        "form": SolveForm(initial={"objective": verdict.objective}),
        "scenarios": [
            (run, run.number, scenarios.changes_of(run, keys))
            for run in undecided[:SCENARIOS_LISTED]
        ],
    }
    if search:
        context |= progress_context(search) | _findings(search, draft)
    return render(request, "why/page.html", context)


def _findings(search: Run, draft: timetables.Timetable) -> dict[str, object]:
    if search.active or "value" not in search.progress:
        return {}
    if not proofs.same_term(search, draft.snapshot):
        return {"outdated": True}
    objective, value = search.options["objective"], search.progress["value"]
    found = fixes.of_run(search, draft.snapshot.keys)
    return {
        "searched": True,
        "fixes": [(fix, fixes.gain_text(objective, fix)) for fix in found],
        "behind": draft.conflicts > value if objective == "conflicts" else draft.placed < value,
    }


@term_view(Role.COORDINATOR, POST)
def look(request: Request) -> HttpResponse:
    try:
        fixes.start(request.access, request.term, SolveForm(request.POST).options())
    except InputError as error:
        return back_with(request, error, "why", request.term.pk)
    return redirect("why", request.term.pk)


@term_view(Role.COORDINATOR, POST)
def attempt(request: Request, key: int) -> HttpResponse:
    search = get_object_or_404(_runs(request, fixes.KIND), pk=key)
    try:
        run = scenarios.start(request.access, search, _chosen(request))
    except InputError as error:
        return back_with(request, error, "why", request.term.pk)
    return redirect("scenario", request.term.pk, run.pk)


def _chosen(request: Request) -> list[int]:
    """A fix's own button sends `only`, whatever is ticked."""
    try:
        return [int(n) for n in request.POST.getlist("only") or request.POST.getlist("fix")]
    except ValueError:
        raise InputError("", _("Choose at least one fix to try.")) from None


def _scenario(request: Request, key: int) -> Run:
    return get_object_or_404(request.term.runs, pk=key, kind=scenarios.KIND)


@term_view(Role.VIEWER)
def scenario(request: Request, key: int) -> HttpResponse:
    run = _scenario(request, key)
    changes = scenarios.changes_of(run)
    context = progress_context(run) | {
        "changes": changes,
        "number": run.number,
        "may_adopt": request.access.has(fixes.role_for(changes)),
        "alters_unit": any(isinstance(change, AddSeats | Equip) for change in changes),
    }
    if scenarios.is_open(run):
        draft = timetables.draft(request.term)
        context["outdated"] = scenarios.outdated(run, draft.snapshot)
        if not context["outdated"]:
            tried = scenarios.timetable(run, draft.snapshot)
            moves = Paginator(diff.between(draft, tried), MOVES_PER_PAGE)
            context |= {
                "draft": draft,
                "tried": tried,
                "optimal": run.progress["scenario"]["optimal"],
                "page": moves.get_page(request.GET.get("page")),
            }
    return render(request, "why/scenario.html", context)


@term_view(Role.COORDINATOR, POST)
def adopt(request: Request, key: int) -> HttpResponse:
    try:
        scenarios.adopt(request.access, _scenario(request, key))
    except InputError as error:
        return back_with(request, error, "scenario", request.term.pk, key)
    messages.success(request, _("The scenario is now the draft. You can undo this in History."))
    return redirect("timetable", request.term.pk)


@term_view(Role.COORDINATOR, POST)
def drop(request: Request, key: int) -> HttpResponse:
    try:
        scenarios.drop(request.access, _scenario(request, key))
    except InputError as error:
        return back_with(request, error, "why", request.term.pk)
    return redirect("why", request.term.pk)


_WHY = "terms/<int:term>/why/"

urlpatterns = [
    path(_WHY, why, name="why"),
    path(_WHY + "fixes/", look, name="find-fixes"),
    path(_WHY + "fixes/<int:key>/try/", attempt, name="try-fixes"),
    path(_WHY + "scenarios/<int:key>/", scenario, name="scenario"),
    path(_WHY + "scenarios/<int:key>/adopt/", adopt, name="adopt-scenario"),
    path(_WHY + "scenarios/<int:key>/drop/", drop, name="drop-scenario"),
]
