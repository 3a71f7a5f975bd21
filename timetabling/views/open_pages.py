"""What every page behind a private link shares. The middleware limits its size and hides it."""

from collections.abc import Callable
from contextlib import nullcontext
from functools import wraps
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods

from timetabling.services.base import rates
from timetabling.services.base.transactions import one_instant
from timetabling.views.base import GET, View, client_address

LARGEST_BODY = 64 * 1024
# Requests from one address, which a whole campus may share.
A_MINUTE = 300


def open_view(methods: tuple[str, ...] = GET) -> Callable[[View], View]:
    """For routes that begin `private/<slug:token>/`. A GET cannot write: mail filters send them."""

    def decorate(view: View) -> View:
        @wraps(view)
        def limited(request: HttpRequest, **arguments: Any) -> HttpResponseBase:
            if wait := rates.count(f"open:{client_address(request)}", A_MINUTE, rates.MINUTE):
                return too_often(request, wait)
            try:
                with one_instant() if request.method in GET else nullcontext():
                    return view(request, **arguments)
            except Http404:
                cause = _(
                    "It was revoked, or was not copied whole. Ask whoever sent it for another."
                )
                return refusal(request, 404, _("This link does not work"), cause)

        return require_http_methods(methods)(limited)

    return decorate


def too_often(request: HttpRequest, seconds: int) -> HttpResponse:
    cause = _("Nothing was stored. Wait a minute, then reload this page.")
    response = refusal(request, 429, _("Too many attempts"), cause)
    response["Retry-After"] = seconds
    return response


def too_large(request: HttpRequest) -> HttpResponse | None:
    length = request.META.get("CONTENT_LENGTH") or "0"
    if not str(length).isdecimal() or int(length) <= LARGEST_BODY:
        return None
    cause = _("This form takes up to %(size)d kB. Go back and shorten what you typed.")
    return refusal(request, 413, _("That is too long"), cause % {"size": LARGEST_BODY // 1024})


def refusal(request: HttpRequest, status: int, title: str, cause: str) -> HttpResponse:
    return render(request, "open_refusal.html", {"title": title, "cause": cause}, status=status)
