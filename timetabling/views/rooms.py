"""The term's rooms."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.forms.rooms import RoomForm
from timetabling.models import Role, Room
from timetabling.notation.schedule import write_schedule
from timetabling.services.catalog import rooms
from timetabling.services.history.concurrent_edits import Thing
from timetabling.services.timetable import snapshots
from timetabling.views import editing, week
from timetabling.views.base import FORM, POST, Request, back_with, posted, term_view


@term_view(Role.VIEWER)
def table(request: Request) -> HttpResponse:
    unit, term = request.access.unit, request.term
    own = set(Room.objects.of(unit).values_list("pk", flat=True))
    rows = [
        {
            "key": key,
            "room": room,
            "borrowed": key not in own,
            "closed": write_schedule(rooms.closures(room), ()),
            "taken": write_schedule(set(room.closed).difference(rooms.closures(room)), ()),
        }
        for key, room in snapshots.rooms(term).items()
    ]
    context = {"rows": rows, "unused": rooms.usable(unit).exclude(term_rooms__term=term)}
    return render(request, "rooms/table.html", context | editing.done(request))


@term_view(Role.ADMINISTRATOR, FORM)
def edit(request: Request, key: int | None = None) -> HttpResponse:
    access, term = request.access, request.term
    thing = Thing("room", key) if key is not None else None

    def save(form: RoomForm) -> None:
        room = form.room()
        # Saving must not put back a room that someone has just taken out of the term.
        joins = form.row is None or term.term_rooms.filter(room=form.row).exists()
        row = rooms.save(access, room, form.row, term if joins else None)
        rooms.close(access, term, row, room.closed)
        messages.success(request, _("Room %(id)s was saved.") % {"id": row})

    bring_back = editing.reviver(request, thing, Room.objects.of(access.unit))
    form = editing.submit(
        request, thing, lambda key: RoomForm(posted(request), term, key), save, bring_back
    )
    if form is None:
        return redirect("rooms", term.pk)
    room = snapshots.rooms(term).get(key or 0)
    taken = set(room.closed).difference(rooms.closures(room)) if room else ()
    context = {"form": form, "key": key, "used": room is not None, "week": week.blank(term, taken)}
    return render(request, "rooms/edit.html", context)


@term_view(Role.ADMINISTRATOR, POST)
def use(request: Request, key: int) -> HttpResponse:
    row = get_object_or_404(rooms.usable(request.access.unit), pk=key)
    rooms.use(request.access, request.term, row)
    return redirect("rooms", request.term.pk)


@term_view(Role.ADMINISTRATOR, POST)
def drop(request: Request, key: int) -> HttpResponse:
    row = get_object_or_404(rooms.in_term(request.term), pk=key)
    change = rooms.drop(request.access, request.term, row)
    return editing.offering_undo(request, "rooms", change)


@term_view(Role.ADMINISTRATOR, POST)
def delete(request: Request, key: int) -> HttpResponse:
    row = get_object_or_404(Room.objects.of(request.access.unit), pk=key)
    try:
        change = rooms.delete(request.access, row, request.term)
    except InputError as error:
        return back_with(request, error, "rooms", request.term.pk)
    return editing.offering_undo(request, "rooms", change)


urlpatterns = [
    path("terms/<int:term>/rooms/", table, name="rooms"),
    path("terms/<int:term>/rooms/new/", edit, name="new-room"),
    path("terms/<int:term>/rooms/<int:key>/", edit, name="room"),
    path("terms/<int:term>/rooms/<int:key>/use/", use, name="use-room"),
    path("terms/<int:term>/rooms/<int:key>/drop/", drop, name="drop-room"),
    path("terms/<int:term>/rooms/<int:key>/delete/", delete, name="delete-room"),
]
