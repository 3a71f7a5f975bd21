"""Starting a solve, watching it, and deciding on its result."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django_htmx.http import HttpResponseClientRefresh

from solver import InputError
from solver.model.criteria import FIXED, movable
from timetabling.forms.runs import METHOD_NAMES, SolveForm
from timetabling.models import Role, Run
from timetabling.services.jobs import queue, runs, workers
from timetabling.services.planning import proposals, solves
from timetabling.services.timetable import diff, proofs, timetables
from timetabling.views import criteria
from timetabling.views.base import POST, Request, back_with, term_view

PAGE = 30
MOVES_PER_PAGE = 200


def find_run(request: Request, key: int, *, light: bool = False) -> Run:
    found = request.term.runs.defer(*Run.BULKY) if light else request.term.runs.all()
    return get_object_or_404(found, pk=key)


def progress_context(run: Run) -> dict[str, object]:
    return {
        "run": run,
        "best": proposals.verdict(run),
        "no_worker": run.active and not workers.any_alive(),
        "behind_own": run.status == Run.Status.QUEUED and queue.behind_own(run),
    }


@term_view(Role.VIEWER)
def table(request: Request) -> HttpResponse:
    found = (
        request.term.runs.filter(kind__in=solves.LISTED).defer(*Run.BULKY).select_related("user")
    )
    page = Paginator(found, PAGE).get_page(request.GET.get("page"))
    rows = [(run, proofs.of_run(run)) for run in page]
    return render(request, "runs/table.html", {"page": page, "rows": rows})


@term_view(Role.COORDINATOR, POST)
def start(request: Request, kind: str) -> HttpResponse:
    try:
        run = solves.start(request.access, request.term, SolveForm(request.POST).options(), kind)
    except InputError as error:
        return back_with(request, error, "timetable", request.term.pk)
    if kind == solves.COMPARE:
        return redirect("run", request.term.pk, run.pk)
    return redirect("timetable", request.term.pk)


@term_view(Role.VIEWER)
def detail(request: Request, key: int) -> HttpResponse:
    run = get_object_or_404(request.term.runs, pk=key, kind__in=solves.LISTED)
    context = progress_context(run)
    if run.kind == solves.COMPARE:
        return render(request, "runs/comparison.html", context | {"rows": _comparison(run)})
    context["method"] = METHOD_NAMES[run.options["method"]]
    measured = (run.result or {}).get("criteria", {})
    # The database may not keep the keys of an object in order.
    order = (run.instance or {}).get("criteria_order", ())
    weighed = (each for each in (*FIXED, *movable(order)) if measured.get(each.name))
    context["criteria"] = [(each.label(), measured[each.name]) for each in weighed]
    if proposals.is_open(run):
        proposal = proposals.of_run(run)
        draft, outcome = timetables.Timetable(proposal.snapshot), proposal.outcome()
        moves = Paginator(diff.between(draft, outcome), MOVES_PER_PAGE)
        context |= {"proposal": proposal, "draft": draft, "outcome": outcome}
        context["gains"] = criteria.compared(request.term, draft, outcome)
        context["no_gain"] = proposals.gains_nothing(run, draft, outcome)
        context["page"] = moves.get_page(request.GET.get("page"))
    return render(request, "runs/detail.html", context)


def _comparison(run: Run) -> list[dict[str, object]]:
    """A row per method with its result for each objective, the best of each marked."""
    results = run.progress.get("rows", [])
    most = max((r["placed"] for r in results if r["objective"] == "lessons"), default=0)
    fewest = min((r["conflicts"] for r in results if r["objective"] == "conflicts"), default=0)
    rows: dict[str, dict[str, object]] = {}
    for result in results:
        lessons = result["objective"] == "lessons"
        best = result["placed"] == most if lessons else result["conflicts"] == fewest
        row = rows.setdefault(result["method"], {"name": METHOD_NAMES[result["method"]]})
        row[result["objective"]] = result | {"best": best}
    return list(rows.values())


@term_view(Role.VIEWER)
def progress(request: Request, key: int) -> HttpResponse:
    run = find_run(request, key, light=True)
    if not run.active:
        return HttpResponseClientRefresh()
    return render(request, "runs/_status.html", progress_context(run))


@term_view(Role.COORDINATOR, POST)
def stop(request: Request, key: int) -> HttpResponse:
    runs.stop(request.access, find_run(request, key, light=True))
    return HttpResponse(status=204)


@term_view(Role.COORDINATOR, POST)
def accept(request: Request, key: int) -> HttpResponse:
    try:
        skipped = proposals.accept(request.access, find_run(request, key)).skipped
    except InputError as error:
        return back_with(request, error, "timetable", request.term.pk)
    messages.success(request, _("The new timetable is now the draft."))
    if skipped:
        text = ngettext(
            "%(count)d class was edited during the run and was left as it is.",
            "%(count)d classes were edited during the run and were left as they are.",
            len(skipped),
        )
        messages.warning(request, text % {"count": len(skipped)})
    return redirect("timetable", request.term.pk)


@term_view(Role.COORDINATOR, POST)
def discard(request: Request, key: int) -> HttpResponse:
    try:
        proposals.discard(request.access, find_run(request, key, light=True))
    except InputError as error:
        return back_with(request, error, "timetable", request.term.pk)
    return redirect("timetable", request.term.pk)


urlpatterns = [
    path("terms/<int:term>/solve/", start, {"kind": solves.SOLVE}, name="solve"),
    path("terms/<int:term>/compare/", start, {"kind": solves.COMPARE}, name="compare"),
    path("terms/<int:term>/runs/", table, name="runs"),
    path("terms/<int:term>/runs/<int:key>/", detail, name="run"),
    path("terms/<int:term>/runs/<int:key>/progress/", progress, name="run-progress"),
    path("terms/<int:term>/runs/<int:key>/stop/", stop, name="stop-run"),
    path("terms/<int:term>/runs/<int:key>/accept/", accept, name="accept-run"),
    path("terms/<int:term>/runs/<int:key>/discard/", discard, name="discard-run"),
]
