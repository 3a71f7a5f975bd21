"""Translation of the solver's messages, without Django."""

import gettext as catalogs
import os
from collections.abc import Callable
from functools import cache
from pathlib import Path

_LOCALE = Path(__file__).parent / "locale"


def _language_of_environment() -> str | None:
    names = ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")
    return next((os.environ[name] for name in names if os.environ.get(name)), None)


_current_language: Callable[[], str | None] = _language_of_environment


def follow(current_language: Callable[[], str | None]) -> None:
    """Ask `current_language` before each message, so that a host can switch it per request."""
    global _current_language
    _current_language = current_language


@cache
def _catalog(language: str | None) -> catalogs.NullTranslations:
    if language and language.lower().startswith("pt"):
        return catalogs.translation("solver", _LOCALE, ["pt_BR"], fallback=True)
    return catalogs.NullTranslations()


def gettext(message: str) -> str:
    return _catalog(_current_language()).gettext(message)


def ngettext(singular: str, plural: str, count: int) -> str:
    return _catalog(_current_language()).ngettext(singular, plural, count)
