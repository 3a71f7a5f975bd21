"""Telling a borrower what a lender has done to a room: in its log, on its pages and by mail."""

from collections.abc import Iterable, Mapping

from django.conf import settings
from django.db.models import QuerySet, Subquery
from django.db.models.functions import Coalesce
from django.urls import reverse

from timetabling.models import Action, Event, Role, Room, Unit
from timetabling.services.base import site
from timetabling.services.base.access import Access
from timetabling.services.history import audit
from timetabling.services.people import outbox

NEWS = (
    Action.LENDER_WITHDREW,
    Action.LENDER_CHANGED,
    Action.LENDER_DELETED,
    Action.LENDER_RESTORED,
    Action.LENDER_OUTAGE,
    Action.LENDER_REOPENED,
)
_MOST_NAMED = 40


def name_of(room: Room) -> str:
    return " ".join(f"{room} ({room.unit})".split())


def tell(
    borrower: Unit,
    action: Action,
    room: Room,
    names: Iterable[str],
    dates: str = "",
    *,
    fields: Mapping[str, tuple[object, object]] | None = None,
) -> None:
    """`names` are the borrower's classes and bookings that are harmed. It learns of no person.

    `fields` has the old and the new value of those of the room that changed.
    """
    what = name_of(room) + (dates and f", {dates}")
    harmed = sorted(set(names))
    listed = ", ".join(harmed[:_MOST_NAMED]) + "…" * (len(harmed) > _MOST_NAMED)
    event = Event.unscoped.create(
        unit=borrower, action=action, subject=audit.of_lender(what, fields, listed)
    )
    if not settings.SENDS_MAIL:
        return
    planners = borrower.memberships.exclude(role=Role.VIEWER).filter(user__is_active=True)
    messages = (
        outbox.compose(
            to=member.user.email,
            name=str(member.user),
            subject=audit.worded(action, what),
            template="loans/news.txt",
            context={
                "unit": borrower,
                "text": audit.worded(action, event.subject),
                "harm": action not in (Action.LENDER_REOPENED, Action.LENDER_RESTORED),
            },
            link=site.url(reverse("loans", args=[borrower.pk])),
            topic=f"lender:{event.pk}",
        )
        for member in planners.exclude(user__email="").select_related("user")
    )
    outbox.post(borrower, messages)


def unread(unit: Unit) -> QuerySet[Event]:
    """Newest first."""
    events = Event.objects.of(unit)
    read = events.filter(action=Action.LENDER_NEWS_READ).values("pk")[:1]
    return events.filter(action__in=NEWS, pk__gt=Coalesce(Subquery(read), 0))


def dismiss(access: Access, last: str) -> None:
    """For the whole unit. Nothing goes if more has come since the one with the key `last`."""
    access.require(Role.COORDINATOR)
    if (newest := unread(access.unit).first()) and str(newest.pk) == last:
        audit.record(access, Action.LENDER_NEWS_READ)
