"""Days, clock times and weeks. A day is 0 (Monday) to 6; a time is minutes after midnight."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

from solver.i18n import gettext as _

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
MIDNIGHT = 24 * 60
LAST_WEEK = 106
# Where the afternoon and the night begin. Morning slots run past noon, and afternoon ones past six.
_SHIFTS = (12 * 60 + 30, 18 * 60 + 15)

_CLOCK = re.compile(r"([0-9]{1,2}):([0-5][0-9])")


@lru_cache(MIDNIGHT)
def minutes(text: str) -> int | None:
    """The time that `HH:MM` names, or None when it names none."""
    match = _CLOCK.fullmatch(text)
    if match is None:
        return None
    value = int(match[1]) * 60 + int(match[2])
    return value if value <= MIDNIGHT else None


def clock(time: int) -> str:
    return f"{time // 60:02}:{time % 60:02}"


_DAY_NAMES: tuple[Callable[[], str], ...] = (
    lambda: _("Monday"),
    lambda: _("Tuesday"),
    lambda: _("Wednesday"),
    lambda: _("Thursday"),
    lambda: _("Friday"),
    lambda: _("Saturday"),
    lambda: _("Sunday"),
)


def day_name(day: int) -> str:
    return _DAY_NAMES[day]()


def week_ranges(weeks: Iterable[int]) -> str:
    """Weeks as people write them: `1-4, 7`."""
    runs: list[list[int]] = []
    for week in sorted(weeks):
        if runs and runs[-1][1] == week - 1:
            runs[-1][1] = week
        else:
            runs.append([week, week])
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in runs)


@dataclass(frozen=True, slots=True)
class Period:
    """A half-open stretch of one weekday, in the given weeks (None: every week)."""

    day: int
    start: int
    end: int
    weeks: frozenset[int] | None = None

    @property
    def shift(self) -> int:
        """0 for the morning, 1 for the afternoon and 2 for the night, going by its middle."""
        return sum(self.start + self.end >= 2 * first for first in _SHIFTS)

    def shares_a_week(self, other: "Period") -> bool:
        return self.weeks is None or other.weeks is None or not self.weeks.isdisjoint(other.weeks)

    def overlaps(self, other: "Period") -> bool:
        return (
            self.day == other.day
            and self.start < other.end
            and other.start < self.end
            and self.shares_a_week(other)
        )

    def __str__(self) -> str:
        return _("%(day)s %(start)s to %(end)s") % {
            "day": day_name(self.day),
            "start": clock(self.start),
            "end": clock(self.end),
        }


@dataclass(frozen=True, slots=True)
class Taken(Period):
    """A closure that nobody made: another term or unit has the room then."""
