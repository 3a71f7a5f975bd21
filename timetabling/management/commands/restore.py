"""`restore`: puts a backup in the database's place."""

import argparse
import sys
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.backups import restoring
from timetabling.serving import starting


class Command(BaseCommand):
    help = _("Loads a backup into the database. Stop Ensala first.")
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help=_("the backup, or - for standard input"))
        parser.add_argument(
            "--replace", action="store_true", help=_("discard all that the database holds now")
        )

    def handle(self, *args: Any, file: str, replace: bool, **options: Any) -> None:
        starting.check_storage()
        try:
            with sys.stdin.buffer if file == "-" else Path(file).open("rb") as backup:
                count = restoring.restore(backup, replace=replace)
        except (InputError, OSError, DatabaseError) as error:
            cause = getattr(error, "strerror", None) or error
            message = _("%(file)s was not restored, and nothing has changed: %(cause)s")
            raise CommandError(message % {"file": file, "cause": cause}, returncode=2) from None
        print(_("Rows restored: %(count)d.") % {"count": count}, file=sys.stderr)
