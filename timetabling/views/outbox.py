"""A unit's messages: what was sent, what failed, and what is there to copy."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.db.models import Count, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import path, reverse
from django.utils.translation import ngettext

from timetabling.models import Message, Role
from timetabling.services.jobs import workers
from timetabling.services.people import outbox
from timetabling.views.base import POST, Request, term_view, unit_view

MESSAGES_A_PAGE = 30


def _topic(request: Request) -> str:
    return request.GET.get("topic", "").replace("\0", "")


def _listed(request: Request) -> QuerySet[Message]:
    return outbox.of_unit(request.access.unit, _topic(request))


def table(request: Request) -> HttpResponse:
    """The same messages under a term's pages as under the unit's."""
    found = _listed(request)
    counts = dict(found.order_by().values_list("state").annotate(Count("pk")))
    ordered = found.alias(unsent=Q(state__in=outbox.UNSENT)).order_by("-unsent", "-created", "pk")
    context = {
        "page": Paginator(ordered, MESSAGES_A_PAGE).get_page(request.GET.get("page")),
        "topic": _topic(request),
        "counts": counts,
        "mailable": found.filter(state=Message.State.BY_HAND).exclude(to="").count(),
        "no_worker": Message.State.WAITING in counts and not workers.any_alive(),
    }
    return render(request, "outbox/table.html", context)


def _one(request: Request, key: int) -> QuerySet[Message]:
    every = outbox.of_unit(request.access.unit)
    return every.filter(pk=get_object_or_404(every, pk=key).pk)


def _back(request: Request) -> HttpResponse:
    query = {"topic": topic} if (topic := _topic(request)) else None
    terms = request.access.terms().values_list("pk", flat=True)
    if (term := request.POST.get("term", "")) in map(str, terms):
        return redirect(reverse("term-messages", args=[term], query=query))
    return redirect(reverse("messages", args=[request.access.unit.pk], query=query))


@unit_view(Role.COORDINATOR, POST)
def send_again(request: Request, key: int | None = None) -> HttpResponse:
    state = Message.State.BY_HAND if "by_hand" in request.POST else Message.State.FAILED
    every = _listed(request).filter(state=state)
    count = outbox.send_again(request.access, every if key is None else _one(request, key))
    text = ngettext(
        "%(count)d message is queued again.", "%(count)d messages are queued again.", count
    )
    messages.success(request, text % {"count": count})
    return _back(request)


@unit_view(Role.COORDINATOR, POST)
def passed_on(request: Request, key: int) -> HttpResponse:
    outbox.mark_passed_on(request.access, _one(request, key))
    return _back(request)


urlpatterns = [
    path("units/<int:unit>/messages/", unit_view(Role.COORDINATOR)(table), name="messages"),
    path(
        "terms/<int:term>/teachers/messages/",
        term_view(Role.COORDINATOR)(table),
        name="term-messages",
    ),
    path("units/<int:unit>/messages/again/", send_again, name="send-failed-again"),
    path("units/<int:unit>/messages/<int:key>/again/", send_again, name="send-again"),
    path("units/<int:unit>/messages/<int:key>/passed-on/", passed_on, name="message-passed-on"),
]
