"""ETag and If-Match, so that a client can refuse to write over a change that it has not seen."""

import hashlib
import json
from typing import Any, TypeVar

from django.http import Http404
from django.utils.http import parse_etags
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework.exceptions import APIException
from rest_framework.request import Request
from rest_framework.response import Response

from timetabling.api import base

V = TypeVar("V", bound=type["Versioned"])


class Overtaken(APIException):
    status_code = 412


def _tag(body: object) -> str:
    return f'"{hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()[:32]}"'


class Versioned(base.InUnit):
    def lock(self) -> None:
        super().lock()
        if (header := self.request.headers.get("If-Match")) is None:
            return
        # A proxy that compresses the answer weakens its tag, though the body is the same.
        wanted = {tag.removeprefix("W/") for tag in parse_etags(header)}
        try:
            current = {"*", _tag(self.show(self.get_object()))}
        except Http404:
            current = set()
        if wanted.isdisjoint(current):
            raise Overtaken(_("It has changed since you read it. Read it again."))

    def finalize_response(
        self, request: Request, response: Response, *args: Any, **kwargs: Any
    ) -> Response:
        if response.status_code == 200 and request.method != "OPTIONS":
            response["ETag"] = _tag(response.data)
        return super().finalize_response(request, response, *args, **kwargs)


def versioned(view: V) -> V:
    """Tells the schema of a `Versioned` view's headers."""
    condition = OpenApiParameter(
        "If-Match",
        location=OpenApiParameter.HEADER,
        description="The ETag that you read. The answer is 412 if it has changed since.",
    )
    tag = OpenApiParameter("ETag", location=OpenApiParameter.HEADER, response=[200])
    methods = {
        "get": [tag],
        "put": [condition, tag],
        "patch": [condition, tag],
        "delete": [condition],
    }
    schemas = {m: extend_schema(parameters=p) for m, p in methods.items() if hasattr(view, m)}
    return extend_schema_view(**schemas)(view)
