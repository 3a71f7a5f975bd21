"""Reads and checks the environment variables. Runs before Django is set up."""

import gettext
import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url

PACKAGE = Path(__file__).resolve().parent
LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
SHORTEST_KEY = 32


class SettingError(Exception):
    """A variable has a value that Ensala cannot work with. Never quotes a secret."""


def language() -> str:
    """The language of the terminal, among those that Ensala speaks."""
    names = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    spoken = next((os.environ[name] for name in names if os.environ.get(name)), "")
    return "pt-br" if spoken.lower().startswith("pt") else "en"


def _(message: str) -> str:
    # Django's own gettext needs the settings that are still being read.
    languages = ["pt_BR"] if language() == "pt-br" else []
    catalog = gettext.translation("django", PACKAGE / "locale", languages, fallback=True)
    return catalog.gettext(message)


def _value(name: str) -> str:
    return os.environ.get(name, "").strip()


def data_folder() -> Path:
    home = _value("XDG_DATA_HOME") or "~/.local/share"
    return Path(_value("ENSALA_DATA") or f"{home}/ensala").expanduser().resolve()


def unusable_data_folder(error: OSError) -> SettingError:
    return SettingError(
        _("ENSALA_DATA: cannot keep data in %(folder)s (%(cause)s).")
        % {"folder": data_folder(), "cause": error.strerror}
    )


def secret_key() -> str:
    key = _value("SECRET_KEY")
    if 0 < len(key) < SHORTEST_KEY:
        raise SettingError(
            _("SECRET_KEY must have at least %(count)s characters.") % {"count": SHORTEST_KEY}
        )
    return key


def postgresql() -> dict[str, Any] | None:
    """Django's description of the database that DATABASE_URL names, if it is set."""
    if not (url := _value("DATABASE_URL")):
        return None
    error = SettingError(
        _("DATABASE_URL must look like postgres://USER:PASSWORD@HOST:PORT/DATABASE.")
    )
    try:
        database = dj_database_url.parse(url)
    except ValueError:
        raise error from None
    if database["ENGINE"] != "django.db.backends.postgresql" or not database["NAME"]:
        raise error
    return dict(database)


def redis_url() -> str:
    if not (url := _value("REDIS_URL")):
        return ""
    try:
        parts = urlsplit(url)
        valid = (
            parts.scheme in ("redis", "rediss")
            and bool(parts.hostname)
            and parts.port != 0
            and (parts.path.strip("/") or "0").isdecimal()
        )
    except ValueError:
        valid = False
    if not valid:
        raise SettingError(_("REDIS_URL must look like redis://HOST:PORT/NUMBER."))
    return url


def count(name: str, default: int, most: int) -> int:
    value = _value(name) or str(default)
    if value not in map(str, range(1, most + 1)):
        raise SettingError(
            _('%(name)s must be a whole number from 1 to %(most)s, not "%(value)s".')
            % {"name": name, "most": most, "value": value}
        )
    return int(value)


def log_level() -> str:
    value = _value("ENSALA_LOG_LEVEL") or "WARNING"
    if value.upper() not in LOG_LEVELS:
        raise SettingError(
            _('ENSALA_LOG_LEVEL must be one of %(choices)s, not "%(value)s".')
            % {"choices": ", ".join(LOG_LEVELS), "value": value}
        )
    return value.upper()
