"""Giving a term its dates as it is published, so that its first release has calendars."""

from dataclasses import replace

from django.db import transaction

from solver.model.problem import Term as Dates
from timetabling.models import Role, Term
from timetabling.services.availability import room_rights
from timetabling.services.base.access import Access
from timetabling.services.catalog import terms
from timetabling.services.publishing import displacing, editions


@transaction.atomic
def complete(
    access: Access, term: Term, shown: str, name: str, dates: Dates | None, zone: str
) -> str:
    """Store the name and dates, and return the fingerprint of the draft that may be published.

    That is still `shown`, which publishing refuses, if the person has more to see first: dates can
    bring a lesson up against another term or a booking.
    """
    access.require(Role.ADMINISTRATOR)
    room_rights.lock(access.unit)
    term.refresh_from_db()
    old = terms.settings_of(term)
    dates = old.dates or dates
    if dates and zone and not dates.timezone:
        dates = replace(dates, timezone=zone)
    new = replace(old, name=name or old.name, dates=dates)
    if new == old:
        return shown
    before = editions.draft(term)
    terms.change(access, term, new)
    after = editions.draft(term)
    as_seen = (
        before.fingerprint == shown
        and after.timetable.assignments == before.timetable.assignments
        and (old.dates is not None or not displacing.overlaps(term, after.timetable, None))
    )
    return after.fingerprint if as_seen else shown
