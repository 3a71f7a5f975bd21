"""Publishing the draft, and the link that lets anyone read what is published."""

import secrets

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Role, Term
from timetabling.models.releases import PublicLink, Release
from timetabling.services.base.access import Access
from timetabling.services.history import audit, edits
from timetabling.services.publishing import editions, room_claims

LONGEST_NOTE = 500


def of_term(term: Term) -> QuerySet[Release]:
    """Newest first."""
    return Release.unscoped.filter(term=term).select_related("term").defer("content")


def publish(
    access: Access, term: Term, *, shown: str | None, acknowledged: bool, note: str = ""
) -> tuple[Release, bool]:
    """The release that equals the draft, and whether this call made it.

    `shown` is the fingerprint of the draft that the person saw; None takes the draft as it is.
    """
    access.require(Role.ADMINISTRATOR)
    with transaction.atomic():
        edits.lock(access.unit)
        # Read again: it may have been edited while this request waited for the lock.
        current = access.terms().filter(pk=term.pk).first()
        if current is None:
            raise InputError("", _("Someone has deleted this term."))
        draft, latest = editions.draft(current), of_term(current).first()
        if shown is not None and shown != draft.fingerprint:
            cause = _("Nothing was published, because the draft has changed. Review it again.")
            raise InputError("", cause)
        if latest and latest.fingerprint == draft.fingerprint:
            return latest, False
        timetable = draft.timetable
        if not timetable.lessons and not latest:
            raise InputError("", _("There is nothing to publish: no lesson has a room yet."))
        # First: a lesson whose room another unit has just taken also counts as unplaced.
        room_claims.book(current, timetable)
        if timetable.unplaced and not acknowledged:
            cause = _("Confirm that you are publishing with conflicts or unplaced lessons.")
            raise InputError("acknowledged", cause)
        release = Release.unscoped.create(
            term=current,
            number=latest.number + 1 if latest else 1,
            user=access.user,
            note=note,
            content=editions.frozen(draft),
            fingerprint=draft.fingerprint,
            placed=timetable.placed,
            unplaced=timetable.unplaced,
            conflicts=timetable.conflicts,
        )
        audit.record(access, Action.RELEASE_PUBLISHED, f"{current.name} #{release.number}")
    return release, True


def token_of(term: Term) -> str | None:
    links = PublicLink.objects.of(term.unit).filter(term=term)
    return links.values_list("token", flat=True).first()


@transaction.atomic
def create_link(access: Access, term: Term) -> None:
    """A term that has a link keeps it."""
    access.require(Role.ADMINISTRATOR)
    token = secrets.token_urlsafe(16)
    if PublicLink.unscoped.get_or_create(term=term, defaults={"token": token})[1]:
        audit.record(access, Action.LINK_CREATED, term.name)


@transaction.atomic
def revoke_link(access: Access, term: Term) -> None:
    access.require(Role.ADMINISTRATOR)
    if PublicLink.objects.of(access.unit).filter(term=term).delete()[0]:
        audit.record(access, Action.LINK_REVOKED, term.name)


def term_behind(token: str) -> Term | None:
    links = PublicLink.unscoped.filter(token=token, term__deleted=False).select_related("term")
    return link.term if (link := links.first()) else None
