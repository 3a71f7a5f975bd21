"""Publishing, comparing and restoring releases, and turning the public link on and off."""

from typing import Any

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from timetabling.forms.releases import PublishForm
from timetabling.forms.terms import DatingForm
from timetabling.models import Role
from timetabling.models.releases import Release
from timetabling.responses import public_url, unit_url
from timetabling.services.availability import term_calendar
from timetabling.services.publishing import (
    displacing,
    editions,
    first_release,
    plans,
    releases,
    restore,
    standing,
    unit_links,
)
from timetabling.services.timetable import diff, shown
from timetabling.views.base import FORM, POST, Request, back_with, posted, refuse, term_view

PAGE = 20
CHANGES_PREVIEWED = 12
CHANGES_PER_PAGE = 200
FAULTS_SHOWN = 300


def find_release(request: Request, number: str) -> Release | None:
    """The release that a query string names, or None for the draft."""
    if number in ("", "draft"):
        return None
    if not number.isdecimal() or len(number) > 9:
        raise Http404
    return get_object_or_404(releases.of_term(request.term), number=int(number))


@term_view(Role.VIEWER, FORM)
def overview(request: Request) -> HttpResponse:
    term, form = request.term, PublishForm(posted(request))
    if form.is_bound:
        request.access.require(Role.ADMINISTRATOR)
    dating = DatingForm(posted(request), term)
    if form.is_valid() and dating.is_valid():
        try:
            release, made = _publish(request, form, dating)
        except InputError as error:
            refuse(form, error)
        else:
            text = _("Release %(number)d is published.")
            text = text if made else _("This draft was already published, as release %(number)d.")
            messages.success(request, text % {"number": release.number})
            return redirect("releases", term.pk)

    draft, found = editions.draft(term), releases.of_term(term).select_related("user")
    if form.data.get("shown") != draft.fingerprint:
        # What was acknowledged was another draft.
        form.data = {name: form.data.get(name, "") for name in ("note", "effective")}
    latest = found.first()
    stretches = plans.stretches([term])
    today = term_calendar.today_or_start(term)
    current = next((each.release for each in stretches if each.holds_on(today)), latest)
    context = {
        "form": form,
        "dating": dating,
        "draft": draft,
        "latest": latest,
        "current": current,
        "holding": [each.release for each in stretches],
        "unit_link": unit_url(request, term.unit),
        "page": Paginator(found, PAGE).get_page(request.GET.get("page")),
        "link": public_url(request, term),
    }
    context |= _review(request, form, draft, latest, current)
    return render(request, "releases/overview.html", context)


def _review(
    request: Request,
    form: PublishForm,
    draft: editions.Edition,
    latest: Release | None,
    current: Release | None,
) -> dict[str, Any]:
    """What publishing would do. With `?sooner`, that is to bring a waiting release forward."""
    term, timetable = request.term, draft.timetable
    published = latest is not None and releases.is_published(draft, latest)
    pending = latest if latest and releases.is_pending(latest) else None
    sooner = published and pending is not None and "sooner" in request.GET
    context = {"timetable": timetable, "published": published, "pending": pending, "sooner": sooner}
    if published and not sooner:
        return context
    earliest = releases.usual_effective(term)
    if sooner:
        form.initial["effective"] = earliest or term.start
    else:
        form.initial["effective"] = pending.effective if pending else earliest
    # From the earliest date that could be typed, so that no booking is lost unseen.
    overlaps = displacing.overlaps(term, timetable, earliest)
    base = current if sooner else latest
    changes = diff.for_readers(standing.edition(term, base).timetable, timetable) if base else []
    return context | {
        "changes": changes[:CHANGES_PREVIEWED],
        "tally": diff.tally(changes),
        "overlaps": overlaps[:FAULTS_SHOWN],
        "more_overlaps": len(overlaps[FAULTS_SHOWN:]),
        "faults": [
            (short, [shown.lesson(timetable, lesson) for lesson in short.overflow])
            for short in timetable.shortfalls[:FAULTS_SHOWN]
        ],
        "more_faults": len(timetable.shortfalls[FAULTS_SHOWN:]),
    }


