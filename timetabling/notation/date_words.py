"""Dates and hours as a sentence gives them."""

import re
from collections.abc import Sequence
from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop, pgettext

from solver.model.times import MIDNIGHT, clock, day_name

_IN_FIGURES = re.compile(r"(\d{4}-\d\d-\d\d)(?: – (?:(\d{4}-\d\d-\d\d)|(…)))?(?=\)?$)")
# Django's Portuguese gives months a capital ("20 de Dezembro") and Saturday no accent ("Sab").
# Listing them here puts them in Ensala's catalog, which comes first.
_RESPELT = (
    gettext_noop("Sat"),
    gettext_noop("January"),
    gettext_noop("February"),
    gettext_noop("March"),
    gettext_noop("April"),
    gettext_noop("May"),
    gettext_noop("June"),
    gettext_noop("July"),
    gettext_noop("August"),
    gettext_noop("September"),
    gettext_noop("October"),
    gettext_noop("November"),
    gettext_noop("December"),
)


def day(when: date) -> str:
    return f"{day_name(when.weekday())[:3]} {day_and_month(when)}"


def day_and_month(when: date) -> str:
    return date_format(when, pgettext("format of a day and a month", "j M"))


def of_a_month(dates: Sequence[date]) -> str:
    """The month is given once: `1, 15, 29 Mar`."""
    earlier = (date_format(when, pgettext("format of a day alone", "j")) for when in dates[:-1])
    return ", ".join([*earlier, day_and_month(dates[-1])])


def days(first: date, last: date | None) -> str:
    if last is None:
        return _("from %(first)s on") % {"first": day(first)}
    if first == last:
        return day(first)
    return _("%(first)s to %(last)s") % {"first": day(first), "last": day(last)}


def hours(start: int, end: int) -> str:
    return f"{clock(start)}–{clock(end)}"


def span(first: date, last: date | None, start: int, end: int) -> str:
    """The hours are left out if they are the whole day."""
    if (start, end) == (0, MIDNIGHT):
        return days(first, last)
    return f"{days(first, last)}, {hours(start, end)}"


def in_figures(first: date, last: date | None) -> str:
    """The same in every language."""
    return str(first) if first == last else f"{first} – {last or '…'}"


def in_words(text: str) -> str:
    """A text that ends with `in_figures`, in brackets or not, for today's reader."""

    def worded(match: re.Match[str]) -> str:
        last = None if match[3] else date.fromisoformat(match[2] or match[1])
        return days(date.fromisoformat(match[1]), last)

    return _IN_FIGURES.sub(worded, text)
