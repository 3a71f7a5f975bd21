"""Creating and renaming units."""

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from timetabling.models import Membership, Role, Unit, User
from timetabling.services.access import Access


def require_site_administrator(user: User) -> None:
    if not user.is_superuser:
        raise PermissionDenied(_("Only a site administrator can create units."))


@transaction.atomic
def create(user: User, name: str) -> Access:
    require_site_administrator(user)
    unit = Unit.objects.create(name=name)
    Membership.unscoped.create(unit=unit, user=user, role=Role.ADMINISTRATOR)
    return Access(user, unit, Role.ADMINISTRATOR)


def rename(access: Access, name: str) -> None:
    access.require(Role.ADMINISTRATOR)
    access.unit.name = name
    access.unit.save(update_fields=["name"])
