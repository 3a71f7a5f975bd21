"""Previewing a term's notices, and sending them."""

from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Message, Role
from timetabling.services.notices import sending
from timetabling.views.base import FORM, Request, back_with, term_view

NOTICES_A_PAGE = 50


@term_view(Role.COORDINATOR, FORM)
def preview(request: Request) -> HttpResponse:
    if request.method == "POST":
        return _send(request)
    now = sending.preview(request.term)
    context = {
        "page": Paginator(now.messages, NOTICES_A_PAGE).get_page(request.GET.get("page")),
        "digest": now.digest,
        "by_hand": sum(each.state == Message.State.BY_HAND for each in now.messages),
        "has_links": any(each.link for each in now.messages),
    }
    return render(request, "notices/preview.html", context)


def _send(request: Request) -> HttpResponse:
    digest, quietly = request.POST.get("digest", ""), "quietly" in request.POST
    try:
        posted = sending.send(request.access, request.term, digest, quietly=quietly)
    except InputError as error:
        return back_with(request, error, "notices", request.term.pk)
    if posted:
        return redirect("term-messages", request.term.pk)
    messages.success(request, _("Nothing was sent. The next notices will start from here."))
    return redirect("notices", request.term.pk)


@term_view(Role.COORDINATOR)
def due(request: Request) -> HttpResponse:
    """Asked for after the page that shows it, since it compares two releases."""
    count = len(sending.preview(request.term).notices)
    return render(request, "notices/_due.html", {"count": count})


urlpatterns = [
    path("terms/<int:term>/teachers/notices/", preview, name="notices"),
    path("terms/<int:term>/teachers/notices/due/", due, name="notices-due"),
]
