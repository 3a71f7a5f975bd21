"""The codes of the fields that a history's lines speak of, and what pages call each."""

from collections.abc import Callable
from datetime import date

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.fields import CLASS_FIELDS, INSTANCE_FIELDS, ROOM_FIELDS
from timetabling.notation import date_words

# In the order of a change's lines, which the API shows.
_DECLARED = (*CLASS_FIELDS, *sorted(ROOM_FIELDS, key=lambda field: field.name), *INSTANCE_FIELDS)
DECLARED = {field.name: field for field in _DECLARED}
# Those of a class, a room or a term. Their codes are the names of their columns.
COLUMNS: dict[str, Callable[[], str]] = {
    "code": lambda: _("Id"),
    **{field.name: field.label for field in _DECLARED},
    "start": lambda: _("First day"),
    "end": lambda: _("Last day"),
    "timezone": lambda: _("Time zone"),
    "holidays": lambda: _("Holidays"),
}
_LABELS: dict[str, Callable[[], str]] = {
    **COLUMNS,
    "meetings": lambda: _("Meetings"),
    "placement": lambda: _("Assigned room"),
    "split": lambda: _("Split into"),
    "joint": lambda: _("Taught as part of"),
    "closed": lambda: _("Closed in this term"),
    "outage": lambda: _("Out of use"),
    "terms": lambda: _("Used in"),
    "slots": lambda: _("Slots"),
    "days": lambda: _("Days with classes"),
    "title": lambda: _("Title"),
    "room": lambda: _("Room"),
    "hours": lambda: _("Hours"),
    "responsible": lambda: _("Person responsible"),
    "dates": lambda: _("Dates"),
    "reason": lambda: _("Reason"),
}


def on_dates(first: date, last: date | None) -> str:
    """The code for what happens to a lesson on those dates."""
    return f"on:{date_words.in_figures(first, last)}"


def others(count: int) -> str:
    """The code for rows that have no words of their own."""
    return f"others:{count}"


def label(code: str) -> str:
    match code.split(":"):
        case "on", dates:
            return capfirst(date_words.in_words(dates))
        case "others", count:
            text = ngettext("%(count)d other record", "%(count)d other records", int(count))
            return text % {"count": int(count)}
    return _LABELS[code]()
