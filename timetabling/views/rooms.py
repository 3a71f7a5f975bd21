"""The term's rooms."""

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.forms.rooms import RoomForm
from timetabling.models import Role, Room
from timetabling.notation.schedule import write_schedule
from timetabling.services import problems, rooms
from timetabling.views.base import FORM, POST, Request, posted, refuse, term_view


def _room(request: Request, key: int) -> Room:
    return get_object_or_404(Room.objects.of(request.access.unit), pk=key)


@term_view(Role.VIEWER)
def table(request: Request) -> HttpResponse:
    used = problems.rooms(request.term)
    context = {
        "rows": [(key, room, write_schedule(room.closed, ())) for key, room in used.items()],
        "unused": Room.objects.of(request.access.unit).exclude(term_rooms__term=request.term),
    }
    return render(request, "rooms/table.html", context)


@term_view(Role.ADMINISTRATOR, FORM)
def edit(request: Request, key: int | None = None) -> HttpResponse:
    access, term = request.access, request.term
    row = None if key is None else _room(request, key)
    form = RoomForm(posted(request), term, row)
    if form.is_valid():
        room = form.room()
        try:
            with transaction.atomic():
                saved = rooms.save(access, room, row, term)
                rooms.close(access, term, saved, room.closed)
            messages.success(request, _("Room %(id)s was saved.") % {"id": saved})
            return redirect("rooms", term.pk)
        except InputError as error:
            refuse(form, error)
    return render(request, "rooms/edit.html", {"form": form, "row": row})


@term_view(Role.ADMINISTRATOR, POST)
def use(request: Request, key: int) -> HttpResponse:
    rooms.use(request.access, request.term, _room(request, key))
    return redirect("rooms", request.term.pk)


@term_view(Role.ADMINISTRATOR, POST)
def drop(request: Request, key: int) -> HttpResponse:
    rooms.drop(request.access, request.term, _room(request, key))
    return redirect("rooms", request.term.pk)


@term_view(Role.ADMINISTRATOR, POST)
def delete(request: Request, key: int) -> HttpResponse:
    row = _room(request, key)
    rooms.delete(request.access, row, request.term)
    messages.success(request, _("Room %(id)s was deleted.") % {"id": row})
    return redirect("rooms", request.term.pk)


urlpatterns = [
    path("terms/<int:term>/rooms/", table, name="rooms"),
    path("terms/<int:term>/rooms/new/", edit, name="new-room"),
    path("terms/<int:term>/rooms/<int:key>/", edit, name="room"),
    path("terms/<int:term>/rooms/<int:key>/use/", use, name="use-room"),
    path("terms/<int:term>/rooms/<int:key>/drop/", drop, name="drop-room"),
    path("terms/<int:term>/rooms/<int:key>/delete/", delete, name="delete-room"),
]
