"""XLSX, XLS and ODS files."""

import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.importers.files import limits, parser
from timetabling.importers.files.parser.shown import Merge, Worksheet

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


def read_workbook(content: bytes) -> list[Worksheet]:
    if content.startswith(_ZIP) and _unpacked_size(content) > limits.UNPACKED_MB << 20:
        cause = _("unpacked, it is larger than the limit of %(most)d MB")
        raise InputError("", cause % {"most": limits.UNPACKED_MB})
    command = [sys.executable, "-P", "-m", "parser"]
    command += [str(limits.WORKBOOK_MEMORY_MB), str(limits.CELLS)]
    paths = filter(None, (str(Path(__file__).parent), os.environ.get("PYTHONPATH")))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(paths)}
    try:
        done = subprocess.run(
            command,
            input=content,
            capture_output=True,
            env=environment,
            timeout=limits.WORKBOOK_SECONDS,
        )
    except subprocess.TimeoutExpired:
        raise too_large() from None
    gave_up = b"Cell limit exceeded" in done.stderr or b"MemoryError" in done.stderr
    if gave_up or done.returncode < 0 or done.returncode == parser.TOO_LARGE:
        raise too_large()
    if done.returncode:
        raise _unreadable()
    return [
        Worksheet(title, hidden, rows, [Merge(*merge) for merge in merges])
        for title, hidden, rows, merges in json.loads(done.stdout)
    ]


def _unpacked_size(content: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError):
        raise _unreadable() from None


def _unreadable() -> InputError:
    cause = _("it is damaged, has a password or is not a spreadsheet; save it again as XLSX or CSV")
    return InputError("", cause)


def too_large() -> InputError:
    cause = _("it spans more than %(most)d cells; delete the stray cells or sheets, or save as CSV")
    return InputError("", cause % {"most": limits.CELLS})
