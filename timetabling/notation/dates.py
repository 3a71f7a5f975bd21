"""Dates as people type and read them: `02/11`, `21/04/2027 - 23/04/2027`, `8 Mar`."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import date

from django.utils.formats import date_format
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from solver import InputError
from solver.model.problem import Term
from timetabling.notation import date_words
from timetabling.notation.cells import fold, read_date
from timetabling.notation.special_days import every_date, runs

MOST_DATES = 366
# A day and a month, with no year.
SHORT_DATE = r"(?<![0-9/])[0-9]{1,2}/[0-9]{1,2}(?![0-9/])"
_UNTIL = re.compile(r" (?:-|a|ate|to|al) |(?<=/[0-9]{2})-|(?<=/[0-9])-|(?<=/[0-9]{4})-")


def read_near(text: str, term: Term) -> date:
    """A date without a year takes the one that puts it in the term, or nearest to it."""
    text = text.strip()
    if not re.fullmatch(SHORT_DATE, text):
        return read_date(text)
    found = []
    for year in range(term.start.year - 1, term.end.year + 2):
        with suppress(InputError):
            found.append(read_date(f"{text}/{year}"))
    if not found:
        return read_date(text)
    return min(found, key=lambda day: max((term.start - day).days, (day - term.end).days, 0))


def with_years(text: str, term: Term) -> str:
    """A schedule with a year after each `02/11` that stands in brackets by itself or in a range."""

    def completed(match: re.Match[str]) -> str:
        first, last = read_stretch(match[1], term)
        return f"({first} - {last})"

    return re.sub(rf"\( ?({SHORT_DATE}(?:[^()0-9]{{1,5}}{SHORT_DATE})?) ?\)", completed, text)


def read_stretch(text: str, term: Term) -> tuple[date, date]:
    """The first and last of `21/04` or `21/04 - 23/04`."""
    ends = _UNTIL.split(fold(text), maxsplit=1)
    first = read_near(ends[0], term)
    last = read_near(ends[-1], term)
    if last < first:
        raise InputError("", _("the last date comes before the first"))
    if (last - first).days >= MOST_DATES:
        raise too_many()
    return first, last


def read_dates(text: str, term: Term) -> list[date]:
    """Dates and ranges of dates between commas, in order."""
    found: set[date] = set()
    for item in filter(str.strip, re.split("[,;\n]", text)):
        found.update(every_date(*read_stretch(item, term)))
        if len(found) > MOST_DATES:
            raise too_many()
    return sorted(found)


def too_many() -> InputError:
    return InputError("dates", _("Give at most %(most)d dates.") % {"most": MOST_DATES})


def typed(day: date) -> str:
    """As `read_date` reads it back in any language."""
    # Translators: a date that people edit. The year or the day must come first.
    return date_format(day, pgettext("date to edit", "Y-m-d"))


def stretch(first: date, last: date) -> str:
    return " – ".join(map(date_words.day_and_month, dict.fromkeys([first, last])))


def series(dates: Iterable[date]) -> str:
    """A booking's dates: a weekly series is told by its ends, and any other by its runs."""
    days = sorted(dates)
    if len(days) <= 2:
        return ", ".join(map(date_words.day, days))
    weekly = every_date(days[0], days[-1])[::7]
    gaps = [day for day in weekly if day not in days]
    if len(weekly) - len(gaps) < len(days) or 3 * len(gaps) > len(days):
        return ", ".join(stretch(*run) for run in runs(days))
    parts = {"day": date_format(days[0], "D"), "dates": stretch(days[0], days[-1])}
    text = _("%(day)s, weekly, %(dates)s") % parts
    if gaps:
        return _("%(series)s, except %(dates)s") % {
            "series": text,
            "dates": ", ".join(map(date_words.day_and_month, gaps)),
        }
    return text
