"""A class's times in one text: `24M12`, `Mon/Wed 08:50-10:40 (weeks 1-8)`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _

from solver import InputError
from solver.model.problem import Term
from solver.model.times import Period, clock
from timetabling.notation import counted, sigaa
from timetabling.notation.cells import DATE, fold, read_date, read_weeks
from timetabling.notation.clocks import RANGE, read_range, with_dashes
from timetabling.notation.dates import SHORT_DATE, with_years
from timetabling.notation.days import Conventions, read_days
from timetabling.notation.frequency import read_frequency
from timetabling.notation.presets import NamedSlot
from timetabling.notation.spans import Dates, Span, Weeks, date_range, in_term, merged
from timetabling.notation.weeks import write as write_weeks

LONGEST = 20_000

_LIMIT = re.compile(
    r"[(\[](?:weeks?|semanas?|sem\.?):? ?(?P<weeks>[^()\[\]]{1,600})[)\]]"
    r"|[(\[](?P<half>odd|even|impares|pares)(?: weeks)?[)\]]"
    rf"|\(?(?P<first>{DATE})(?: ?(?:-|a|ate|to|al) ?(?P<last>{DATE}))?\)?"
)
_YEARLESS = re.compile(rf"\( ?{SHORT_DATE}")
_GLUE = re.compile(r"(?:[\s,;/|+&().:\[\]'\"-]|\b(?:e|y|and|das|de|from|at)\b)*")
_CODE_LIKE = re.compile(r"[0-9]+[a-gi-z]+[0-9]+\b|[mtvn][0-9]+\b")
_Limits = list[tuple[Weeks, Dates | None]]


def read_schedule(
    text: str, named_slots: Sequence[NamedSlot], term: Term | None = None
) -> tuple[Period, ...]:
    """The meetings that the text states, in order; none for an empty text."""
    if not text.strip():
        return ()
    if term is None and _YEARLESS.search(text):
        cause = _("these dates need the term's first and last day; give those in its settings")
        raise InputError("", cause)
    text = with_years(text, term) if term else text
    return merged(in_term(read_spans(text, named_slots, Conventions()), term))


def read_spans(text: str, slots: Sequence[NamedSlot], conventions: Conventions) -> list[Span]:
    if len(text) > LONGEST:
        raise InputError("", _("it is longer than %(most)d characters") % {"most": LONGEST})
    plain = counted.with_clock_times(fold(text.replace("\n", " ; ")))
    tokens: dict[tuple[Weeks, Dates | None], list[str]] = defaultdict(list)
    spans: list[Span] = []
    for times, limits in _groups(plain, conventions):
        if sigaa.TOKEN.search(times):
            for limit in limits:
                tokens[limit] += _tokens(times, conventions)
        elif tokens and limits == [(None, None)]:
            _check_prose(times, [token for some in tokens.values() for token in some], conventions)
        else:
            found = _days_and_times(times, conventions)
            spans += [Span(*time, *limit) for time in found for limit in limits]
    for limit, some in tokens.items():
        spans += [Span(*time, *limit) for time in sigaa.read_tokens(some, slots)]
    if not spans:
        raise _not_a_schedule()
    return spans


def _not_a_schedule() -> InputError:
    return InputError("", _("expected days and times such as 24M12 or Mon/Wed 08:50-10:40"))


def _groups(plain: str, conventions: Conventions) -> Iterator[tuple[str, _Limits]]:
    """Each stretch of times, with the weeks or dates that follow it."""
    groups: list[tuple[str, _Limits]] = []
    position = 0
    for match in _LIMIT.finditer(plain):
        before, position = plain[position : match.start()], match.end()
        if not _GLUE.fullmatch(before):
            groups.append((before, []))
        if not groups or match[0].startswith("(") != match[0].endswith(")"):
            raise _not_a_schedule()
        if weeks := match["weeks"] or match["half"]:
            groups[-1][1].append((read_frequency(weeks, None) or read_weeks(weeks), None))
        else:
            first, last = (
                read_date(text, day_first=conventions.day_first)
                for text in (match["first"], match["last"] or match["first"])
            )
            groups[-1][1].append((None, date_range(first, last)))
    if not _GLUE.fullmatch(plain[position:]):
        groups.append((plain[position:], []))
    for times, limits in groups:
        # A semicolon ends a group, so the limits after it do not reach back over it.
        earlier, _semicolon, last_part = times.rstrip("; ").rpartition(";")
        if limits and (sigaa.TOKEN.search(earlier) or RANGE.search(earlier)):
            yield earlier, [(None, None)]
            times = last_part
        yield times, limits or [(None, None)]


def _tokens(text: str, conventions: Conventions) -> list[str]:
    matches = list(sigaa.TOKEN.finditer(text))
    head, prose = text[: matches[-1].end()], text[matches[-1].end() :]
    if not _GLUE.fullmatch(sigaa.TOKEN.sub(" ", head)):
        raise _not_a_schedule()
    tokens = [match[0] for match in matches]
    _check_prose(prose, tokens, conventions)
    return tokens


def _check_prose(prose: str, tokens: list[str], conventions: Conventions) -> None:
    """Words after a code are dropped, so they must not hold a time that the code lacks."""
    extra = re.match(r"\W*[0-9]+(?![0-9]*[:hao])|\W*(?:weeks?|semanas?) [0-9]", prose)
    extra = extra or _CODE_LIKE.match(prose.lstrip(" ,;/"))
    days: set[int] = set()
    with suppress(InputError):
        days = {day for day, _start, _end in _days_and_times(prose, conventions)}
    coded = {(int(digit) - 2) % 7 for token in tokens for digit in re.split("[mtvn]", token)[0]}
    if extra or days - coded:
        cause = _("“%(text)s” follows the code, and is neither a code nor a plain remark")
        raise InputError("", cause % {"text": prose.strip(" ,;")[:40]})


def _days_and_times(text: str, conventions: Conventions) -> list[tuple[int, int, int]]:
    text = with_dashes(text)
    # Folded, the ordinal of "4ª 8h" would read as the range "4 a 8h".
    pieces = RANGE.split(re.sub(r"(?<![\w:.])([2-6])\.?[ao]\b(?: ?f\b)?", r"\1f", text))
    gaps = [re.sub(r"\b(?:das|at)\b", " ", gap) for gap in pieces[::3]]
    ranges = [read_range(*pair) for pair in zip(pieces[1::3], pieces[2::3], strict=True)]
    if not ranges:
        raise _not_a_schedule()
    days_follow = bool(_GLUE.fullmatch(gaps[0]))
    if days_follow:
        gaps.reverse()
        ranges.reverse()
    if not _GLUE.fullmatch(gaps.pop()):
        raise _not_a_schedule()
    groups: list[tuple[tuple[int, ...], list[tuple[int, int]]]] = []
    for gap, time in zip(gaps, ranges, strict=True):
        if not groups or not _GLUE.fullmatch(gap):
            groups.append((read_days(gap, conventions), []))
        groups[-1][1].append(time)
    step = -1 if days_follow else 1
    if not conventions.side_by_side:
        return [(day, *time) for days, times in groups for day in days for time in times[::step]]
    return [found for days, times in groups for found in paired(days, times[::step])]


def paired(days: Sequence[int], times: Sequence[tuple[int, int]]) -> list[tuple[int, int, int]]:
    """One time for every day, every time on one day, or two lists side by side."""
    if len(days) == 1 or len(times) == 1:
        return [(day, *time) for day in days for time in times]
    if len(days) != len(times):
        cause = _("the numbers of days (%(days)d) and of times (%(times)d) differ")
        raise InputError("", cause % {"days": len(days), "times": len(times)})
    return [(day, *time) for day, time in zip(days, times, strict=True)]


def write_schedule(
    periods: Iterable[Period], named_slots: Sequence[NamedSlot], term: Term | None = None
) -> str:
    """A text that `read_schedule` reads as these periods, once touching ones are joined.

    Given the `term`, it has dates for weeks, and leaves out the weeks that are outside it.
    """
    meetings = merged(Period(p.day, p.start, p.end, p.weeks) for p in periods)
    groups: dict[Weeks, dict[tuple[int, int], list[int]]] = {}
    for period in meetings:
        times = groups.setdefault(period.weeks, {})
        times.setdefault((period.start, period.end), []).append(period.day)
    limits = {
        weeks: write_weeks({day for days in times.values() for day in days}, weeks, term)
        for weeks, times in groups.items()
    }
    coded = "; ".join(
        " ".join(sigaa.write_tokens(days, *time, named_slots) for time, days in times.items())
        + limits[weeks]
        for weeks, times in groups.items()
    )
    spelt = "; ".join(
        "/".join(str(WEEKDAYS_ABBR[day]) for day in days)
        + f" {clock(start)}-{clock(end)}{write_weeks(days, weeks, term)}"
        for weeks, times in groups.items()
        for (start, end), days in times.items()
    )
    with suppress(InputError):
        meant = read_schedule(spelt, named_slots, term) if term and any(groups) else meetings
        if read_schedule(coded, named_slots, term) == meant:
            return coded
    return spelt
