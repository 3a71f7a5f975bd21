"""`backup`: everything in the database, in one file."""

import argparse
import os
import sys
import tempfile
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.backups import writing
from timetabling.serving import starting


class Command(BaseCommand):
    help = _("Writes everything in the database to one file. Ensala can keep running.")
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", help=_("a new file, or - for standard output"))

    def handle(self, *args: Any, file: str, **options: Any) -> None:
        starting.check_database()
        try:
            count = writing.write(sys.stdout.buffer) if file == "-" else _to_file(Path(file))
        except (InputError, OSError, DatabaseError) as error:
            cause = getattr(error, "strerror", None) or error
            message = _("%(file)s was not written: %(cause)s")
            raise CommandError(message % {"file": file, "cause": cause}, returncode=2) from None
        print(_("Rows backed up: %(count)d.") % {"count": count}, file=sys.stderr)


def _to_file(path: Path) -> int:
    """The name appears only once the file is whole. Only its owner can read it."""
    if path.exists():
        raise InputError("", _("It already exists. Choose another name."))
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".ensala-") as folder:
        partial = Path(folder) / "partial"
        partial.touch(mode=0o600)
        with partial.open("wb") as file:
            count = writing.write(file)
            file.flush()
            os.fsync(file.fileno())
        partial.rename(path)
    return count
