"""Dates and hours as a sentence gives them."""

import re
from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from solver.model.times import MIDNIGHT, clock, day_name

_IN_FIGURES = re.compile(r"(\d{4}-\d\d-\d\d)(?: – (?:(\d{4}-\d\d-\d\d)|(…)))?(?=\)?$)")


def day(when: date) -> str:
    return f"{day_name(when.weekday())[:3]} {day_and_month(when)}"


def day_and_month(when: date) -> str:
    return date_format(when, pgettext("format of a day and a month", "j M"))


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
