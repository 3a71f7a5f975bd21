"""Lists and times as they are written inside a sentence."""

from collections.abc import Iterable

from solver.i18n import gettext as _
from solver.i18n import ngettext
from solver.model.times import Period, clock, week_ranges

MOST_NAMED = 6


def listing(names: Iterable[str], most: int = MOST_NAMED, total: int = 0) -> str:
    """Given the `total`, `names` need hold only the first `most`."""
    *head, last = names
    total = total or len(head) + 1
    if total > most:
        head, last = head[: most - 1], _("%(count)d more") % {"count": total - most + 1}
    return _("%(list)s and %(last)s") % {"list": ", ".join(head), "last": last} if head else last


def when(*periods: Period) -> str:
    """Days that share their hours are named together: Tuesday and Thursday from 18:30 to 20:20."""
    days: dict[tuple[int, int, frozenset[int] | None], list[int]] = {}
    for period in sorted(periods, key=lambda period: (period.day, period.start)):
        days.setdefault((period.start, period.end, period.weeks), []).append(period.day)
    # Translators: seven words, as they are written in the middle of a sentence.
    names = _("Monday Tuesday Wednesday Thursday Friday Saturday Sunday").split()
    parts = []
    for (start, end, weeks), numbers in days.items():
        text = _("%(days)s from %(start)s to %(end)s") % {
            "days": listing((names[day] for day in dict.fromkeys(numbers)), most=7),
            "start": clock(start),
            "end": clock(end),
        }
        if weeks is not None:
            form = ngettext("%(time)s (week %(weeks)s)", "%(time)s (weeks %(weeks)s)", len(weeks))
            text = form % {"time": text, "weeks": week_ranges(weeks)}
        parts.append(text)
    return "; ".join(parts)


def heading(*periods: Period) -> str:
    time = when(*periods)
    return time[0].upper() + time[1:]


def dated(text: str, *periods: Period) -> str:
    return f"{heading(*periods)}: {text}"
