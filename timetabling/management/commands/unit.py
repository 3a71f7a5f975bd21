"""`unit`: exports one unit, or deletes it."""

import argparse
from functools import partial
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.backups import one_unit
from timetabling.management import whole_files
from timetabling.models import Unit
from timetabling.services.catalog import unit_removal
from timetabling.services.people import units
from timetabling.serving import starting


class Command(BaseCommand):
    help = _("Writes everything of one unit to a zip file, or deletes the unit for good.")
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("action", choices=("export", "delete"))
        parser.add_argument("unit", type=int, metavar="UNIT", help=_("its key, as limits lists it"))
        parser.add_argument(
            "target",
            metavar="FILE|NAME",
            help=_("to export, a new file or - for standard output; to delete, the unit's name"),
        )

    def handle(self, *args: Any, action: str, unit: int, target: str, **options: Any) -> None:
        starting.check_tables()
        if not (found := Unit.objects.filter(pk=unit).first()):
            raise CommandError(_("No unit has the key %(key)d.") % {"key": unit}, returncode=2)
        if action == "export":
            count = whole_files.write(target, partial(one_unit.write, found))
            units.record_export(found, None)
            self.stderr.write(_("Rows exported: %(count)d.") % {"count": count}, str)
            return
        try:
            unit_removal.delete(found, target)
        except InputError as error:
            raise CommandError(error.cause, returncode=2) from None
        self.stdout.write(_("The unit %(unit)s was deleted.") % {"unit": found})
