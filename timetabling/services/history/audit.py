"""A unit's audit log."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.db.models import F, QuerySet, Value
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from solver.model.fields import ROOM_FIELDS
from timetabling.models import Action, Change, Event, Role, User
from timetabling.notation import date_words
from timetabling.notation.options import tell_option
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


def of_lender(room: str, fields: Mapping[str, Sequence[object]] | None, harmed: str) -> str:
    """The subject of a lender's doing, in no language. `room` has no tab and no line break."""
    return room + (f"\t{json.dumps(fields)}" if fields else "") + f"\n{harmed}"


def worded(action: str, subject: str) -> str:
    if not action.startswith("lender."):
        return edits.worded(action, subject)
    what, _break, harmed = subject.partition("\n")
    room, _tab, fields = what.partition("\t")
    text = Action(action).worded(date_words.in_words(room))
    if fields:
        text += ": " + "; ".join(_changed(json.loads(fields)))
    return _("%(what)s. Affected: %(names)s") % {"what": text, "names": harmed} if harmed else text


def _changed(fields: Mapping[str, Sequence[object]]) -> Iterator[str]:
    for field in ROOM_FIELDS:
        if field.name in fields:
            sides = (tell_option(field, field.freeze(side)) for side in fields[field.name])
            before, after = (side or pgettext("a room's features", "none") for side in sides)
            yield f"{field.label().lower()} {before} → {after}"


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
