"""Links that open one row to someone without an account.

Their routes begin `private/<slug:token>/`, by which the log and the middleware know them.
"""

from typing import TypeVar

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import reverse

from timetabling.models.links import Linked, new_token
from timetabling.services.base import site

L = TypeVar("L", bound=Linked)


def find(rows: QuerySet[L], token: str) -> L:
    """Raises 404, the same for a link that was revoked as for one that never was."""
    return get_object_or_404(rows, token=token)


def address(route: str, row: Linked) -> str:
    """Empty while the link is revoked."""
    return site.url(reverse(route, kwargs={"token": row.token})) if row.token else ""


def renew(row: Linked) -> None:
    """Its earlier link stops working."""
    row.token = new_token()
    row.save(update_fields=["token"])


def revoke(row: Linked) -> None:
    row.token = None
    row.save(update_fields=["token"])
