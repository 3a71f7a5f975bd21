"""The coordinators' side of requests for a room."""

from collections.abc import Callable

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Case, When
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.forms.room_requests import ApprovalForm, PageForm, RefusalForm, chosen
from timetabling.models import Change, Role, RoomRequest
from timetabling.services.catalog import rooms
from timetabling.services.dates.free_rooms import Search
from timetabling.services.people import outbox
from timetabling.services.room_requests import answering, letters, page, progress
from timetabling.services.room_requests.progress import Progress, Status
from timetabling.views import editing
from timetabling.views.base import FORM, POST, Request, posted, refuse, term_view

REQUESTS_A_PAGE = 30
MOST_LISTED = 12


@term_view(Role.COORDINATOR)
def table(request: Request) -> HttpResponse:
    unit = request.access.unit
    # Those that wait come first, and the oldest of them.
    waiting = Case(When(state=RoomRequest.State.PENDING, then="pk"))
    found = progress.of_unit(unit).order_by(waiting.asc(nulls_last=True), "-pk")
    listed = Paginator(found, REQUESTS_A_PAGE).get_page(request.GET.get("page"))
    rivals = progress.rivals(list(listed), unit)
    rows = progress.of_all(unit, list(listed), page.today(unit))
    desk = page.of_unit(unit)
    context = {
        "page": listed,
        "rows": [(now, len(rivals[now.request.pk])) for now in rows],
        "desk": desk,
        "address": page.address(desk),
    }
    return render(request, "room_requests/table.html", context)


@term_view(Role.ADMINISTRATOR, FORM)
def set_up(request: Request) -> HttpResponse:
    desk = page.of_unit(request.access.unit)
    form = PageForm(posted(request), initial=vars(desk) | {"open": desk.open or not desk.pk})
    if form.is_valid():
        try:
            page.save(request.access, page.Settings(**form.cleaned_data))
            return redirect("room-requests", request.term.pk)
        except InputError as error:
            refuse(form, error)
    return render(request, "room_requests/set_up.html", {"form": form, "desk": desk})


@term_view(Role.ADMINISTRATOR, POST)
def renew_page_link(request: Request) -> HttpResponse:
    page.renew_link(request.access)
    messages.success(request, _("The request page has a new address. The old one no longer works."))
    return redirect("room-requests", request.term.pk)


def _row(request: Request, key: int) -> RoomRequest:
    return get_object_or_404(progress.of_unit(request.access.unit), pk=key)


@term_view(Role.COORDINATOR, FORM)
def detail(request: Request, key: int) -> HttpResponse:
    row, data = _row(request, key), request.POST
    refusal = RefusalForm(data if "reason" in data else None)
    approval = ApprovalForm(None if refusal.is_bound else posted(request))

    def approve() -> Change | None:
        room = chosen(data.get("room") or data.get("partly", ""), list(rooms.usable(row.unit)))
        if room is None:
            raise InputError("", _("This room has been deleted, or is no longer lent to you."))
        title, partly = approval.cleaned_data["title"], "partly" in data
        return answering.approve(
            request.access,
            row,
            seen=data.get("seen", ""),
            room=room,
            title=title,
            skip_taken=partly,
        )

    def turn_down() -> Change | None:
        return answering.refuse(
            request.access, row, seen=data.get("seen", ""), **refusal.cleaned_data
        )

    form = refusal if refusal.is_bound else approval
    answer: Callable[[], Change | None] = turn_down if refusal.is_bound else approve
    error = ""
    if form.is_valid():
        try:
            return editing.offering_undo(request, "room-request", answer(), key)
        except InputError as refused:
            if refused.place in form.fields:
                refuse(form, refused)
            else:
                error = refused.cause
    now = answering.now(_row(request, key))
    approval.initial["title"] = answering.title_for(now)
    context = {
        "now": now,
        "asked": now.request,
        "error": error,
        "approval": approval,
        "refusal": refusal,
        "seen": progress.version(now.request),
        "link": letters.link(now.request),
        "rivals": _rivals(now),
        "unsent": outbox.of_unit(row.unit, row.topic).filter(state__in=outbox.UNSENT).exists(),
    }
    return render(
        request, "room_requests/detail.html", context | _offers(now) | editing.done(request)
    )


def _offers(now: Progress) -> dict[str, object]:
    need = answering.still_to_come(now)
    if need is None or now.status in (Status.APPROVED, Status.CANCELLED):
        return {}
    asked = now.request
    free, taken = progress.rooms_for(Search(asked.unit, need), asked.booking_id)
    free.sort(key=lambda room: room != asked.room)
    partly = [] if free else [each for each in taken if len(each.taken) < len(need.dates)]
    return {
        "open": True,
        "free": free[:MOST_LISTED],
        "partly": partly[:MOST_LISTED],
        "taken": [(each.room, *next(iter(each.taken.items()))) for each in taken[:MOST_LISTED]],
    }


def _rivals(now: Progress) -> list[tuple[Progress, int]]:
    """Each with the number of rooms that are still free for it."""
    asked = now.request
    if now.status is Status.CANCELLED:
        return []
    others = progress.rivals([asked], asked.unit)[asked.pk][:MOST_LISTED]
    return [
        (other, len(progress.rooms_for(Search(asked.unit, need), other.request.booking_id).free))
        for other in progress.of_all(asked.unit, others, now.today)
        if (need := answering.still_to_come(other))
    ]


@term_view(Role.COORDINATOR, POST)
def erase(request: Request, key: int) -> HttpResponse:
    answering.erase_contact(request.access, _row(request, key))
    messages.success(request, _("The contact and the messages to it are erased."))
    return redirect("room-request", request.term.pk, key)


@term_view(Role.COORDINATOR, POST)
def set_link(request: Request, key: int) -> HttpResponse:
    answering.set_link(request.access, _row(request, key), works="renew" in request.POST)
    return redirect("room-request", request.term.pk, key)


_REQUESTS = "terms/<int:term>/teachers/requests/"
urlpatterns = [
    path(_REQUESTS, table, name="room-requests"),
    path(_REQUESTS + "page/", set_up, name="request-page"),
    path(_REQUESTS + "page/link/", renew_page_link, name="renew-request-page"),
    path(_REQUESTS + "<int:key>/", detail, name="room-request"),
    path(_REQUESTS + "<int:key>/erase/", erase, name="erase-request-contact"),
    path(_REQUESTS + "<int:key>/link/", set_link, name="request-link"),
]
