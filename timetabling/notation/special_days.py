"""Dates on which the weekly plan does not run as usual."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from django.utils.translation import gettext as _

from solver.model.times import MIDNIGHT, clock, day_name

LONGEST_NAME = 200


def every_date(first: date, last: date) -> list[date]:
    """Both ends included."""
    return [first + timedelta(days) for days in range((last - first).days + 1)]


def runs(dates: Iterable[date], step: int = 1) -> list[tuple[date, date]]:
    """The first and last of each run of dates that are `step` days apart."""
    found: list[tuple[date, date]] = []
    for day in sorted(set(dates)):
        if found and (day - found[-1][1]).days == step:
            found[-1] = found[-1][0], day
        else:
            found.append((day, day))
    return found


@dataclass(frozen=True, slots=True, kw_only=True)
class SpecialDay:
    """A holiday of whole days or of some hours, or a date that `follows` another weekday."""

    first: date
    last: date
    name: str = ""
    start: int = 0
    end: int = MIDNIGHT
    follows: int | None = None

    @property
    def dates(self) -> list[date]:
        return every_date(self.first, self.last)

    @property
    def is_whole_holiday(self) -> bool:
        return self.follows is None and self.start == 0 and self.end == MIDNIGHT

    def suspends(self, start: int, end: int) -> bool:
        """A lesson that it cuts short is not held at all."""
        return self.follows is None and self.start < end and start < self.end

    @property
    def effect(self) -> str:
        if self.follows is not None:
            return _("Follows the timetable of %(day)s") % {"day": day_name(self.follows)}
        if self.is_whole_holiday:
            return _("Holiday")
        hours = {"start": clock(self.start), "end": clock(self.end)}
        return _("No lessons from %(start)s to %(end)s") % hours

    def __str__(self) -> str:
        return f"{self.effect}: {self.name}" if self.name else self.effect
