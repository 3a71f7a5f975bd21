"""Who changed what in a term, and undoing it."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils.http import url_has_allowed_host_and_scheme

from solver import InputError
from timetabling.models import Role
from timetabling.services.catalog import changelog
from timetabling.services.history import edits
from timetabling.services.publishing import room_losses
from timetabling.views import editing
from timetabling.views.base import POST, Request, term_view

CHANGES_A_PAGE = 30
LINES_A_PAGE = 200


def _undoable(request: Request) -> list[str]:
    return [role.value for role in Role if request.access.can_edit and request.access.has(role)]


@term_view(Role.VIEWER)
def changes(request: Request) -> HttpResponse:
    found = changelog.of_term(request.term)
    page = Paginator(found, CHANGES_A_PAGE).get_page(request.GET.get("page"))
    entries = changelog.entries(request.term, list(page))
    context = {"page": page, "entries": entries, "roles": _undoable(request)}
    return render(request, "history/changes.html", context)


@term_view(Role.VIEWER)
def change(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(changelog.of_term(request.term), pk=key)
    [entry] = changelog.entries(request.term, [found], whole=True)
    page = Paginator(entry.lines or [], LINES_A_PAGE).get_page(request.GET.get("page"))
    context = {"page": page, "entry": entry, "roles": _undoable(request)}
    return render(request, "history/change.html", context)


@term_view(Role.COORDINATOR, POST)
def undo(request: Request, key: int) -> HttpResponse:
    found = get_object_or_404(changelog.of_term(request.term), pk=key)
    rooms = [row for model, row, *_sides in found.rows if model == "room"]
    try:
        with room_losses.asking(request.access.unit, rooms, editing.seen(request)):
            undoing = edits.undo(request.access, found)
        if undoing:
            messages.success(request, edits.describe(undoing))
    except room_losses.UnseenLossError as unseen:
        context = {"text": edits.describe(found)} | room_losses.shown(unseen.losses)
        return render(request, "history/undo.html", context)
    except InputError as error:
        messages.error(request, error.cause)
    if not request.access.terms().filter(pk=request.term.pk).exists():
        return redirect("unit", request.access.unit.pk)
    back = request.headers.get("Referer", "")
    # The page that asked first is at this very address, which takes only a POST.
    safe = "seen" not in request.POST and url_has_allowed_host_and_scheme(back, request.get_host())
    return redirect(back if safe else reverse("history", args=[request.term.pk]))


urlpatterns = [
    path("terms/<int:term>/history/", changes, name="history"),
    path("terms/<int:term>/history/<int:key>/", change, name="change"),
    path("terms/<int:term>/history/<int:key>/undo/", undo, name="undo-change"),
]
