"""The term's rooms."""

from collections.abc import Callable
from functools import partial

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from solver.model.fields import ROOM_OPTIONS
from timetabling.forms.rooms import RoomForm
from timetabling.models import Change, Outage, Role, Room
from timetabling.notation.cells import by_id, by_name
from timetabling.notation.options import tell_option
from timetabling.notation.schedule import write_schedule
from timetabling.services.catalog import rooms
from timetabling.services.dates import brief_closures
from timetabling.services.history.concurrent_edits import Thing
from timetabling.services.publishing import room_losses
from timetabling.services.timetable import snapshots
from timetabling.views import editing, outages, week
from timetabling.views.base import FORM, POST, Request, back_with, posted, term_view


@term_view(Role.VIEWER)
def table(request: Request) -> HttpResponse:
    unit, term = request.access.unit, request.term
    own = set(Room.objects.of(unit).values_list("pk", flat=True))
    dates = snapshots.dates(term)
    used = snapshots.rooms(term)
    options = [f for f in ROOM_OPTIONS if any(getattr(r, f.name) for r in used.values())]
    rows = [
        {
            "key": key,
            "room": room,
            "options": [(f.label(), tell_option(f, getattr(room, f.name))) for f in options],
            "borrowed": key not in own,
            "closed": write_schedule(rooms.closures(room), (), dates),
            "brief": write_schedule(brief_closures.among(term, rooms.closures(room)), (), dates),
            "taken": write_schedule(set(room.closed).difference(rooms.closures(room)), (), dates),
        }
        for key, room in sorted(used.items(), key=lambda pair: by_id(pair[1]))
    ]
    unused = rooms.usable(unit).exclude(term_rooms__term=term)
    context = {"rows": rows, "unused": sorted(unused, key=by_name)}
    return render(request, "rooms/table.html", context | editing.done(request))


@term_view(Role.ADMINISTRATOR, FORM)
def edit(request: Request, key: int | None = None) -> HttpResponse:
    access, term = request.access, request.term
    thing = Thing("room", key) if key is not None else None
    losses: list[room_losses.Loss] = []
    made: list[Outage] = []
    twins: list[Room] = []

    def save(form: RoomForm) -> None:
        room = form.room()
        if twin := form.unconfirmed_twin():
            twins.append(twin)
            raise InputError("id", _("Another room has nearly this name."))
        # Saving must not put back a room that someone has just taken out of the term.
        joins = form.row is None or term.term_rooms.filter(room=form.row).exists()
        try:
            with room_losses.asking(
                access.unit, [form.row.pk] if form.row else [], editing.seen(request)
            ):
                row = rooms.save(access, room, form.row, term if joins else None)
                if "as_outage" in request.POST:
                    made.extend(brief_closures.convert(access, term, row, room.closed))
                else:
                    rooms.close(access, term, row, room.closed)
        except room_losses.UnseenLossError as unseen:
            losses.extend(unseen.losses)
            raise
        messages.success(request, _("Room %(id)s was saved.") % {"id": row})

    bring_back = editing.reviver(request, thing, Room.objects.of(access.unit))
    form = editing.submit(
        request, thing, lambda key: RoomForm(posted(request), term, key), save, bring_back
    )
    if form is None:
        return outages.showing(request, made) if made else redirect("rooms", term.pk)
    room = snapshots.rooms(term).get(key or 0)
    taken = set(room.closed).difference(rooms.closures(room)) if room else ()
    context = {"form": form, "key": key, "used": room is not None, "week": week.blank(term, taken)}
    brief = brief_closures.among(term, form.cleaned_data.get("closed", ())) if losses else ()
    offer = {"brief": write_schedule(brief, (), snapshots.dates(term))}
    question = {"twin": next(iter(twins), None), "as_outage": "as_outage" in request.POST}
    return render(
        request, "rooms/edit.html", context | offer | question | room_losses.shown(losses)
    )


@term_view(Role.ADMINISTRATOR, POST)
def use(request: Request, key: int) -> HttpResponse:
    row = get_object_or_404(rooms.usable(request.access.unit), pk=key)
    rooms.use(request.access, request.term, row)
    return redirect("rooms", request.term.pk)


@term_view(Role.ADMINISTRATOR, POST)
def drop(request: Request, key: int) -> HttpResponse:
    row = get_object_or_404(rooms.in_term(request.term), pk=key)
    remove = partial(rooms.drop, request.access, request.term, row)
    return _remove(request, row, remove, everywhere=False)


@term_view(Role.ADMINISTRATOR, POST)
def delete(request: Request, key: int) -> HttpResponse:
    row = get_object_or_404(Room.objects.of(request.access.unit), pk=key)
    remove = partial(rooms.delete, request.access, row, request.term)
    return _remove(request, row, remove, everywhere=True)


def _remove(
    request: Request, row: Room, remove: Callable[[], Change | None], *, everywhere: bool
) -> HttpResponse:
    """Asks first if a term would lose something, and before any deletion."""
    try:
        if everywhere and "seen" not in request.POST:
            with room_losses.rehearsing(request.access.unit, [row.pk]) as watch:
                remove()
                losses = watch.losses()
        else:
            with room_losses.asking(request.access.unit, [row.pk], editing.seen(request)):
                change = remove()
            return editing.offering_undo(request, "rooms", change)
    except room_losses.UnseenLossError as unseen:
        losses = unseen.losses
    except InputError as error:
        return back_with(request, error, "rooms", request.term.pk)
    context = {"room": row, "everywhere": everywhere}
    return render(request, "rooms/remove.html", context | room_losses.shown(losses))


urlpatterns = [
    path("terms/<int:term>/rooms/", table, name="rooms"),
    path("terms/<int:term>/rooms/new/", edit, name="new-room"),
    path("terms/<int:term>/rooms/<int:key>/", edit, name="room"),
    path("terms/<int:term>/rooms/<int:key>/use/", use, name="use-room"),
    path("terms/<int:term>/rooms/<int:key>/drop/", drop, name="drop-room"),
    path("terms/<int:term>/rooms/<int:key>/delete/", delete, name="delete-room"),
]
