"""Creating and renaming units."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from timetabling.models import Action, Event, Membership, Role, Unit, User
from timetabling.services.base.access import Access
from timetabling.services.history import audit, edits
from timetabling.services.people import invitations


def require_site_administrator(user: User) -> None:
    if not user.is_superuser:
        raise PermissionDenied(_("Only a site administrator can create units."))


def _found(user: User, name: str) -> Access:
    require_site_administrator(user)
    access = Access(user, Unit.objects.create(name=name), Role.ADMINISTRATOR)
    audit.record(access, Action.UNIT_CREATED, name)
    return access


@transaction.atomic
def create(user: User, name: str) -> Access:
    access = _found(user, name)
    Membership.unscoped.create(unit=access.unit, user=user, role=Role.ADMINISTRATOR)
    return access


@transaction.atomic
def create_for(user: User, name: str, email: str) -> invitations.Issued:
    """A unit that its creator is not in, and the invitation of its first administrator."""
    return hand_over(user, _found(user, name).unit.pk, email)


def others(user: User) -> QuerySet[Unit]:
    """The units that a site administrator is not in; first those that are `waiting` for people."""
    if not user.is_superuser:
        return Unit.objects.none()
    waiting = ~Exists(Membership.unscoped.filter(unit=OuterRef("pk")))
    units = Unit.objects.exclude(memberships__user=user).annotate(waiting=waiting)
    return units.order_by("-waiting", "name", "pk")


def any_unit(user: User, unit_id: int) -> Unit:
    """For a site administrator to export or delete. To anyone else there is no such unit."""
    return get_object_or_404(Unit.objects.all() if user.is_superuser else others(user), pk=unit_id)


def record_export(unit: Unit, user: User | None) -> None:
    """The one way in which an outsider reads a unit, so its own people can see it."""
    Event.unscoped.create(unit=unit, user=user, action=Action.UNIT_EXPORTED)


def waiting(user: User, unit_id: int) -> Unit:
    """Once somebody has joined, a site administrator is an outsider like any other: 404."""
    return get_object_or_404(others(user), pk=unit_id, memberships=None)


@transaction.atomic
def hand_over(user: User, unit_id: int, email: str) -> invitations.Issued:
    """Invite the first administrator, in place of whoever was invited before."""
    edits.lock(waiting(user, unit_id))
    access = Access(user, waiting(user, unit_id), Role.ADMINISTRATOR)
    invitations.revoke(access, access.unit.invitations.all())
    return invitations.issue(access, email, Role.ADMINISTRATOR)


@transaction.atomic
def rename(access: Access, name: str) -> None:
    access.require(Role.ADMINISTRATOR)
    if name != access.unit.name:
        access.unit.name = name
        access.unit.save(update_fields=["name"])
        audit.record(access, Action.UNIT_RENAMED, name)
