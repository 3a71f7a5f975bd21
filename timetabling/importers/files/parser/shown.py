"""A cell's value as the text that a spreadsheet shows for it."""

import math
import re
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

# Stands for a formula that was saved without its result.
NO_VALUE = "#FORMULA!"

# What a time of 24:00 comes to, in each of Excel's two calendars.
_SECOND_DAYS = (datetime(1900, 1, 1), datetime(1904, 1, 2))
_LITERAL = r'"[^"]*"|\\.|[-/ ()]'
_FORMAT = re.compile(
    rf"(?P<whole>(?:{_LITERAL}|[0#])*[0#])(?:\.(?P<decimals>0+))?(?:{_LITERAL}|_.)*"
)
_TOKEN = re.compile(r'"([^"]*)"|\\(.)|(.)')


class Merge(NamedTuple):
    """Cells drawn as one. Rows and columns count from 0, and both ends are included."""

    top: int
    left: int
    bottom: int
    right: int


class Worksheet(NamedTuple):
    title: str
    hidden: bool
    rows: list[list[str]]
    merges: list[Merge]


def _clock(length: timedelta) -> str:
    # Times are stored as fractions of a day, so 08:00 may arrive as 07:59:59.999.
    minutes, seconds = divmod(round(length.total_seconds()), 60)
    return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")


def cell_text(value: object) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, float):
        return f"{value:.15g}"
    if isinstance(value, time):
        value = datetime.combine(datetime.min, value)
    if isinstance(value, datetime):
        if value in _SECOND_DAYS:
            return "24:00"
        clock = _clock(value - datetime.combine(value, time.min))
        return clock if value.year <= 1904 else f"{value.date()} {clock}"
    if isinstance(value, date) and datetime.combine(value, time.min) in _SECOND_DAYS:
        return "24:00"
    return _clock(value) if isinstance(value, timedelta) else str(value)


@lru_cache(maxsize=1024)
def _digits_of(number_format: str) -> re.Match[str] | None:
    return _FORMAT.fullmatch(number_format[:100].partition(";")[0])


def adds_digits(number_format: str) -> bool:
    """Whether the format writes numbers as codes are written: `000`, `0.00`, `00"-"00`."""
    match = _digits_of(number_format)
    return match is not None and (len(match["whole"]) > 1 or bool(match["decimals"]))


def number_text(value: float, number_format: str) -> str:
    """The number with its format's zeros and separators. It is never rounded, nor given a unit."""
    match = _digits_of(number_format)
    if match is None or not math.isfinite(value) or value < 0:
        return cell_text(value)
    written = f"{value:.{len(match['decimals'] or '')}f}"
    if abs(float(written) - value) > 1e-9:
        return cell_text(value)
    digits, point, decimals = written.partition(".")
    tokens = _TOKEN.findall(match["whole"])
    places = [at for at, (_quoted, _escaped, bare) in enumerate(tokens) if bare in ("0", "#")]
    parts = ["".join(token) for token in tokens]
    for at in reversed(places):
        taken = digits if at == places[0] else digits[-1:]
        digits = digits.removesuffix(taken)
        parts[at] = taken or parts[at].strip("#")
    return "".join(parts) + point + decimals
