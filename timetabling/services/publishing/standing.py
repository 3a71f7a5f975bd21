"""A release as it stands today, which is what readers are given."""

from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from django.db.models import Count, Max, Q, Sum

from timetabling.models import Action, Change, Event, Loan, Release, Term
from timetabling.services.publishing import editions, plans, room_claims

# The actions, by the first part of their codes, that alter the agenda without a release.
_SUBJECTS = ("outage", "date", "booking", "calendar")
_ALTERING = [
    Action.TERM_CHANGED,
    Action.TERM_RESTORED,
    Action.ROOM_DELETED,
    Action.CLASSES_BOOKED,
    Action.CHANGE_UNDONE,
    *(action for action in Action if action.startswith(_SUBJECTS)),
]
_ALTERING_EVENTS = [Action.LENDER_CHANGED, Action.LENDER_DELETED, Action.DATES_UNSUITED]


class Revision(NamedTuple):
    """How many times the agenda may have changed, releases included, and when it last did."""

    times: int
    moment: datetime


def edition(term: Term, release: Release | None, public_url: str = "") -> editions.Edition:
    """The draft, or the release less the hours that it has lost since it was published."""
    found = editions.of(term, release, public_url)
    stretches = plans.stretches([term]) if release else []
    for stretch in stretches:
        if stretch.release == release:
            found = replace(found, current_in=term)
            dates = found.timetable.problem.term
            if dates is None or (stretch.first <= dates.end and dates.start <= stretch.last):
                lost = room_claims.lost(term, found.timetable, stretch.last)
                if lost:
                    found = replace(found, timetable=replace(found.timetable, evicted=lost))
    return found


def version(term: Term) -> tuple[object, ...]:
    """Differs whenever `edition` may, and costs far less."""
    cut = Count("pk", filter=Q(cut_short=True))
    claims = term.room_claims.aggregate(keys=Sum("pk"), cut=cut)
    return *claims.values(), term.releases.count()


def revision(term: Term) -> Revision:
    """It only grows. A lender's doings count too."""
    since = term.releases.order_by("number").values("created")[:1]
    loans = Loan.unscoped.filter(borrower=term.unit_id)
    units = Q(unit=term.unit_id) | Q(unit__in=loans.values("room__unit"))
    changes = Change.unscoped.filter(units, action__in=_ALTERING, created__gte=since)
    news = Event.unscoped.filter(unit=term.unit_id, action__in=_ALTERING_EVENTS, created__gte=since)
    counted = [
        term.releases.aggregate(times=Max("number"), moment=Max("created")),
        changes.aggregate(times=Count("pk"), moment=Max("created")),
        news.aggregate(times=Count("pk"), moment=Max("created")),
        loans.aggregate(times=Count("withdrawn"), moment=Max("withdrawn")),
    ]
    moments = [each["moment"] for each in counted if each["moment"]]
    return Revision(sum(each["times"] for each in counted), max(moments))
