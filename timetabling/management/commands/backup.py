"""`backup`: everything in the database, in one file."""

import argparse
import sys
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from timetabling.backups import writing
from timetabling.management import whole_files
from timetabling.serving import starting


class Command(BaseCommand):
    help = _("Writes everything in the database to one file. Ensala can keep running.")
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help=_("a new file, or - for standard output"))

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        starting.check_database()
        count = whole_files.write(file, writing.write)
        print(_("Rows backed up: %(count)d.") % {"count": count}, file=sys.stderr)
