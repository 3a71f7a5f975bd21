"""How large anything that a unit stores may be. `docs/limits.md` lists these, and a test compares.

Only growth is refused, so what was stored before a limit existed can be opened and edited down.
"""

from collections.abc import Callable, Mapping
from datetime import date, datetime
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.fields import CLASS_FIELDS, ROOM_FIELDS, Kind


class Limit(NamedTuple):
    most: int
    cause: Callable[[], str]

    def check(self, count: int, before: Callable[[], int] = int, place: str = "") -> None:
        """`before` gives the count that is stored, and is asked only beyond the limit."""
        if count > self.most and count > before():
            raise InputError(place, self.cause() % {"most": self.most, "count": count})


TERMS = Limit(500, lambda: _("A unit may have up to %(most)d terms, and this makes %(count)d."))
ROOMS = Limit(5000, lambda: _("A unit may have up to %(most)d rooms, and this makes %(count)d."))
CLASSES = Limit(
    20_000, lambda: _("A term may have up to %(most)d classes, and this makes %(count)d.")
)
MEETINGS = Limit(
    500, lambda: _("A class may have up to %(most)d meetings, and this makes %(count)d.")
)
CLOSURES = Limit(
    15_000, lambda: _("A term may have up to %(most)d closures, and this makes %(count)d.")
)
ROOM_CLOSURES = Limit(
    1000, lambda: _("A room may have up to %(most)d closures in a term, and this makes %(count)d.")
)
SLOTS = Limit(300, lambda: _("A term may have up to %(most)d slots, and this makes %(count)d."))
HOLIDAYS = Limit(
    1000, lambda: _("A term may have up to %(most)d holidays, and this makes %(count)d.")
)
LOAN_HOURS = Limit(
    200, lambda: _("A loan may have up to %(most)d periods, and this makes %(count)d.")
)
LIST = Limit(200, lambda: _("A list may have up to %(most)d entries, and this has %(count)d."))
TEXT = Limit(2000, lambda: _("A text may have up to %(most)d characters, and this has %(count)d."))
# Above what is stored, so that a program can send back a list from before the limits.
SENT_LIST = LIST._replace(most=20_000)
JSON_VALUES = Limit(
    1_000_000, lambda: _("A request may hold up to %(most)d values, and this has about %(count)d.")
)
YEARS = range(1901, 2200)

_FIELDS = {field.name: field for field in (*CLASS_FIELDS, *ROOM_FIELDS)}
_LISTS = list | tuple | frozenset


def check_values(
    name: object, values: Mapping[str, Any], stored: Callable[[], Mapping[str, Any]]
) -> None:
    """The fields of the thing of that name. `stored` gives them as they are now, if it exists."""
    for field, value in values.items():
        if value and not isinstance(value, int):
            try:
                _check_value(field, value, stored)
            except InputError as error:
                if field not in _FIELDS:
                    raise
                where = {"name": str(name)[:60], "field": _FIELDS[field].label()}
                raise InputError(
                    field, _("“%(name)s”, %(field)s:") % where + f" {error.cause}"
                ) from None


def check_year(day: date, place: str = "") -> None:
    if day.year not in YEARS:
        cause = _("A date must be in the years %(first)d to %(last)d, and this is in %(year)d.")
        raise InputError(place, cause % {"first": YEARS[0], "last": YEARS[-1], "year": day.year})


def check_json(body: bytes) -> None:
    """Before parsing, which takes thirty times the memory of a body of tiny values."""
    JSON_VALUES.check(sum(map(body.count, b",[{")))


def _check_value(field: str, value: object, stored: Callable[[], Mapping[str, Any]]) -> None:
    if isinstance(value, str):
        TEXT.check(len(value), lambda: len(stored().get(field) or ""))
    elif isinstance(value, date) and not isinstance(value, datetime):
        if value.year not in YEARS and value != stored().get(field):
            check_year(value)
    elif isinstance(value, _LISTS) and isinstance(next(iter(value)), str):
        # A list of rooms is no longer than the term's.
        if field in _FIELDS and _FIELDS[field].kind is Kind.ROOMS:
            return
        limit = HOLIDAYS if field == "holidays" else LIST
        limit.check(len(value), lambda: len(stored().get(field) or ()))
        TEXT.check(_longest(value), lambda: _longest(stored().get(field) or ()))


def _longest(texts: Any) -> int:
    return max((len(text) for text in texts if isinstance(text, str)), default=0)
