"""The value of any field of the tables as people read and type it, by the field's kind."""

from collections.abc import Callable, Iterable
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from solver import InputError
from solver.model import criteria
from solver.model.fields import Field, Kind
from solver.model.problem import Room
from solver.model.times import day_name
from timetabling.notation.cells import alphabetical, fold, read_count, read_list, write_list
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
    if isinstance(value, frozenset):
        plain = sorted(value, key=alphabetical)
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
    """Respells names as the term already has them, in any case and with any accents.

    `people` gives the names that its classes have in a field, such as their teachers.
    """

    def __init__(
        self, rooms: Iterable[Room], people: Callable[[str], Iterable[str]] = lambda _field: ()
    ) -> None:
        self._rooms, self._people = list(rooms), people
        self._known: dict[str, dict[str, str]] = {}

    def respelt(self, field: Field, value: Any) -> Any:
        """What a class asks of the rooms, as they have it; its people, as other classes do."""
        source = {Kind.ROOMS: "id", Kind.NAMES: field.name}.get(field.kind, field.spelt_as)
        return field.freeze(self.names(source, value)) if source and value else value

    def names(self, source: str, typed: Iterable[str], had: Iterable[str] = ()) -> tuple[str, ...]:
        """`source` is a field of the rooms, or of people. A new name stays as it first came.

        So does one typed over another spelling of itself in `had`, or none could be corrected.
        """
        if source not in self._known:
            names = list(self._names_in(source))
            # Where two differ only in case, each still names itself.
            self._known[source] = {fold(name): name for name in names} | {n: n for n in names}
        known, own = self._known[source], set(map(fold, had))
        spelt = (
            name if fold(name) in own else known.get(name) or known.setdefault(fold(name), name)
            for name in typed
        )
        return tuple(dict.fromkeys(spelt))

    def _names_in(self, source: str) -> Iterable[str]:
        if source not in Room.__dataclass_fields__:
            return self._people(source)
        offers = (getattr(room, source) for room in self._rooms)
        return (
            n for offer in offers for n in ([offer] if isinstance(offer, str) else sorted(offer))
        )
