"""Putting a room out of use, and relocating its lessons."""

from django.core.paginator import Paginator
from django.db.models import Case, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path

from solver import InputError
from timetabling.forms.dates import OutageForm
from timetabling.models import Outage, Role
from timetabling.services.availability import term_calendar
from timetabling.services.catalog import rooms
from timetabling.services.dates import brief_closures, names, outages, relocation
from timetabling.services.publishing import room_losses
from timetabling.services.publishing.occurrences import Status
from timetabling.views import editing
from timetabling.views.base import FORM, POST, Request, back_with, posted, refuse, term_view

PER_PAGE = 20


@term_view(Role.VIEWER)
def table(request: Request) -> HttpResponse:
    term = request.term
    today = term_calendar.today(term)
    over = Case(When(last__lt=today, then=1), default=0)
    found = outages.of_term(term).order_by(over, "first", "pk")
    page = Paginator(found, PER_PAGE).get_page(request.GET.get("page"))
    context = {"page": page, "rows": outages.standings(term, list(page)), "today": today}
    return render(request, "dates/outages.html", context | editing.done(request))


@term_view(Role.COORDINATOR, FORM)
def edit(request: Request, key: int | None = None) -> HttpResponse:
    term = request.term
    own = Outage.objects.of(term.unit)
    outage = Outage() if key is None else get_object_or_404(own, pk=key)
    form = OutageForm(posted(request), term, outage)
    context = {"form": form, "key": key}
    if form.is_valid():
        try:
            with room_losses.asking(term.unit, (), editing.seen(request)):
                change = outages.save(request.access, term, form.outage())
            return editing.offering_undo(request, "outage", change, outage.pk)
        except room_losses.UnseenLossError as unseen:
            context |= room_losses.shown(unseen.losses)
            refuse(form, unseen)
        except InputError as error:
            refuse(form, error)
    return render(request, "dates/outage_form.html", context)


@term_view(Role.VIEWER)
def detail(request: Request, key: int) -> HttpResponse:
    term = request.term
    outage = outages.visible(term).filter(pk=key).first()
    if outage is None and "done" in request.GET:
        # Undo leads back to the page that offered it.
        return redirect("outages", term.pk)
    outage = outage or get_object_or_404(outages.visible(term), pk=key)
    hits = outages.hits(term, outage)
    proposal = relocation.propose(term, outage)
    others = {x.stretch.term: None for x in hits if x.stretch and x.term_key != term.pk}
    context = {
        "outage": outage,
        "room": outages.room_id(term, outage),
        "borrowers": outages.borrowers_hit(term, outage),
        "own": outage.room.unit_id == term.unit_id,
        "note": outages.note_for(term, outage),
        "rooms": names.room_ids(term),
        "proposal": proposal,
        "seal": relocation.sealed(term, outage, proposal),
        "hit": proposal.seated + len(proposal.roomless),
        "bookings": [each for each in hits if each.booking],
        "other_terms": list(others),
        "relocated": [x for x in outages.relocated(term, outage) if x.status is Status.MOVED],
    }
    return render(request, "dates/outage.html", context | editing.done(request))


@term_view(Role.COORDINATOR, POST)
def relocate(request: Request, key: int) -> HttpResponse:
    term = request.term
    outage = get_object_or_404(outages.visible(term), pk=key)
    try:
        change = relocation.apply(request.access, term, outage, request.POST.get("proposal", ""))
    except InputError as error:
        return back_with(request, error, "outage", term.pk, key)
    return editing.offering_undo(request, "outage", change, key)


@term_view(Role.COORDINATOR, POST)
def delete(request: Request, key: int) -> HttpResponse:
    outage = get_object_or_404(Outage.objects.of(request.access.unit), pk=key)
    try:
        change = outages.delete(request.access, request.term, outage)
    except InputError as error:
        return back_with(request, error, "outages", request.term.pk)
    return editing.offering_undo(request, "outages", change)


@term_view(Role.ADMINISTRATOR, POST)
def from_closures(request: Request, key: int) -> HttpResponse:
    term = request.term
    room = get_object_or_404(rooms.in_term(term).filter(unit=term.unit), pk=key)
    closed = [closure.period for closure in term.closures.filter(room=room)]
    try:
        with room_losses.asking(term.unit, (), editing.seen(request)):
            made = brief_closures.convert(request.access, term, room, closed)
        return showing(request, made)
    except room_losses.UnseenLossError as unseen:
        context = {"room": room} | room_losses.shown(unseen.losses)
        return render(request, "dates/outage_harm.html", context)
    except InputError as error:
        return back_with(request, error, "rooms", term.pk)


def showing(request: Request, made: list[Outage]) -> HttpResponse:
    if len(made) == 1:
        return redirect("outage", request.term.pk, made[0].pk)
    return redirect("outages", request.term.pk)


_OUTAGES = "terms/<int:term>/dates/outages/"
urlpatterns = [
    path(_OUTAGES, table, name="outages"),
    path(_OUTAGES + "new/", edit, name="new-outage"),
    path(_OUTAGES + "<int:key>/", detail, name="outage"),
    path(_OUTAGES + "<int:key>/edit/", edit, name="edit-outage"),
    path(_OUTAGES + "<int:key>/relocate/", relocate, name="relocate"),
    path(_OUTAGES + "<int:key>/delete/", delete, name="delete-outage"),
    path("terms/<int:term>/rooms/<int:key>/outages/", from_closures, name="closures-to-outages"),
]
