"""The value of any field of the tables as people read and type it, by the field's kind."""

from collections.abc import Iterable
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from solver import InputError
from solver.model import criteria
from solver.model.fields import Field, Kind
from solver.model.problem import Room
from solver.model.times import day_name
from timetabling.notation.cells import fold, read_count, read_list, write_list
from timetabling.notation.days import Conventions, read_days

_YES = ("yes", "sim", "si", "x", "true", "verdadeiro", "1")
_NO = ("no", "nao", "-", "false", "falso", "0")


def write_option(field: Field, value: Any) -> str | int:
    """For a cell, which `read_option` reads back in any language."""
    plain: Any = field.plain(value)
    if field.kind is Kind.FLAG:
        return _("yes") if plain else _("no")
    if field.kind is Kind.DAYS:
        return write_list(capfirst(day_name(day)) for day in plain)
    if plain is None:
        return ""
    return write_list(plain) if field.many else plain


def tell_option(field: Field, value: Any) -> str:
    """For a person to read."""
    if field.kind is Kind.CRITERIA:
        order = "; ".join(criterion.label() for criterion in criteria.movable(value))
        return order if value else _("the usual order")
    return str(write_option(field, value))


def read_option(field: Field, text: str) -> Any:
    """The value as a problem holds it. An empty cell is the field's default."""
    if not text:
        return field.default
    match field.kind:
        case Kind.TEXT:
            return " ".join(text.split())
        case Kind.COUNT:
            return read_count(text)
        case Kind.FLAG if fold(text) not in _YES + _NO:
            raise InputError("", _("expected yes or no"))
        case Kind.FLAG:
            return fold(text) in _YES
        case Kind.DAYS:
            return frozenset(read_days(text, Conventions()))
        case _:
            return field.freeze(read_list(text))


class Spelling:
    """Respells what a class asks for as the rooms have it, in any case and with any accents."""

    def __init__(self, rooms: Iterable[Room]) -> None:
        self._rooms = list(rooms)
        self._known: dict[str, dict[str, str]] = {}

    def respelt(self, field: Field, value: Any) -> Any:
        """A name that no room has keeps the spelling in which it first came."""
        room_field = "id" if field.kind is Kind.ROOMS else field.spelt_as
        if not room_field or not value:
            return value
        if room_field not in self._known:
            self._known[room_field] = self._spellings(room_field)
        known = self._known[room_field]
        return field.freeze(known.get(name) or known.setdefault(fold(name), name) for name in value)

    def _spellings(self, room_field: str) -> dict[str, str]:
        offers = (getattr(room, room_field) for room in self._rooms)
        names = [
            n for offer in offers for n in ([offer] if isinstance(offer, str) else sorted(offer))
        ]
        # Where two differ only in case, each still names itself.
        return {fold(name): name for name in names} | {name: name for name in names}
