"""Lists and times as they are written inside a sentence."""

from collections.abc import Callable, Iterable

from solver.i18n import gettext as _
from solver.i18n import ngettext
from solver.model.problem import Term
from solver.model.times import Period, clock, week_ranges

MOST_NAMED = 6

_in_dates: Callable[[Period, Term], str] | None = None


def tell_dates_with(in_dates: Callable[[Period, Term], str]) -> None:
    """A host that can write dates for its readers words the weeks of a term that has dates."""
    global _in_dates
    _in_dates = in_dates


def listing(names: Iterable[str], most: int = MOST_NAMED, total: int = 0) -> str:
    """Given the `total`, `names` need hold only the first `most`."""
    *head, last = names
    total = total or len(head) + 1
    if total > most:
        head, last = head[: most - 1], _("%(count)d more") % {"count": total - most + 1}
    return _("%(list)s and %(last)s") % {"list": ", ".join(head), "last": last} if head else last


def when(*periods: Period, term: Term | None = None) -> str:
    """Days that share their hours are named together: Tuesday and Thursday from 18:30 to 20:20."""
    days: dict[tuple[int, int, frozenset[int] | None, str], list[int]] = {}
    for period in sorted(periods, key=lambda period: (period.day, period.start)):
        dates = _in_dates(period, term) if _in_dates and term else ""
        days.setdefault((period.start, period.end, period.weeks, dates), []).append(period.day)
    # Translators: seven words, as they are written in the middle of a sentence.
    names = _("Monday Tuesday Wednesday Thursday Friday Saturday Sunday").split()
    parts = []
    for (start, end, weeks, dates), numbers in days.items():
        text = _("%(days)s from %(start)s to %(end)s") % {
            "days": listing((names[day] for day in dict.fromkeys(numbers)), most=7),
            "start": clock(start),
            "end": clock(end),
        }
        if dates:
            text = f"{text} ({dates[0].lower()}{dates[1:]})"
        elif weeks is not None:
            form = ngettext("%(time)s (week %(weeks)s)", "%(time)s (weeks %(weeks)s)", len(weeks))
            text = form % {"time": text, "weeks": week_ranges(weeks)}
        parts.append(text)
    return "; ".join(parts)


def heading(*periods: Period, term: Term | None) -> str:
    time = when(*periods, term=term)
    return time[0].upper() + time[1:]


def dated(term: Term | None, text: str, *periods: Period) -> str:
    return f"{heading(*periods, term=term)}: {text}"
