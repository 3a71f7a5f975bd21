"""Answers for a busy unit, a form's address opened alone, and a server or a disk that fails."""

import logging
import sys

from django.http import HttpRequest, HttpResponse
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views import defaults

from timetabling.responses import json_error
from timetabling.services.base import admission, faults

log = logging.getLogger(__name__)


def answer(request: HttpRequest, error: BaseException | None) -> HttpResponse | None:
    """A page, or for a script the API's form of error. None if time will not mend the error."""
    as_json = request.get_preferred_type(["text/html", "application/json"]) == "application/json"
    if busy := admission.as_busy(error):
        cause = str(busy)
        response = json_error(cause) if as_json else render(request, "busy.html", {"cause": cause})
        response.status_code, response["Retry-After"] = 429, busy.seconds
        return response
    if fault := faults.of(error):
        log.error("%s: %s", fault.value, error)
        cause = fault.cause()
        # No context processors, which would read the session and the user from the database.
        context = {"request": request, "csrf_token": get_token(request), "cause": cause}
        response = (
            json_error(cause) if as_json else HttpResponse(render_to_string("503.html", context))
        )
        response.status_code, response["Retry-After"] = 503, 10
        return response
    return None


def explain_method(request: HttpRequest, response: HttpResponse) -> None:
    """A page that answers a form is opened again by a change of language, or by signing in."""
    response.content = render_to_string("405.html", request=request)


def server_error(request: HttpRequest) -> HttpResponse:
    """For what fails outside a view: in middleware, or while another error's page is drawn."""
    return answer(request, sys.exception()) or defaults.server_error(request)
