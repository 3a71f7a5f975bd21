"""Deleting a unit for good."""

import logging

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Loan, Unit
from timetabling.services.availability import room_rights
from timetabling.services.catalog import borrowed_rows

log = logging.getLogger(__name__)


@transaction.atomic
def delete(unit: Unit, name: str) -> None:
    """`name` must be the unit's, as a guard against a wrong key. Its people keep their accounts."""
    if name.split() != unit.name.split():
        raise InputError("name", _("That is not the unit's name, so nothing was deleted."))
    room_rights.lock(unit)
    Loan.objects.of(unit).filter(withdrawn=None).update(withdrawn=timezone.now())
    for room in unit.rooms.filter(loans__isnull=False).distinct():
        borrowed_rows.forget(room)
    # The only trace, since the unit's own log goes with it.
    log.warning("Deleting unit %s", unit.pk)
    unit.delete()
