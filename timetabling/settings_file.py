"""An installation's own variables, so that a command typed by hand finds what the service does."""

import os
import re
import sys
from pathlib import Path

from timetabling.environment import SettingError, _

_LINE = re.compile(r"""(?:export\s+)?([A-Za-z_][A-Za-z0-9_]*)\s*=\s*(?:"(.*)"|'(.*)'|(.*))""")


def path() -> Path:
    """Beside `bin/ensala`. One for the whole system would lead a checkout to the service's data."""
    return Path(sys.prefix) / "ensala.env"


def load(*, needed: bool) -> None:
    """Variables that are already set win. Only a command that stores nothing may do without."""
    file = path()
    try:
        text = file.read_text(encoding="utf-8-sig", errors="surrogateescape")
    except OSError as error:
        if needed and os.path.lexists(file):
            message = _("Cannot read %(file)s (%(cause)s). Run this as the service's user.")
            raise SettingError(message % {"file": file, "cause": error.strerror}) from None
        return
    variables = {}
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith("#"):
            continue
        if "\0" in line or not (match := _LINE.fullmatch(line)):
            message = _("%(file)s, line %(number)s: write NAME=VALUE.")
            raise SettingError(message % {"file": file, "number": number})
        variables[match[1]] = match[2] or match[3] or match[4] or ""
    os.environ.update(variables | dict(os.environ))
