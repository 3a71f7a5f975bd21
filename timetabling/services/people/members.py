"""Who is in a unit, and in which role. A unit never loses its last administrator."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Membership, Role, User
from timetabling.services.base.access import Access, to_unit
from timetabling.services.history import audit, edits
from timetabling.services.people import invitations

MADE = {
    Role.VIEWER: Action.MADE_VIEWER,
    Role.COORDINATOR: Action.MADE_COORDINATOR,
    Role.ADMINISTRATOR: Action.MADE_ADMINISTRATOR,
}


def of(access: Access) -> QuerySet[Membership]:
    return Membership.objects.of(access.unit).select_related("user").order_by("pk")


@contextmanager
def _locked(access: Access, role: Role = Role.ADMINISTRATOR) -> Iterator[None]:
    with transaction.atomic():
        edits.lock(access.unit)
        # The actor's own role may have changed while this request waited for the lock.
        to_unit(access.user, access.unit.pk).require(role)
        yield


def invite(access: Access, email: str, role: Role) -> invitations.Issued:
    with _locked(access):
        return invitations.issue(access, email, role)


def uninvite(access: Access, key: int) -> None:
    with _locked(access):
        invitations.revoke(access, [get_object_or_404(access.unit.invitations, pk=key)])


def set_role(access: Access, key: int, role: Role) -> Membership:
    with _locked(access):
        member = get_object_or_404(of(access), pk=key)
        if member.role != role:
            _step_down(access, member)
            member.role = role
            member.save(update_fields=["role"])
            audit.record(access, MADE[role], _named(member.user))
        return member


def remove(access: Access, key: int) -> Membership:
    with _locked(access):
        member = get_object_or_404(of(access), pk=key)
        _step_down(access, member)
        member.delete()
        audit.record(access, Action.MEMBER_REMOVED, _named(member.user))
        return member


def leave(access: Access) -> None:
    with _locked(access, Role.VIEWER):
        member = of(access).get(user=access.user)
        _step_down(access, member)
        member.delete()
        audit.record(access, Action.MEMBER_LEFT)


def _step_down(access: Access, member: Membership) -> None:
    if member.role != Role.ADMINISTRATOR:
        return
    rest = of(access).filter(role=Role.ADMINISTRATOR, user__is_active=True).exclude(pk=member.pk)
    if not rest.exists():
        raise InputError("", _("A unit needs an administrator. Give someone else that role first."))
    # They have seen these links, and could come back through one.
    invitations.revoke(access, access.unit.invitations.filter(inviter=member.user))


def _named(user: User) -> str:
    return f"{user} ({user.email})" if user.first_name and user.email else str(user)
