"""Checks that the parts really answer. `reach_database` raises when it does not."""

import contextlib
import http.client

from django.db import connection


def reach_database() -> None:
    with connection.cursor() as cursor:
        connection.introspection.table_names(cursor)


def ask_web(host: str, port: int, seconds: float = 2) -> tuple[int | None, str]:
    """The status and the body of /healthz, or None and the cause."""
    with contextlib.closing(http.client.HTTPConnection(host, port, timeout=seconds)) as client:
        try:
            client.request("GET", "/healthz")
            response = client.getresponse()
            return response.status, response.read(200).decode(errors="replace")
        except (OSError, http.client.HTTPException) as error:
            return None, str(error)
