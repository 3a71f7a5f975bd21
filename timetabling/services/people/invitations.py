"""Links that let one person join a unit. Whoever holds the link may use it."""

import secrets
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Invitation, Membership, Role, User
from timetabling.services.base.access import Access
from timetabling.services.history import audit, edits
from timetabling.services.people import accounts

LIFE = timedelta(days=7)
# From one unit in a day, since each is a mail that a stranger may not want.
MOST_TO_ONE = 5
MOST = 500

INVITED = {
    Role.VIEWER: Action.INVITED_VIEWER,
    Role.COORDINATOR: Action.INVITED_COORDINATOR,
    Role.ADMINISTRATOR: Action.INVITED_ADMINISTRATOR,
}


@dataclass(frozen=True)
class Issued:
    """The path is known only now: the database keeps a digest of its token."""

    invitation: Invitation
    path: str


def issue(access: Access, email: str, role: Role) -> Issued:
    """Replaces an earlier invitation to the same address. The caller holds the unit's lock."""
    access.require(Role.ADMINISTRATOR)
    email, token = email.lower(), secrets.token_urlsafe(32)
    if access.unit.memberships.filter(user__email=email).exists():
        raise InputError("email", _("This person is already in the unit."))
    _count(access, email)
    revoke(access, access.unit.invitations.filter(email=email))
    invitation = access.unit.invitations.create(
        inviter=access.user,
        email=email,
        role=role,
        digest=accounts.digest(token),
        expires=timezone.now() + LIFE,
    )
    audit.record(access, INVITED[role], email)
    return Issued(invitation, reverse("invitation", args=[token]))


def _count(access: Access, email: str) -> None:
    """From the audit log, which a revoked invitation does not leave."""
    since = timezone.now() - timedelta(days=1)
    sent = access.unit.events.filter(action__in=INVITED.values(), created__gt=since)
    if sent.filter(subject=email).count() >= MOST_TO_ONE:
        cause = _("This address has been invited %(most)d times in a day. Try again tomorrow.")
        raise InputError("email", cause % {"most": MOST_TO_ONE})
    if sent.count() >= MOST:
        cause = _("This unit has made %(most)d invitations in a day. Try again tomorrow.")
        raise InputError("email", cause % {"most": MOST})


def revoke(access: Access, invitations: Iterable[Invitation]) -> None:
    """The caller holds the unit's lock, and has checked the right to do this."""
    for invitation in invitations:
        invitation.delete()
        audit.record(access, Action.INVITATION_REVOKED, invitation.email)


def find(token: str) -> Invitation | None:
    valid = Invitation.unscoped.filter(digest=accounts.digest(token), expires__gt=timezone.now())
    return valid.select_related("unit", "inviter").first()


@transaction.atomic
def accept(invitation: Invitation, user: User) -> None:
    edits.lock(invitation.unit)
    if invitation.unit.memberships.filter(user=user).exists():
        raise InputError("", _("This person is already in the unit."))
    # The delete's count settles a race between two uses of one link.
    if not Invitation.unscoped.filter(pk=invitation.pk).delete()[0]:
        raise InputError("", _("This invitation has been used, has expired or was revoked."))
    Membership.unscoped.create(unit=invitation.unit, user=user, role=invitation.role)
    access = Access(user, invitation.unit, Role(invitation.role))
    audit.record(access, Action.MEMBER_JOINED, invitation.email)


@transaction.atomic
def accept_as_new(invitation: Invitation, name: str, email: str, password: str) -> User:
    user = accounts.create(name, email, password)
    accept(invitation, user)
    return user
