"""Clock times and durations: 08:30, 8h30, 8.30, 0830, 8:30 p.m."""

import re
from contextlib import suppress

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.checks import period_fault
from solver.model.times import MIDNIGHT, Period, clock
from timetabling.notation.cells import fold

_NOON = 12 * 60
_UNIT = r"(?:horas?|hours?|hrs?|hs?)"
_TIME = (
    rf"(?:[0-9]{{3,4}}|[0-9]{{1,2}}\.5(?![0-9])"
    rf"|[0-9]{{1,2}}(?:(?:[:.]|h:?| h )[0-9]{{2}}(?::[0-9]{{2}})?"
    rf"(?:(?:min|m)(?![a-z]{{2}}|[aiu]\b))?)?)"
    rf"(?: {_UNIT}(?![a-z])|{_UNIT})?(?: ?[ap]\.? ?m\b\.?|[ap](?![a-z0-9]))?"
)
_PARTS = re.compile(r"([0-9]{1,2}?)(?:(?:[:.]|h:?| h )?([0-9]{2})(?::([0-9]{2}))?)?(?![0-9:])")
_MERIDIEM = re.compile(r"(?<![a-z])([ap])(?:\.? ?m\.?)?$")
RANGE = re.compile(
    rf"(?<![0-9])({_TIME}) ?(?:--?|~|(?:as|ate as|ate|a las|a|to|until|hasta)(?![a-z])) ?({_TIME})"
    r"(?![0-9:]|-[0-5][05](?![0-9:.h]))"
)
CLOCK = r"(?<![0-9:.])[0-9]{1,2}(?::[0-9]{2}(?::00)?|h(?:[0-9]{2})?)(?![0-9:])"
_SIDE_BY_SIDE = re.compile(rf"({CLOCK}(?: ?[ap]m)?)(?: ?[/_] ?| )({CLOCK})")
_START = re.compile(rf"(?<![0-9:./])(?=[0-9]{{1,2}}(?::| ?h| ?[ap]m)){_TIME}")
_DURATION = re.compile(
    rf"(?P<hours>[0-9]{{1,2}})(?::|(?: ?{_UNIT} ?))(?P<extra>[0-5][0-9])(?::00| ?min| ?m)?"
    rf"|(?P<number>[0-9]{{1,4}}(?:[.,][0-9]{{1,4}})?) ?(?:(?P<h>{_UNIT})|(?P<m>min[a-z]*|m))?"
)


def _time(text: str) -> tuple[int, str]:
    """The minutes on the dial, and `a`, `p` or nothing."""
    halved = re.sub(r"\.5(?![0-9])", ":30", text)
    match = _PARTS.match(halved) if re.fullmatch(_TIME, text) else None
    meridiem = found[1] if (found := _MERIDIEM.search(text)) else ""
    if match:
        hour, minute, second = (int(part or 0) for part in match.groups())
        time = hour * 60 + minute
        if minute < 60 and not second and time <= MIDNIGHT and not (meridiem == "a" and hour > 12):
            return time, meridiem
    cause = _("“%(text)s” is not a time such as 08:30, 8h30 or 2:30 PM")
    raise InputError("", cause % {"text": text[:40]})


def _on_24_hours(time: int, meridiem: str) -> int:
    return time % _NOON + _NOON * (meridiem == "p") if meridiem else time


def read_time(text: str) -> int:
    return _on_24_hours(*_time(fold(text)))


def read_range(start_text: str, end_text: str) -> tuple[int, int]:
    """A start and an end. One AM or PM serves both, as in `1:00-2:30 PM`."""
    (start, first), (end, second) = _time(fold(start_text)), _time(fold(end_text))
    start, end = _on_24_hours(start, first), _on_24_hours(end, second) or MIDNIGHT
    if second and not first and start + _NOON < end:
        start += _NOON
    if first and not second and end <= start and end < _NOON:
        end += _NOON
    return checked(start, end)


def with_dashes(plain: str) -> str:
    """`08:00 09:40` and `08:10 / 09:50` as ranges, in a folded text that has none."""
    return plain if RANGE.search(plain) else _SIDE_BY_SIDE.sub(r"\1-\2", plain)


def starts_of(text: str) -> list[int]:
    """The times of a text that has no range, such as `Mon 08:00, Wed 10:00`."""
    plain = with_dashes(fold(text))
    with suppress(InputError):
        return [] if RANGE.search(plain) else list(map(read_time, _START.findall(plain)))
    return []


def with_ends(text: str, length: int) -> str:
    """Each of its `starts_of` as a range."""
    starts = iter(starts_of(text))

    def ranged(_match: re.Match[str]) -> str:
        start = next(starts)
        return f"{clock(start)}-{clock(start + length)}"

    return _START.sub(ranged, fold(text)) if starts_of(text) else text


def checked(start: int, end: int) -> tuple[int, int]:
    if cause := period_fault(Period(0, start, end)):
        raise InputError("", cause)
    return start, end


def read_duration(text: str, *, bare_unit: int) -> int:
    """Minutes. A number with no unit counts `bare_unit` minutes each."""
    if match := _DURATION.fullmatch(fold(text)):
        if match["hours"]:
            return int(match["hours"]) * 60 + int(match["extra"])
        unit = 60 if match["h"] else 1 if match["m"] else bare_unit
        # As hours, 1.30 and 1.50 are as likely a clock's minutes as decimals.
        if unit == 60 and re.search(r"[.,](?!00|25)[0-5][05]$", match["number"]):
            raise InputError("", _("its decimals could be minutes; write 1h30 or 1.5"))
        length = round(float(match["number"].replace(",", ".")) * unit, 6)
        if length.is_integer():
            return int(length)
    raise InputError("", _("expected a duration such as 1h40, 1:40 or 100 min"))
