"""Typed reading of JSON objects, with errors that name the field."""

import json
import re
from collections.abc import Callable
from datetime import date
from difflib import get_close_matches
from itertools import islice
from typing import Any, TypeVar

from solver.errors import InputError
from solver.i18n import gettext as _
from solver.model.solution import TURNS
from solver.model.times import DAYS, minutes

T = TypeVar("T")
Warn = Callable[[str], None]

# Databases and UTF-8 output refuse these, far from where they came in.
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class UnexpectedError(Exception):
    """A value is not of the kind that the message describes."""


def text(value: object) -> str:
    if not isinstance(value, str) or _UNSTORABLE.search(value):
        raise UnexpectedError(_("text in quotes"))
    return value


def whole(value: object) -> int:
    if type(value) is int:
        return value
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, bool) or not isinstance(value, int):
        raise UnexpectedError(_("a whole number"))
    return value


def flag(value: object) -> bool:
    if not isinstance(value, bool):
        raise UnexpectedError(_("true or false"))
    return value


def day(value: object) -> int:
    if value not in DAYS:
        raise UnexpectedError(_("one of %(choices)s") % {"choices": ", ".join(DAYS)})
    return DAYS.index(value)


def turn(value: object) -> str:
    if value not in TURNS:
        raise UnexpectedError(_("one of %(choices)s") % {"choices": ", ".join(TURNS)})
    return str(value)


def time(value: object) -> int:
    found = minutes(value) if isinstance(value, str) else None
    if found is None:
        raise UnexpectedError(_("a time from 00:00 to 24:00"))
    return found


def iso_date(value: object) -> date:
    try:
        return date.fromisoformat(value if isinstance(value, str) else "")
    except ValueError:
        raise UnexpectedError(_("a date such as 2027-03-01")) from None


def anything(value: object) -> object:
    return value


def _array(value: object) -> list[object]:
    if not isinstance(value, list):
        raise UnexpectedError(_("a list in square brackets"))
    return value


def _mismatch(place: str, expected: object, value: object) -> InputError:
    # Piece by piece, because the value may be too deeply nested to write out whole.
    pieces = json.JSONEncoder(ensure_ascii=False, default=str).iterencode(value)
    shown = "".join(islice(pieces, 60))[:60]
    shown = _UNSTORABLE.sub("\ufffd", shown)
    cause = _("expected %(expected)s, found %(value)s") % {"expected": expected, "value": shown}
    return InputError(place, cause)


class Fields:
    """One JSON object. `place` is a function because most objects never need naming."""

    def __init__(
        self, data: object, place: Callable[[], str], known: frozenset[str], warn: Warn
    ) -> None:
        if not isinstance(data, dict):
            raise _mismatch(place(), _("an object in curly brackets"), data)
        self._data: dict[str, Any] = data
        self.keys = data.keys()
        self._place = place
        if known.issuperset(data):
            return
        for key in sorted(data.keys() - known):
            names = {"field": _UNSTORABLE.sub("\ufffd", key)}
            # A misspelt rule that was merely ignored would give a wrong timetable.
            if near := get_close_matches(key.lower(), known - data.keys(), 1, 0.8):
                cause = _("unknown field “%(field)s”; did you mean “%(near)s”?")
                raise InputError(place(), cause % (names | {"near": near[0]}))
            warn(_("The field “%(field)s” is not part of the format and was ignored.") % names)

    def has(self, key: str) -> bool:
        return self._data.get(key) is not None

    def get(self, key: str, kind: Callable[[object], T]) -> T:
        if (value := self._data.get(key)) is None:
            raise InputError(self._place(), _("“%(field)s” is missing") % {"field": key})
        try:
            return kind(value)
        except UnexpectedError as expected:
            raise self._unexpected(key, expected, value) from None

    def optional(self, key: str, kind: Callable[[object], T]) -> T | None:
        return None if self._data.get(key) is None else self.get(key, kind)

    def each(self, key: str, kind: Callable[[object], T], *, required: bool = False) -> list[T]:
        found: list[T] = []
        if required or self._data.get(key) is not None:
            for value in self.get(key, _array):
                try:
                    found.append(kind(value))
                except UnexpectedError as expected:
                    raise self._unexpected(key, expected, value) from None
        return found

    def _unexpected(self, key: str, expected: UnexpectedError, value: object) -> InputError:
        return _mismatch(", ".join(filter(None, (self._place(), key))), expected, value)
