"""A unit's audit log."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import F, QuerySet, Value
from django.utils.translation import gettext as _

from timetabling.models import Change, Event, Role, User
from timetabling.services.access import Access


@dataclass(frozen=True)
class Entry:
    created: datetime
    user: User | None
    text: str
    term: str


def record(access: Access, action: str, subject: object = "") -> None:
    """`action` is marked with gettext_noop and may hold %(subject)s. Edits record themselves."""
    Event.unscoped.create(unit=access.unit, user=access.user, action=action, subject=str(subject))


def rows(access: Access) -> QuerySet[Any, Any]:
    """Events and edits together, newest first. Give a page of them to `entries`."""
    access.require(Role.ADMINISTRATOR)
    shared = ("id", "created", "user", "action", "subject")
    events = Event.objects.of(access.unit).order_by().values(*shared, place=Value(""))
    edits = Change.objects.of(access.unit).order_by().values(*shared, place=F("term__name"))
    both: QuerySet[Any, Any] = events.union(edits, all=True)
    return both.order_by("-created", "-id")


def entries(page: Iterable[dict[str, Any]]) -> list[Entry]:
    page = list(page)
    users = User.objects.in_bulk({row["user"] for row in page})
    return [
        Entry(
            row["created"],
            users.get(row["user"]),
            _(row["action"]) % {"subject": row["subject"]},
            row["place"] or "",
        )
        for row in page
    ]
