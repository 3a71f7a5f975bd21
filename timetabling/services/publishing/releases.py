"""Publishing the draft, and the link that lets anyone read what is published."""

import secrets
from datetime import date

from django.db import transaction
from django.db.models import QuerySet
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Role, Term
from timetabling.models.releases import PublicLink, Release
from timetabling.services.availability import room_rights, term_calendar
from timetabling.services.base.access import Access
from timetabling.services.history import audit
from timetabling.services.publishing import displacing, editions, room_claims

LONGEST_NOTE = 500


def of_term(term: Term) -> QuerySet[Release]:
    """Newest first."""
    return Release.unscoped.filter(term=term).select_related("term").defer("content")


def publish(
    access: Access,
    term: Term,
    *,
    shown: str | None,
    acknowledged: bool,
    note: str = "",
    effective: date | None = None,
) -> tuple[Release, bool]:
    """The release that equals the draft, and whether this call made it.

    `shown` is the fingerprint of the draft that the person saw; None takes the draft as it is.
    `effective` is the first date on which it holds; None takes `usual_effective`.
    """
    access.require(Role.ADMINISTRATOR)
    with transaction.atomic():
        room_rights.lock(access.unit)
        # Read again: it may have been edited while this request waited for the lock.
        current = access.terms().filter(pk=term.pk).first()
        if current is None:
            raise InputError("", _("Someone has deleted this term."))
        draft, latest = editions.draft(current), of_term(current).first()
        if shown is not None and shown != draft.fingerprint:
            cause = _("Nothing was published, because the draft has changed. Review it again.")
            raise InputError("", cause)
        sooner = latest and effective and effective < (latest.effective or date.min)
        if latest and is_published(draft, latest) and not sooner:
            return latest, False
        effective = _checked(current, effective) if effective else usual_effective(current)
        timetable = draft.timetable
        if not timetable.lessons and not latest:
            raise InputError("", _("There is nothing to publish: no lesson has a room yet."))
        # First: a lesson whose room another term has just taken also counts as unplaced.
        room_claims.book(current, timetable, effective)
        if timetable.unplaced and not acknowledged:
            cause = _("Confirm that you are publishing with conflicts or unplaced lessons.")
            raise InputError("acknowledged", cause)
        displacing.carry_out(current, timetable, effective, acknowledged=acknowledged)
        release = Release.unscoped.create(
            term=current,
            number=latest.number + 1 if latest else 1,
            user=access.user,
            effective=effective,
            note=note,
            content=editions.frozen(draft),
            fingerprint=draft.fingerprint,
            placed=timetable.placed,
            unplaced=timetable.unplaced,
            conflicts=timetable.conflicts,
        )
        audit.record(access, Action.RELEASE_PUBLISHED, f"{current.name} #{release.number}")
    return release, True


def is_published(draft: editions.Edition, latest: Release) -> bool:
    """The release says what the draft says, and has lost none of the hours that the draft has."""
    if latest.fingerprint != draft.fingerprint:
        return False
    dates = draft.timetable.problem.term
    over = dates and dates.end < (latest.effective or date.min)
    return bool(over) or not room_claims.lost(latest.term, draft.timetable)


def usual_effective(term: Term) -> date | None:
    """Today, once the term has begun with a release. Until then there is no past to keep."""
    today = term_calendar.today(term)
    begun = term.start is not None and term.end is not None and term.start <= today
    return today if begun and term.releases.exists() else None


def is_pending(release: Release) -> bool:
    """It holds from a date to come, so a release from `usual_effective` would bring it forward."""
    earliest = usual_effective(release.term) or release.term.start
    return bool(release.effective and earliest and release.effective > earliest)


def before(release: Release) -> Release | None:
    """The one that readers had until then: not one that was replaced before its date came."""
    published = term_calendar.date_at(release.term, release.created)
    for each in of_term(release.term).filter(number__lt=release.number):
        first = each.effective or date.min
        if first <= published or first < (release.effective or date.min):
            return each
    return None


def _checked(term: Term, effective: date) -> date:
    earliest = usual_effective(term)
    if term.start is None or term.end is None:
        cause = _("This term has no dates, so a release cannot hold from one.")
    elif effective > max(term.end, earliest or date.min):
        cause = _("The term ends on %(date)s, before this release would hold.")
        cause %= {"date": date_format(term.end)}
    elif earliest and effective < earliest:
        cause = _("The past stays as it was published. Choose %(date)s or a later date.")
        cause %= {"date": date_format(earliest)}
    else:
        return effective
    raise InputError("effective", cause)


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
