"""Times as a text states them, and the meetings that they come to in a term."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date, timedelta
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.problem import Term
from solver.model.times import Period
from timetabling.notation.cells import EVEN, ODD

Weeks = frozenset[int] | None
Dates = tuple[date, date]


class Span(NamedTuple):
    """A period whose weeks may still be a range of dates, both ends included."""

    day: int
    start: int
    end: int
    weeks: Weeks = None
    dates: Dates | None = None


def date_range(first: date, last: date) -> Dates:
    if last < first:
        raise InputError("", _("the last date comes before the first"))
    return first, last


def in_term(spans: Iterable[Span], term: Term | None) -> list[Period]:
    """Dates turned into weeks. A range may miss some of its weekdays, as a short last week does."""
    periods = []
    for day, start, end, weeks, dates in spans:
        if term and weeks in (ODD, EVEN):
            weeks = frozenset(x for x in weeks or () if x <= term.week_of(term.end))
        if dates:
            found = _weeks(day, dates, term)
            weeks = found if weeks is None else found & weeks
        if weeks is None or weeks:
            periods.append(Period(day, start, end, weeks))
    if not periods:
        raise InputError("", _("its day of the week falls on none of its dates"))
    return periods


def _weeks(day: int, dates: Dates, term: Term | None) -> frozenset[int]:
    if term is None:
        raise InputError("", _("dates need the term's start and end; set them, or write weeks"))
    first, last = max(dates[0], term.start), min(dates[1], term.end)
    if last < first:
        cause = _("%(date)s is outside the term, which runs from %(start)s to %(end)s")
        raise InputError("", cause % {"date": dates[0], "start": term.start, "end": term.end})
    first += timedelta((day - first.weekday()) % 7)
    week = term.week_of(first)
    return frozenset(range(week, week + (last - first).days // 7 + 1))


def merged(periods: Iterable[Period]) -> tuple[Period, ...]:
    """One class's meetings in order: touching times are joined, equal times pool their weeks."""
    found = set(periods)
    while len(fewer := _pool_weeks(_join_times(found))) < len(found):
        found = fewer
    return tuple(sorted(found, key=lambda period: (period.day, period.start, period.end)))


def _join_times(periods: set[Period]) -> list[Period]:
    runs: dict[tuple[int, Weeks], list[list[int]]] = defaultdict(list)
    for period in sorted(periods, key=lambda period: period.start):
        run = runs[period.day, period.weeks]
        if run and period.start <= run[-1][1]:
            run[-1][1] = max(run[-1][1], period.end)
        else:
            run.append([period.start, period.end])
    return [Period(day, a, b, weeks) for (day, weeks), run in runs.items() for a, b in run]


def _pool_weeks(periods: list[Period]) -> set[Period]:
    pooled: dict[tuple[int, int, int], Weeks] = {}
    for period in periods:
        time = period.day, period.start, period.end
        before = pooled.get(time, frozenset())
        pooled[time] = None if before is None or period.weeks is None else before | period.weeks
    return {Period(*time, weeks) for time, weeks in pooled.items()}
