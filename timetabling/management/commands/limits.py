"""`limits`: shows the units' limits, and changes one unit's."""

import argparse
import re
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError
from django.db import transaction
from django.utils.translation import gettext as _

from timetabling.models import Unit
from timetabling.services.base import quotas
from timetabling.serving import starting

NAMES = quotas.Limits._fields
DEFAULT = "default"


def _limit(text: str) -> str:
    if text != DEFAULT and not re.fullmatch(r"[0-9]{1,9}", text):
        raise argparse.ArgumentTypeError(
            _('a limit is a whole number, 0 for none, or "default", not "%(value)s"')
            % {"value": text}
        )
    return text


class Command(BaseCommand):
    help = _("Lists the units' limits, or changes one unit's. 0 is no limit.")
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument(
            "unit", nargs="?", type=int, metavar="UNIT", help=_("the unit's key, as listed")
        )
        for name in NAMES:
            parser.add_argument(
                f"--{name}",
                type=_limit,
                metavar="N",
                help=_('a number, or "default" for the server\'s %(usual)d')
                % {"usual": settings.UNIT_LIMITS[name]},
            )

    def handle(self, *args: Any, unit: int | None, **options: Any) -> None:
        starting.check_tables()
        given = {name: options[name] for name in NAMES if options[name] is not None}
        if given and unit is None:
            raise CommandError(_("Say which unit: limits lists their keys."), returncode=2)
        units = Unit.objects.all() if unit is None else [self._changed(unit, given)]
        self._line("key", NAMES, "name")
        for each in units:
            self._line(each.pk, quotas.of(each), each.name)

    def _line(self, key: object, values: tuple[object, ...], name: str) -> None:
        printable = "".join(letter if letter.isprintable() else " " for letter in name)
        self.stdout.write(" ".join(f"{cell:>8}" for cell in (key, *values)) + f"  {printable}")

    @transaction.atomic
    def _changed(self, key: int, given: dict[str, str]) -> Unit:
        if not (unit := Unit.objects.select_for_update(no_key=True).filter(pk=key).first()):
            raise CommandError(_("No unit has the key %(key)d.") % {"key": key}, returncode=2)
        wanted = unit.limits | given
        unit.limits = {name: int(value) for name, value in wanted.items() if value != DEFAULT}
        unit.save(update_fields=["limits"])
        return unit
