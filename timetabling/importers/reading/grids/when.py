"""Labels that say when: days, clock times, slot codes, numbered periods and shifts."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple, Self

from solver import InputError
from solver.model.times import MIDNIGHT
from timetabling.notation.cells import DATE, fold
from timetabling.notation.clocks import RANGE, read_range, read_time
from timetabling.notation.days import Conventions, read_days

_HOUR = 60
_NOON = 12 * _HOUR
_DAWN = 6 * _HOUR
_LONGEST = 70
_CLOCK = r"[0-9]{1,2}(?:[:h][0-9]{2}(?:min)?(?: ?(?:hrs?|hs?)\b)?| ?(?:hrs?|hs?)\b)"
_START = re.compile(
    rf"(?<![\w:])(?:{_CLOCK}(?: ?[ap]\.? ?m\b\.?)?|[0-9]{{1,2}} ?[ap]\.? ?m\b\.?)(?![\w:])"
)
_STACKED = re.compile(rf"(?<![\w:])({_CLOCK})(?: | ?/ ?)(?={_CLOCK})")
# In `1 - 07:00 - 07:50`, the range is the last two.
_NUMBERED = re.compile(rf"^[0-9]{{1,2}}[oa]?[-.) (]+(?={_CLOCK} ?(?:-|as?) ?[0-9])")
_CODE = re.compile(r"(?<![\w:-])([1-7]*)([mtvn])([1-7]+)(?![\w:])")
_SHIFT = re.compile(
    r"\b(?:manha|matutino|manana|tarde|vespertino|noite|noturno|noche|nocturno"
    r"|morning|afternoon|evening|night)\b"
)
_PERIOD_WORD = "(?:tempo|horario|hora|bloque|modulo|period|slot)"
_PERIOD = re.compile(
    rf"([0-9]{{1,2}})\.?(?:[oa]|ro|ra|er|do|da|to|ta|st|nd|rd|th)\.? ?(?:aula|{_PERIOD_WORD})"
    rf"|{_PERIOD_WORD} ?([0-9]{{1,2}})"
)
_NUMBER = re.compile(r"([0-9]{1,2}(?:\.[0-9]{2})?|[a-z])\.?[oa]?")
_DATE = re.compile(rf"{DATE}|\b[0-9]{{1,2}}/[0-9]{{1,2}}\b")
_GLUE = re.compile(r"[()\[\]|,:;.']|\b(?:turno|das|de|dia)\b|(?<!\w)-|-(?!\w)")
_DAY_WORD = re.compile(r"\b(?:[a-z]{5,}(?:[- ]feira)?|[2-6]a[- ]?feira)\b")
_NAMES_ONLY = Conventions(initials="")
_INITIALS = ("lmxjvsd", "lmmjvsd", "stqqssd", "mtwrfsu", "mtwtfss")


class When(NamedTuple):
    days: tuple[int, ...] = ()
    start: int | None = None
    end: int | None = None
    # SIGAA slots without their day: `M12`.
    code: str = ""
    period: str = ""
    shift: str = ""

    @property
    def has_hour(self) -> bool:
        return self.start is not None or bool(self.code or self.period)

    @property
    def has_time(self) -> bool:
        return self.has_hour or bool(self.shift)

    def over(self, other: Self) -> Self:
        """With what it leaves unsaid taken from a label that is further away."""
        timed = self if self.start is not None else other
        return self._replace(
            days=self.days or other.days,
            start=timed.start,
            end=timed.end,
            code=self.code or other.code,
            period=self.period or other.period,
            shift=self.shift or other.shift,
        )


def _days(text: str) -> tuple[int, ...]:
    with suppress(InputError):
        return read_days(text, _NAMES_ONLY)
    return ()


def clock_range(match: re.Match[str]) -> tuple[int, int] | None:
    """Bare digits must look like hours of teaching, since `101-102` and `1-2` name other things."""
    try:
        start, end = read_range(match[1], match[2])
    except InputError:
        try:
            # 12:00-1:00
            start, end = read_range(match[1], f"{match[2]} pm")
        except InputError:
            return None
    if re.search(r"[:h]|[ap]\.? ?m", match[0]):
        return start, end
    alone = not match.string[: match.start()][-1:].isalpha()
    return (start, end) if alone and start >= _DAWN and 30 <= end - start <= 6 * _HOUR else None


def _mended(plain: str) -> str:
    """Without the slips of `13: 00` and `9:45 - 11-35`, or seconds that a format hides."""
    plain = re.sub(r"(?<=[0-9]) ?: ?(?=[0-9]{2}\b)", ":", plain)
    plain = re.sub(r"(:[0-9]{2} ?- ?[0-9]{1,2})[-;]([0-5][0-9])$", r"\1:\2", plain)
    return re.sub(r"(?<=[0-9]:[0-9]{2}):[0-9]{2}\b", "", plain)


@lru_cache(maxsize=8192)
def read_when(text: str) -> When | None:
    """None unless all of the text says when."""
    if not text or len(text) > _LONGEST:
        return None
    plain = _mended(fold(text))
    if days := _days(_DATE.sub(" ", plain)):
        return When(days)
    when = When()
    rest = _STACKED.sub(r"\1-", _DATE.sub(" ", plain))
    if match := _PERIOD.search(rest):
        when = when._replace(period=match[1] or match[2])
        rest = rest.replace(match[0], " ", 1)
    rest = _NUMBERED.sub("", rest)
    if (match := RANGE.search(rest)) and (times := clock_range(match)):
        when = when._replace(start=times[0], end=times[1])
        rest = rest.replace(match[0], " ", 1)
    elif match := _START.search(rest):
        with suppress(InputError):
            when = when._replace(start=read_time(match[0]))
            rest = rest.replace(match[0], " ", 1)
    if match := _CODE.search(rest):
        days = tuple((int(digit) - 2) % 7 for digit in match[1])
        when = when._replace(days=days, code=(match[2] + match[3]).upper())
        rest = rest.replace(match[0], " ", 1)
    if match := _SHIFT.search(rest):
        when = when._replace(shift=match[0])
        rest = rest.replace(match[0], " ", 1)
    if not (rest := _GLUE.sub(" ", rest).strip()):
        return when if when.has_time else None
    if days := _days(rest):
        return when._replace(days=days)
    return when if when.end and _NUMBER.fullmatch(rest) else None


def read_period(text: str) -> When | None:
    """A bare `1`, `2ª` or `A`, in a place where only a period can stand."""
    match = _NUMBER.fullmatch(fold(text))
    return When(period=match[1]) if match else None


def mentioned(title: str) -> When:
    """The one day, and the one shift, that a longer title names."""
    plain = fold(title)
    days = {found for word in _DAY_WORD.findall(plain) if (found := _days(word))}
    shifts = set(_SHIFT.findall(plain))
    return When(
        days.pop() if len(days) == 1 else (), shift=shifts.pop() if len(shifts) == 1 else ""
    )


def is_date(text: str) -> bool:
    return _DATE.fullmatch(fold(text)) is not None


def initials(cells: Sequence[str]) -> dict[int, When]:
    """By column, the days of a row such as `L M X J V`. One letter alone could be anything."""
    letters = {at: fold(cell) for at, cell in enumerate(cells) if len(cell) == 1}
    word = "".join(letters.values())
    if len(word) < 5 or not any(week.startswith(word) for week in _INITIALS):
        return {}
    return {at: When((day,)) for day, at in enumerate(letters)}


def along_axis(labels: Sequence[When]) -> list[When]:
    """What each label of an axis means beside the others."""
    return _with_ends(_past_noon(_as_hours(labels)))


def _as_hours(labels: Sequence[When]) -> Sequence[When]:
    """Periods are counted from 1, so `8, 9, 10` are hours."""
    numbers = {label.period for label in labels if label.period and label.start is None}
    with suppress(InputError):
        starts = {number: read_time(number) for number in numbers}
        if starts and min(starts.values()) >= _DAWN:
            return [
                label._replace(start=starts.get(label.period, label.start), period="")
                for label in labels
            ]
    return labels


def _past_noon(labels: Sequence[When]) -> list[When]:
    """On a twelve-hour dial, 1:00 comes after 12:00."""
    found = []
    first = next((label.start for label in labels if label.start is not None), None)
    afternoon = False
    for label in labels:
        if label.start is not None:
            early = _HOUR <= label.start < _DAWN
            afternoon = early or (afternoon and label.start < _NOON and label.start != first)
            if afternoon and (label.end or 0) <= _NOON:
                end = label.end and label.end + _NOON
                label = label._replace(start=label.start + _NOON, end=end)
        found.append(label)
    return found


def _with_ends(labels: list[When]) -> list[When]:
    """A slot with only a start lasts until the next, or the usual time before a long break."""
    starts = sorted({label.start for label in labels if label.start is not None})
    steps = {start: following - start for start, following in pairwise(starts)}
    usual = median_low(steps.values()) if steps else _HOUR
    found = []
    for label in labels:
        if label.start is not None and label.end is None:
            step = steps.get(label.start, usual)
            length = step if step * 2 <= usual * 3 else usual
            label = label._replace(end=min(label.start + length, MIDNIGHT))
        found.append(label)
    return found
