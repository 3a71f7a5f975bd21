"""Finding a free room and booking it."""

from dataclasses import replace

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import path
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from solver import InputError
from solver.model.times import MIDNIGHT, clock
from timetabling.forms.bookings import NeedForm, WhoForm, packed, unpacked
from timetabling.models import Role, Room
from timetabling.notation import dates
from timetabling.services.availability import term_calendar
from timetabling.services.availability.room_rights import When
from timetabling.services.catalog import rooms
from timetabling.services.dates import bookings, making_room
from timetabling.services.dates.free_rooms import Need, OtherTime, Search
from timetabling.views import editing
from timetabling.views.base import FORM, Request, term_view

MOST_LISTED = 12


@term_view(Role.VIEWER, FORM)
def find(request: Request) -> HttpResponse:
    """The search travels in the address when it is asked, and in the form that books."""
    booking = request.method == "POST"
    if booking:
        request.access.require(Role.COORDINATOR)
    data = request.POST if booking else request.GET
    form = NeedForm(data if "start" in data else None, request.term)
    who = WhoForm(data if booking else None, initial={"responsible": request.user.get_full_name()})
    if form.is_valid() and who.is_valid():
        try:
            saved = _book(request, form.need, who)
        except InputError as error:
            who.add_error(None, error.cause)
        else:
            if saved.skipped:
                text = _("These dates were taken, and are not booked: %(dates)s.")
                messages.warning(request, text % {"dates": dates.series(saved.skipped)})
            return editing.offering_undo(request, "bookings", saved.change)
    context = {"form": form, "who": who, "published": request.term.releases.exists()}
    found = _results(request, form) if form.is_valid() else {}
    return render(request, "dates/find_room.html", context | found)


def _book(request: Request, need: Need, who: WhoForm) -> bookings.Saved:
    data = request.POST
    if "way" in data:
        key, changes = unpacked(request.term, data["way"])
    else:
        key, changes = _key(data.get("room") or data.get("partly") or ""), []
    room = get_object_or_404(rooms.usable(request.access.unit), pk=key)
    details = bookings.Details(room=room, need=need, **who.cleaned_data)
    if changes:
        return making_room.book(request.access, request.term, details, changes)
    return bookings.save(request.access, details, skip_taken="partly" in data)


def _key(text: str) -> int:
    if not (text.isascii() and text.isdigit() and len(text) < 18):
        raise Http404
    return int(text)


def _results(request: Request, form: NeedForm) -> dict[str, object]:
    need = form.need
    search = Search(request.access.unit, need)
    free, taken = search.free(), search.taken()
    asked = {field.name: field.value() or "" for field in form}
    partly = [each for each in taken if len(each.taken) < len(need.dates)]
    days = [form.calendar.day(day) for day in sorted(need.dates)] if form.calendar else []
    others = [] if free else _other_times(request, form, search)
    shown = len(free) if "all" in request.GET else MOST_LISTED
    return {
        "need": need,
        "asked": asked,
        "query": urlencode(asked),
        "suiting": len(search.suiting),
        "largest": None if search.suiting else _largest(request, need),
        "is_past": min(need.dates) < _now(request).date,
        "free": free[:shown],
        "free_count": len(free),
        "partly": [] if free else [(x, len(need.dates) - len(x.taken)) for x in partly[:5]],
        "taken": [] if free else [(x.room, *next(iter(x.taken.items()))) for x in taken[:shown]],
        "special": [day for day in days if day.special],
        "others": [(each, urlencode(asked | _query(each.need, need))) for each in others],
    }


def _largest(request: Request, need: Need) -> Room | None:
    """Of the rooms that lack only seats."""
    equipped = filter(replace(need, seats=0).suits, rooms.usable(request.access.unit))
    return max(equipped, key=lambda room: room.capacity, default=None)


def _other_times(request: Request, form: NeedForm, search: Search) -> list[OtherTime]:
    """Never a time that is over, a holiday, or a weekday without classes."""
    now = _now(request)
    weekdays = set(request.term.days.values_list("weekday", flat=True))
    possible = [
        day
        for day in search.dates_around()
        if day.weekday() in weekdays and not (form.calendar and form.calendar.day(day).off)
    ]
    found = search.other_hours() + search.other_dates(possible)
    return [each for each in found if each.need.times[0] >= now]


def _query(other: Need, asked: Need) -> dict[str, str]:
    hours = {"start": clock(other.start), "end": clock(other.end % MIDNIGHT)}
    return hours if other.dates == asked.dates else hours | {"date": str(min(other.dates))}


def _now(request: Request) -> When:
    now = term_calendar.now(request.term)
    minute = now.hour * 60 + now.minute
    return When(now.date(), minute, minute)


@term_view(Role.COORDINATOR)
def ways(request: Request) -> HttpResponse:
    """Asked for after the page, since it runs the solver."""
    form = NeedForm(request.GET, request.term)
    found = []
    if form.is_valid():
        search = Search(request.access.unit, form.need)
        found = making_room.ways(request.term, search, _now(request))
    offers = [(x, packed(request.term, x.room, [move.change for move in x.moves])) for x in found]
    return render(request, "dates/_ways.html", {"offers": offers})


urlpatterns = [
    path("terms/<int:term>/dates/find-a-room/", find, name="find-room"),
    path("terms/<int:term>/dates/find-a-room/moves/", ways, name="ways-to-free-a-room"),
]
