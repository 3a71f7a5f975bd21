"""What every request and response goes through."""

import logging
import re
import secrets
from collections.abc import Callable

from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.deprecation import MiddlewareMixin
from redis import RedisError

from timetabling import logs
from timetabling.services.limits import BusyError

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


class Refusals(MiddlewareMixin):
    """Pages for a unit that asks too much, and for a database or Redis that is away."""

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if isinstance(error, BusyError):
            response = render(request, "busy.html", {"cause": error}, status=429)
            response["Retry-After"] = error.seconds
            return response
        if isinstance(error, RedisError | OperationalError | InterfaceError):
            name = "REDIS_URL" if isinstance(error, RedisError) else "The database"
            log.error("%s does not answer: %s", name, error)
            # No context processors, which would read the session and the user from the database.
            context = {"request": request, "csrf_token": get_token(request)}
            page = render_to_string("503.html", context)
            return HttpResponse(page, status=503, headers={"Retry-After": "10"})
        return None
