"""What every request and response goes through."""

import logging
import re
import secrets
from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotAllowed
from django.utils.cache import add_never_cache_headers
from django.utils.deprecation import MiddlewareMixin

from timetabling import frames, logs
from timetabling.views import open_pages, refusals

log = logging.getLogger(__name__)

Handler = Callable[[HttpRequest], HttpResponseBase]

POLICY = "; ".join(
    (
        "default-src 'self'",
        "img-src 'self' data:",
        "object-src 'none'",
        "base-uri 'none'",
        "form-action 'self'",
        "frame-ancestors 'none'",
    )
)


def room_for_frames(handle: Handler) -> Handler:
    return lambda request: frames.with_room(handle, request)


def content_security_policy(handle: Handler) -> Handler:
    """A view that needs another policy sets the header itself."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        response = handle(request)
        response.headers.setdefault("Content-Security-Policy", POLICY)
        return response

    return middleware


def request_id(handle: Handler) -> Handler:
    """Names the request in the log and in the response. A proxy's own id is kept."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        given = request.headers.get("X-Request-ID", "")
        name = given if re.fullmatch(r"[A-Za-z0-9-]{8,64}", given) else secrets.token_hex(8)
        request.META[logs.REQUEST_ID] = name
        with logs.about(request=name):
            response = handle(request)
            # The route, because the path may hold a token.
            if match := request.resolver_match:
                log.info("%s /%s %s", request.method, match.route, response.status_code)
        response["X-Request-ID"] = name
        return response

    return middleware


def public_address(handle: Handler) -> Handler:
    """Hosted, every link that Ensala writes starts with ENSALA_URL, whatever the proxy passes."""
    if not (url := settings.HOSTED_URL):
        return handle

    def middleware(request: HttpRequest) -> HttpResponseBase:
        # A container checks its own health under any name. Others' names are refused.
        if request.path != "/healthz":
            request.get_host()
        request.META["HTTP_HOST"] = url.netloc
        return handle(request)

    return middleware


def private_pages(handle: Handler) -> Handler:
    """Whatever answers a private link, even an error's page, keeps the link to itself."""

    def middleware(request: HttpRequest) -> HttpResponseBase:
        if not request.path_info.startswith("/private/"):
            return handle(request)
        # Here, because the check for forgery reads the body before any view does.
        response = open_pages.too_large(request) or handle(request)
        # With `no-referrer` a browser would hide a form's Origin too, and fail that check.
        response["Referrer-Policy"] = "strict-origin"
        response["X-Robots-Tag"] = "noindex"
        add_never_cache_headers(response)
        return response

    return middleware


class Refusals(MiddlewareMixin):
    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return refusals.answer(request, error)

    def process_response(
        self, request: HttpRequest, response: HttpResponseBase
    ) -> HttpResponseBase:
        if isinstance(response, HttpResponseNotAllowed) and request.method == "GET":
            refusals.explain_method(request, response)
        return response