def _publish(request: Request, form: PublishForm, dating: DatingForm) -> tuple[Release, bool]:
    access, term, data = request.access, request.term, form.cleaned_data
    name, zone = dating.cleaned_data["name"], dating.cleaned_data["timezone"]
    try:
        data["shown"] = first_release.complete(
            access, term, data["shown"], name, dating.dates, zone
        )
    finally:
        # Refused dates are on the row in memory, though not stored.
        term.refresh_from_db()
    published = releases.publish(access, term, **data)
    if "with_link" in request.POST:
        releases.create_link(access, term)
    return published


@term_view(Role.VIEWER)
def compare(request: Request) -> HttpResponse:
    numbers = list(releases.of_term(request.term).values_list("number", flat=True))
    if not numbers:
        return redirect("releases", request.term.pk)
    old, new = (
        editions.of(request.term, find_release(request, request.GET.get(side, usual)))
        for side, usual in (("from", str(numbers[0])), ("to", "draft"))
    )
    found = diff.for_readers(old.timetable, new.timetable)
    context = {
        "sides": [("from", _("From"), old), ("to", _("To"), new)],
        "numbers": numbers,
        "tally": diff.tally(found),
        "page": Paginator(found, CHANGES_PER_PAGE).get_page(request.GET.get("page")),
    }
    return render(request, "releases/compare.html", context)


@term_view(Role.COORDINATOR, POST)
def restore_release(request: Request, number: int) -> HttpResponse:
    release = get_object_or_404(releases.of_term(request.term), number=number)
    try:
        lost = restore.restore(request.access, request.term, release)
    except InputError as error:
        return back_with(request, error, "releases", request.term.pk)
    text = _(
        "The classes and lessons of release %(number)d are back in the draft. Rooms and settings "
        "stay as they are now. Readers see no change until you publish."
    )
    messages.success(request, text % {"number": number})
    if lost:
        text = ngettext(
            "%(count)d lesson is off the grid, because its room is no longer in this term.",
            "%(count)d lessons are off the grid, because their rooms are no longer in this term.",
            lost,
        )
        messages.warning(request, text % {"count": lost})
    return redirect("releases", request.term.pk)


@term_view(Role.ADMINISTRATOR, POST)
def create_link(request: Request) -> HttpResponse:
    releases.create_link(request.access, request.term)
    return redirect("releases", request.term.pk)


@term_view(Role.ADMINISTRATOR, POST)
def revoke_link(request: Request) -> HttpResponse:
    releases.revoke_link(request.access, request.term)
    messages.success(request, _("The public link, its calendars and its QR codes no longer work."))
    return redirect("releases", request.term.pk)


@term_view(Role.ADMINISTRATOR, POST)
def create_unit_link(request: Request) -> HttpResponse:
    unit_links.create(request.access)
    return redirect("releases", request.term.pk)


@term_view(Role.ADMINISTRATOR, POST)
def revoke_unit_link(request: Request) -> HttpResponse:
    unit_links.revoke(request.access)
    messages.success(request, _("The unit's address and its calendars no longer work."))
    return redirect("releases", request.term.pk)


_RELEASES = "terms/<int:term>/releases/"

urlpatterns = [
    path(_RELEASES, overview, name="releases"),
    path(_RELEASES + "compare/", compare, name="compare-releases"),
    path(_RELEASES + "<int:number>/restore/", restore_release, name="restore-release"),
    path(_RELEASES + "link/", create_link, name="create-public-link"),
    path(_RELEASES + "link/revoke/", revoke_link, name="revoke-public-link"),
    path(_RELEASES + "unit-link/", create_unit_link, name="create-unit-link"),
    path(_RELEASES + "unit-link/revoke/", revoke_unit_link, name="revoke-unit-link"),
]
