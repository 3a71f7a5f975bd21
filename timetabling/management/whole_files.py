"""Writing a file of private data whole, or not at all."""

import os
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import IO

from django.core.management import CommandError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from solver import InputError

# Fills a file, and returns the number of rows.
Writer = Callable[[IO[bytes]], int]


def write(file: str, writer: Writer) -> int:
    """To a new file, or to standard output if it is "-"."""
    try:
        return writer(sys.stdout.buffer) if file == "-" else _to_file(Path(file), writer)
    except (InputError, OSError, DatabaseError) as error:
        cause = getattr(error, "strerror", None) or error
        message = _("%(file)s was not written: %(cause)s")
        raise CommandError(message % {"file": file, "cause": cause}, returncode=2) from None


def _to_file(path: Path, writer: Writer) -> int:
    """The name appears only once the file is whole. Only its owner can read it."""
    if path.exists():
        raise InputError("", _("It already exists. Choose another name."))
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".ensala-") as folder:
        partial = Path(folder) / "partial"
        partial.touch(mode=0o600)
        with partial.open("wb") as file:
            count = writer(file)
            file.flush()
            os.fsync(file.fileno())
        partial.rename(path)
    return count
