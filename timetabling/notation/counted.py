"""Codes of a day, a start and a count of lessons: `2.0820-2` is Monday, two from 08:20."""

import re

from solver.model.times import DAYS, MIDNIGHT, clock

TOKEN = re.compile(r"(?<![\w.:/])([1-7])\.([01][0-9]|2[0-3])([0-5][0-9])-([1-9])(?![\w.:])")
MINUTES = 50
# The systems that write these codes pause after 10:00, at noon, and after 16:00, 18:00 and 20:10.
_STARTS = (450, 500, 550, 610, 660, 810, 860, 910, 980, 1030, 1110, 1160, 1220, 1270)
_LONGEST_PAUSE = 20


def with_clock_times(plain: str) -> str:
    return TOKEN.sub(_spell, plain)


def _spell(token: re.Match[str]) -> str:
    day, hour, minute, count = map(int, token.groups())
    start = end = hour * 60 + minute
    for _lesson in range(count):
        following = (time for time in _STARTS if 0 <= time - end <= _LONGEST_PAUSE)
        end = (next(following, end) if start in _STARTS else end) + MINUTES
    if end > MIDNIGHT:
        return token[0]
    return f"{DAYS[(day - 2) % 7].lower()} {clock(start)}-{clock(end)}"
