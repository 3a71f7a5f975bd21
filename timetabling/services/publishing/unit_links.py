"""One public address for a unit, which shows whichever of its published terms is running."""

import secrets
from datetime import date

from django.db import transaction

from timetabling.models import Action, Release, Role, Term, Unit, UnitLink
from timetabling.services.availability import term_calendar
from timetabling.services.base.access import Access
from timetabling.services.history import audit


def token_of(unit: Unit) -> str | None:
    return UnitLink.objects.of(unit).values_list("token", flat=True).first()


@transaction.atomic
def create(access: Access) -> None:
    """A unit that has an address keeps it."""
    access.require(Role.ADMINISTRATOR)
    token = secrets.token_hex(16)
    if UnitLink.unscoped.get_or_create(unit=access.unit, defaults={"token": token})[1]:
        audit.record(access, Action.LINK_CREATED, access.unit.name)


@transaction.atomic
def revoke(access: Access) -> None:
    access.require(Role.ADMINISTRATOR)
    if UnitLink.objects.of(access.unit).delete()[0]:
        audit.record(access, Action.LINK_REVOKED, access.unit.name)


def unit_behind(token: str) -> Unit | None:
    link = UnitLink.unscoped.filter(token=token).select_related("unit").first()
    return link.unit if link else None


def terms(unit: Unit) -> list[Term]:
    """The published terms that are running, the longest first, then those to come.

    Failing those, the one that was published last.
    """
    releases = Release.objects.of(unit).filter(term__deleted=False)
    published = Term.objects.of(unit).filter(pk__in=releases.values("term"))
    current = [term for term in published if (term.end or date.min) >= term_calendar.today(term)]
    if current:
        return sorted(current, key=_order)
    return list(published.filter(pk__in=releases.order_by("-created", "-pk").values("term")[:1]))


def _order(term: Term) -> tuple[int, int, int]:
    assert term.start and term.end
    days_to_go = max((term.start - term_calendar.today(term)).days, 0)
    return days_to_go, -(term.end - term.start).days, term.pk
