"""Who is acting, and in which unit. Every service that changes something takes an `Access`."""

from dataclasses import dataclass
from typing import cast

from django.core.exceptions import PermissionDenied
from django.db.models import BigIntegerField, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from timetabling.models import Membership, Role, Term, Unit, User


@dataclass(frozen=True)
class Access:
    user: User
    unit: Unit
    role: Role

    def has(self, role: Role) -> bool:
        return Role.values.index(self.role) >= Role.values.index(role)

    @property
    def can_edit(self) -> bool:
        return self.has(Role.COORDINATOR)

    @property
    def can_administer(self) -> bool:
        return self.has(Role.ADMINISTRATOR)

    def require(self, role: Role) -> None:
        if not self.has(role):
            message = _("This needs the role “%(role)s” in this unit.")
            raise PermissionDenied(message % {"role": role.label})

    def terms(self) -> QuerySet[Term]:
        return Term.objects.of(self.unit).filter(deleted=False)


def of_visitor(unit: Unit) -> Access:
    """For an edit that a private link has allowed. History has no user for it."""
    return Access(cast(User, None), unit, Role.COORDINATOR)


def units_of(user: User) -> QuerySet[Unit]:
    return Unit.objects.filter(memberships__user=user)


def to_unit(user: User, unit_id: int) -> Access:
    """Raises 404 for an outsider, who must not learn that the unit exists."""
    return _access(user, unit_id=unit_id)


def to_term(user: User, term_id: int) -> tuple[Access, Term]:
    access = _access(user, unit__terms=term_id)
    term = get_object_or_404(access.terms(), pk=term_id)
    term.unit = access.unit
    return access, term


def _access(user: User, **lookup: int) -> Access:
    # Django bounds the keys of a model's own lookups, but not those that follow a relation.
    if any(key > BigIntegerField.MAX_BIGINT for key in lookup.values()):
        raise Http404
    membership = get_object_or_404(Membership.unscoped.select_related("unit"), user=user, **lookup)
    return Access(user, membership.unit, Role(membership.role))
