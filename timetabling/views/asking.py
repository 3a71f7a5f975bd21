"""The pages of someone who asks for a room, and has no account."""

from django.contrib import messages
from django.forms import BaseForm, Form
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.http import urlencode
from django.utils.translation import gettext as _

from solver import InputError
from solver.model.times import MIDNIGHT, clock
from timetabling.forms.room_requests import ApplicationForm, WishForm, WordsForm, chosen
from timetabling.models import RequestPage, Room, RoomRequest
from timetabling.services.base.quotas import BusyError
from timetabling.services.catalog import rooms
from timetabling.services.dates.free_rooms import Search
from timetabling.services.people import private_links
from timetabling.services.room_requests import answering, asking, letters, page, progress
from timetabling.views.base import FORM, POST, back_with, client_address, posted
from timetabling.views.open_pages import open_view, refusal

MOST_LISTED = 8


def _wish(request: HttpRequest, desk: RequestPage) -> WishForm | None:
    """It travels in the address when rooms are looked for, and in the form that is sent."""
    if not desk.open or not (term := page.term_on(desk.unit)):
        return None
    data = posted(request) or request.GET
    return WishForm(data if "start" in data else None, desk, term)


def _closed(request: HttpRequest, desk: RequestPage) -> HttpResponse:
    return refusal(
        request, 403, desk.unit.name, _("This unit is not taking requests for rooms now.")
    )


def _room(request: HttpRequest, desk: RequestPage) -> Room | None:
    return chosen(request.POST.get("room", ""), list(rooms.usable(desk.unit)))


def _found(
    wish: WishForm, desk: RequestPage, booking: int | None, preferred: Room | None
) -> dict[str, object]:
    """Which rooms are free, and never what takes the others."""
    search = Search(desk.unit, wish.need)
    free = progress.rooms_for(search, booking).free
    others = []
    for other in [] if free else search.other_hours():
        hours = {"start": clock(other.need.start), "end": clock(other.need.end % MIDNIGHT)}
        query = [(name, hours.get(name, value)) for name, value in wish.as_asked()]
        others.append((other.need, urlencode(query)))
    return {
        "need": wish.need,
        "free": [x for index, x in enumerate(free) if index < MOST_LISTED or x == preferred],
        "preferred": preferred,
        "free_count": len(free),
        "suiting": bool(search.suiting),
        "others": others,
    }


def _asking_page(
    request: HttpRequest,
    desk: RequestPage,
    wish: WishForm,
    form: BaseForm,
    error: InputError | None,
    own: RoomRequest | None = None,
) -> HttpResponse:
    first, last = page.window(desk)
    context = {"desk": desk, "wish": wish, "form": form, "first": first, "last": last}
    context |= {"own": own, "error": error and error.cause}
    if wish.is_valid():
        preferred = own.room if own and request.method != "POST" else _room(request, desk)
        context |= _found(wish, desk, own.booking_id if own else None, preferred)
    response = render(request, "room_requests/ask.html", context)
    if isinstance(error, BusyError):
        response.status_code, response["Retry-After"] = 429, error.seconds
    return response


@open_view(FORM)
def ask(request: HttpRequest, token: str) -> HttpResponse:
    desk = private_links.find(RequestPage.unscoped.select_related("unit"), token)
    if not (wish := _wish(request, desk)):
        return _closed(request, desk)
    form, error = ApplicationForm(posted(request)), None
    if wish.is_valid() and form.is_valid():
        data = form.cleaned_data
        application = asking.Application(
            need=wish.need, words=form.words(), email=data["email"], room=_room(request, desk)
        )
        try:
            made = asking.submit(
                desk, application, origin=client_address(request), once=data["once"]
            )
            return redirect("own-request", made.token)
        except InputError as refused:
            error = refused
    return _asking_page(request, desk, wish, form, error)


def _own(token: str) -> RoomRequest:
    return private_links.find(RoomRequest.unscoped.select_related("unit", "room"), token)


@open_view(FORM)
def follow(request: HttpRequest, token: str) -> HttpResponse:
    own = _own(token)
    form = WordsForm(posted(request), initial=vars(own))
    form.fields["name"].required = False
    if form.is_valid():
        try:
            asking.reword(own, form.words())
        except InputError as error:
            form.add_error(None, error.cause)
        else:
            messages.success(request, _("Your changes are saved."))
            return redirect("own-request", token)
    context = {
        "own": own,
        "now": answering.now(own),
        "form": form,
        "link": letters.link(own),
        "taking": page.of_unit(own.unit).open,
    }
    return render(request, "room_requests/own.html", context)


@open_view(FORM)
def retime(request: HttpRequest, token: str) -> HttpResponse:
    own = _own(token)
    desk = page.of_unit(own.unit)
    if not (wish := _wish(request, desk)):
        return _closed(request, desk)
    wish.start_from(progress.need_of(own))
    error = None
    if request.method == "POST" and wish.is_valid():
        try:
            if asking.retime(own, wish.need, _room(request, desk)):
                messages.success(request, _("Your request now waits for approval of the new time."))
            return redirect("own-request", token)
        except InputError as refused:
            error = refused
    return _asking_page(request, desk, wish, Form(), error, own)


@open_view(POST)
def cancel(request: HttpRequest, token: str) -> HttpResponse:
    try:
        asking.cancel(_own(token))
    except InputError as error:
        return back_with(request, error, "own-request", token)
    return redirect("own-request", token)


@open_view(POST)
def erase(request: HttpRequest, token: str) -> HttpResponse:
    asking.erase_contact(_own(token))
    messages.success(request, _("Your contact is erased. Keep this link to follow the request."))
    return redirect("own-request", token)


_PRIVATE = "private/<slug:token>/"
urlpatterns = [
    path(_PRIVATE + "ask/", ask, name="ask-for-a-room"),
    path(_PRIVATE + "request/", follow, name="own-request"),
    path(_PRIVATE + "request/time/", retime, name="retime-own-request"),
    path(_PRIVATE + "request/cancel/", cancel, name="cancel-own-request"),
    path(_PRIVATE + "request/erase/", erase, name="erase-own-contact"),
]
