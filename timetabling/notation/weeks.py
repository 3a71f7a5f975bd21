"""A period's weeks as dates, or as odd and even weeks. Numbers are for terms without dates."""

from collections.abc import Collection, Iterable
from datetime import date, timedelta
from itertools import groupby

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model.problem import Term
from solver.model.times import Period, week_ranges
from timetabling.notation import date_words
from timetabling.notation import dates as written
from timetabling.notation.cells import EVEN, ODD
from timetabling.notation.special_days import runs

# Fewer dates than this are clearer as a list than as a pattern.
_PATTERN = 3


def date_in(term: Term, week: int, day: int) -> date:
    return term.start + timedelta(weeks=week - 1, days=day - term.start.weekday())


def dates_in(term: Term, day: int, weeks: Iterable[int]) -> list[date]:
    """Those within the term, holidays included."""
    every = (date_in(term, week, day) for week in sorted(weeks))
    return [each for each in every if term.start <= each <= term.end]


def is_outside(period: Period, term: Term | None) -> bool:
    """None of its dates is in the term."""
    if term is None or period.weeks is None:
        return False
    return not any(term.start <= date_in(term, x, period.day) <= term.end for x in period.weeks)


def parity(period: Period, term: Term | None) -> frozenset[int] | None:
    """`ODD` or `EVEN`, if the period is in exactly those weeks of the term."""
    if term is None or period.weeks is None:
        return period.weeks if period.weeks in (ODD, EVEN) else None
    days = dates_in(term, period.day, period.weeks)
    alike = (half for half in (ODD, EVEN) if days == dates_in(term, period.day, half))
    return next(alike, None) if len(days) >= _PATTERN else None


def describe(period: Period, term: Term | None) -> str:
    """For reading. Empty for every week."""
    if period.weeks is None:
        return ""
    half = parity(period, term)
    if term is None:
        if half:
            return turn_name("odd" if half == ODD else "even")
        text = ngettext("Week %(ranges)s", "Weeks %(ranges)s", len(period.weeks))
        return text % {"ranges": week_ranges(period.weeks)}
    days = dates_in(term, period.day, period.weeks)
    if not days:
        return _("Outside the term")
    if half:
        text = _("Odd weeks, from %(date)s") if half == ODD else _("Even weeks, from %(date)s")
        return text % {"date": date_words.day_and_month(days[0])}
    if len(days) >= _PATTERN and len(runs(days, step=14)) == 1:
        return _("Every other week, %(dates)s") % {"dates": written.stretch(days[0], days[-1])}
    return ", ".join(written.stretch(*run) for run in runs(days, step=7))


def turn_name(turn: str) -> str:
    return _("Odd weeks") if turn == "odd" else _("Even weeks")


def describe_turn(turn: str, days: Iterable[date]) -> str:
    """With every date: `Odd weeks: 1, 15, 29 Mar; 12, 26 Apr`."""
    months = (list(some) for _month, some in groupby(days, lambda day: (day.year, day.month)))
    told = "; ".join(map(date_words.of_a_month, months)) or _("no dates left")
    return f"{turn_name(turn)}: {told}"


def numbered(weeks: Collection[int]) -> str:
    text = ngettext("(week %(weeks)s)", "(weeks %(weeks)s)", len(weeks))
    return text % {"weeks": week_ranges(weeks)}


def write(days: Iterable[int], weeks: frozenset[int] | None, term: Term | None) -> str:
    """For editing: what follows those weekdays' times in a schedule."""
    if weeks is None:
        return ""
    periods = [Period(day, 0, 0, weeks) for day in days]
    halves = {parity(period, term) for period in periods}
    if halves in ({ODD}, {EVEN}):
        return " " + (_("(odd weeks)") if halves == {ODD} else _("(even weeks)"))
    if term is None or any(is_outside(period, term) for period in periods):
        return " " + numbered(weeks)
    held = [each for period in periods for each in dates_in(term, period.day, weeks)]
    mondays = runs((each - timedelta(each.weekday()) for each in held), step=7)
    text = ""
    for first, last in mondays:
        within = [each for each in held if first <= each < last + timedelta(weeks=1)]
        ends = dict.fromkeys([min(within), max(within)])
        text += f" ({' - '.join(map(written.typed, ends))})"
    return text
