"""A unit's audit log."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import F, QuerySet, Value
from django.utils.translation import gettext as _

from timetabling.models import Action, Change, Event, Role, User
from timetabling.notation import date_words
from timetabling.services.base.access import Access
from timetabling.services.history import edits


@dataclass(frozen=True)
class AuditLine:
    created: datetime
    user: User | None
    text: str
    term: str


def record(access: Access, action: Action, subject: object = "") -> None:
    """For what cannot be undone. Edits record themselves."""
    Event.unscoped.create(unit=access.unit, user=access.user, action=action, subject=str(subject))


def worded(action: str, subject: str) -> str:
    """The subject of a lender's doing has a second line, with the names of what it harms."""
    if not action.startswith("lender."):
        return Action(action).worded(subject)
    room, _break, harmed = subject.partition("\n")
    text = Action(action).worded(date_words.in_words(room))
    return _("%(what)s. Affected: %(names)s") % {"what": text, "names": harmed} if harmed else text


def rows(access: Access) -> QuerySet[Any, Any]:
    """Events and edits together, newest first. Give a page of them to `entries`."""
    access.require(Role.ADMINISTRATOR)
    shared = ("id", "created", "user", "action", "subject")
    events = (
        Event.objects.of(access.unit).order_by().values(*shared, place=Value(""), undid=Value(0))
    )
    changes = Change.objects.of(access.unit).order_by()
    edited = changes.values(*shared, place=F("term__name"), undid=F("undoes"))
    both: QuerySet[Any, Any] = events.union(edited, all=True)
    return both.order_by("-created", "-id")


def entries(page: Iterable[dict[str, Any]]) -> list[AuditLine]:
    page = list(page)
    users = User.objects.in_bulk({row["user"] for row in page})
    undos = [Change(pk=row["id"], undoes_id=row["undid"]) for row in page if row["undid"]]
    told = dict(zip((undo.undoes_id for undo in undos), edits.describe_all(undos), strict=True))
    return [
        AuditLine(
            row["created"],
            users.get(row["user"]),
            told.get(row["undid"]) or worded(row["action"], row["subject"]),
            row["place"] or "",
        )
        for row in page
    ]
