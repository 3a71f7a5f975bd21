"""Downloading the draft or a release: at once if it is small, or else from the worker."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path, reverse
from django.utils.translation import gettext as _

from solver import InputError
from timetabling import exporters
from timetabling.exporters import background, calendar
from timetabling.models import Meeting, Role, Term
from timetabling.models.releases import Release
from timetabling.responses import attachment, public_url
from timetabling.services.publishing import editions, releases, standing
from timetabling.services.timetable import lookup
from timetabling.views.base import Request, back_with, term_view
from timetabling.views.releases import find_release
from timetabling.views.runs import progress_context

# The most meetings, counting a room as several, that are exported within the request.
INSTANT = 500
ROOM_WEIGHT = 10


def chosen_edition(request: Request) -> tuple[editions.Edition, dict[str, object]]:
    """The draft or, with `?release=`, a release; and what the page needs to offer the others."""
    release = find_release(request, request.GET.get("release", ""))
    edition = standing.edition(request.term, release, public_url(request, request.term))
    numbers = releases.of_term(request.term).values_list("number", flat=True)
    query = f"?release={release.number}" if release else ""
    return edition, {"edition": edition, "numbers": numbers, "query": query}


@term_view(Role.VIEWER)
def choices(request: Request) -> HttpResponse:
    return _choices(request)


def _choices(request: Request, status: int = 200) -> HttpResponse:
    edition, context = chosen_edition(request)
    listing = lookup.Listing(edition.timetable)
    context["subjects"] = [
        (_("Rooms"), listing.rooms),
        (_("Teachers"), listing.teachers),
        (_("Cohorts"), listing.cohorts),
        (_("Classes"), listing.classes),
    ]
    try:
        calendar.check(edition.timetable.problem)
    except InputError as error:
        context["no_calendar"] = str(error)
    return render(request, "exports/choices.html", context, status=status)


def _size(term: Term, release: Release | None) -> int:
    meetings = Meeting.objects.of(term.unit).filter(klass__term=term).count()
    lessons = release.placed + release.unplaced if release else 0
    return max(meetings, lessons) + ROOM_WEIGHT * term.term_rooms.count()


@term_view(Role.VIEWER, writes=True)
def download(request: Request, format: str) -> HttpResponse:
    term, release = request.term, find_release(request, request.GET.get("release", ""))
    kind, _colon, name = request.GET.get("only", "").partition(":")
    if format not in exporters.EXPORTERS or kind not in ("", *lookup.KINDS) or "\0" in name:
        raise Http404
    only, link = (kind, name) if kind else None, public_url(request, term)
    try:
        if _size(term, release) <= INSTANT:
            return attachment(exporters.export(standing.edition(term, release, link), format, only))
        run = background.start(request.access, term, format, release, only, link)
    except InputError as error:
        query = {"release": release.number} if release else {}
        return back_with(request, error, reverse("exports", args=[term.pk], query=query))
    return redirect("export", term.pk, run.pk)


@term_view(Role.VIEWER)
def waiting(request: Request, key: int) -> HttpResponse:
    run = background.of_term(request.term).filter(pk=key).first()
    if run is None:
        return _expired(request)
    context = progress_context(run) | {"name": background.name_of(run)}
    return render(request, "exports/waiting.html", context)


@term_view(Role.VIEWER)
def fetch(request: Request, key: int) -> HttpResponse:
    run = background.of_term(request.term).filter(pk=key).first()
    file = run and background.file_of(run)
    return attachment(file) if file else _expired(request)


def _expired(request: Request) -> HttpResponse:
    messages.error(request, _("That file is no longer kept. Export it again."))
    return _choices(request, 404)


_EXPORTS = "terms/<int:term>/releases/exports/"

urlpatterns = [
    path("terms/<int:term>/timetable.<slug:format>", download, name="download"),
    path(_EXPORTS, choices, name="exports"),
    path(_EXPORTS + "<int:key>/", waiting, name="export"),
    path(_EXPORTS + "<int:key>/file/", fetch, name="export-file"),
]
