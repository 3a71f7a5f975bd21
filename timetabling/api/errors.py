"""Every refusal as `{"errors": [{"field", "cause"}]}`."""

import logging
import re
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.core.exceptions import RequestDataTooBig
from django.http import Http404, HttpRequest, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from rest_framework import exceptions
from rest_framework.response import Response
from rest_framework.settings import api_settings
from rest_framework.views import exception_handler

from solver import InputError
from solver.io.formats import Json
from timetabling.responses import json_error
from timetabling.services.base import admission, faults
from timetabling.serving.bodies import BrokenBodyError

log = logging.getLogger(__name__)

# An InputError's place is a field's path or else prose, such as: class “A”.
_PATH = re.compile(r"[a-z_]+(\[[0-9]+\]|\.[a-z_]+)*")


class TooLarge(exceptions.APIException):
    status_code = 413


class Unavailable(exceptions.APIException):
    status_code = 503
    wait = 10


def respond(error: Exception, context: dict[str, Any]) -> Response | None:
    error = _in_api_terms(error)
    response = exception_handler(error, context)
    if response is not None:
        by_field = isinstance(error, exceptions.ValidationError)
        detail = response.data if by_field else response.data["detail"]
        response.data = {"errors": list(_flatten(detail))}
    return response


def _in_api_terms(error: Exception) -> Exception:
    if busy := admission.as_busy(error):
        throttled = exceptions.Throttled(detail=str(busy))
        throttled.wait = busy.seconds  # type: ignore[attr-defined]
        return throttled
    if fault := faults.of(error):
        log.error("%s: %s", fault.value, error)
        return Unavailable(fault.cause())
    if isinstance(error, BrokenBodyError):
        return exceptions.ParseError(_("The body was cut short, or its chunks are malformed."))
    if isinstance(error, InputError):
        named = _PATH.fullmatch(error.place)
        return exceptions.ValidationError({error.place: [error.cause]} if named else str(error))
    if isinstance(error, Http404):
        # Django's own text names the model, which tells what exists further up the route.
        return exceptions.NotFound()
    if isinstance(error, RequestDataTooBig):
        most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE // 2**20
        return TooLarge(_("The body is larger than %(most)d MB.") % {"most": most})
    return error


def _flatten(detail: object, path: str = "") -> Iterator[Json]:
    if isinstance(detail, dict):
        for name, inner in detail.items():
            if isinstance(name, int):
                yield from _flatten(inner, f"{path}[{name}]")
            elif name == api_settings.NON_FIELD_ERRORS_KEY:
                yield from _flatten(inner, path)
            else:
                yield from _flatten(inner, f"{path}.{name}" if path else name)
    elif isinstance(detail, list):
        for index, inner in enumerate(detail):
            yield from _flatten(inner, path if isinstance(inner, str) else f"{path}[{index}]")
    else:
        yield {"field": _encodable(path) or None, "cause": _encodable(str(detail))}


def _encodable(text: str) -> str:
    """Errors quote the request, which can hold lone surrogates."""
    return text.encode(errors="replace").decode()


@csrf_exempt
def no_route(request: HttpRequest) -> JsonResponse:
    cause = _("There is no such route. Routes end in a slash, and /api/v1/schema/ lists them.")
    return json_error(cause, 404)
