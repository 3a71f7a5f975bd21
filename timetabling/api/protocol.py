"""How keys, bodies and pages travel."""

import json
from collections.abc import Mapping
from typing import IO, Any

from django.urls.converters import IntConverter
from django.utils.translation import gettext as _
from rest_framework.exceptions import ParseError
from rest_framework.pagination import PageNumberPagination
from rest_framework.parsers import JSONParser

from timetabling.services.base import sizes


class Key(IntConverter):
    """A longer number would overflow the database's integers."""

    regex = "[0-9]{1,18}"


class Parser(JSONParser):
    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        # Django limits the size of `body`, but not of the stream.
        body = parser_context["request"].body if parser_context else stream.read()
        sizes.check_json(body)
        try:
            return json.loads(body)
        except (ValueError, RecursionError) as error:
            cause = _("The body is not valid JSON: %(detail)s") % {"detail": error}
            raise ParseError(cause) from None


class Pages(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = 1000
