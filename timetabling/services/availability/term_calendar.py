"""A term's calendar: what each date is, and the dates on which a weekly meeting is held."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cached_property
from zoneinfo import ZoneInfo

from django.utils import timezone

from solver.model.problem import Term as Dates
from solver.model.times import Period
from timetabling import models
from timetabling.notation.special_days import SpecialDay, every_date


@dataclass(frozen=True, slots=True, kw_only=True)
class CalendarDay:
    date: date
    in_term: bool
    week: int
    # The weekday whose timetable runs, which is the date's own unless it follows another.
    weekday: int
    special: tuple[SpecialDay, ...]

    @property
    def off(self) -> bool:
        """The whole day is a holiday."""
        return any(each.is_whole_holiday for each in self.special)

    def holds(self, meeting: Period) -> bool:
        return (
            self.in_term
            and meeting.day == self.weekday
            and (meeting.weeks is None or self.week in meeting.weeks)
            and not any(each.suspends(meeting.start, meeting.end) for each in self.special)
        )

    def notes(self) -> list[str]:
        """What to tell people about the date. Empty on an ordinary one."""
        told = [each for each in self.special if each.is_whole_holiday] or self.special
        return list(dict.fromkeys(map(str, told)))


@dataclass(frozen=True)
class Calendar:
    """`dates.holidays` are days off too, whether or not one of `special` names them."""

    dates: Dates
    special: tuple[SpecialDay, ...] = ()

    def day(self, day: date) -> CalendarDay:
        special = tuple(self._special_on.get(day, ()))
        followed = (each.follows for each in special if each.follows is not None)
        return CalendarDay(
            date=day,
            in_term=self.dates.start <= day <= self.dates.end,
            week=self.dates.week_of(day),
            weekday=next(followed, day.weekday()),
            special=special,
        )

    def dates_held(self, meeting: Period) -> list[date]:
        """In order. A date that follows the meeting's weekday is among them."""
        return [day.date for day in self._by_weekday.get(meeting.day, ()) if day.holds(meeting)]

    @cached_property
    def _special_on(self) -> dict[date, list[SpecialDay]]:
        found = defaultdict(list)
        for each in self.special:
            for day in each.dates:
                found[day].append(each)
        for day in self.dates.holidays:
            if not any(each.is_whole_holiday for each in found[day]):
                found[day].append(SpecialDay(first=day, last=day))
        return found

    @cached_property
    def _by_weekday(self) -> dict[int, list[CalendarDay]]:
        found = defaultdict(list)
        for day in map(self.day, every_date(self.dates.start, self.dates.end)):
            found[day.weekday].append(day)
        return found


def of(term: models.Term, dates: Dates | None = None) -> Calendar | None:
    """The term's calendar, or None if it has no dates.

    Given a release's `dates`, it has that release's weeks and the holidays that the term has now.
    """
    if term.start is None or term.end is None:
        return Calendar(dates) if dates else None
    special = tuple(map(plain, term.special_days.all()))
    holidays = {date.fromisoformat(day) for day in term.holidays}
    holidays.update(day for each in special if each.is_whole_holiday for day in each.dates)
    if dates is None:
        dates = Dates(start=term.start, end=term.end, timezone=term.timezone or None)
    # The term no longer speaks for dates that it has left.
    holidays.update(day for day in dates.holidays if not term.start <= day <= term.end)
    return Calendar(replace(dates, holidays=tuple(sorted(holidays))), special)


def now(term: models.Term) -> datetime:
    """Where the term is held."""
    return timezone.localtime(timezone=ZoneInfo(term.timezone or "UTC"))


def today(term: models.Term) -> date:
    return now(term).date()


def today_or_start(term: models.Term) -> date:
    """Until the term begins, its first day stands for today."""
    return max(today(term), term.start or date.min)


def date_at(term: models.Term, moment: datetime) -> date:
    return moment.astimezone(now(term).tzinfo).date()


def is_over(term: models.Term) -> bool:
    return term.end is not None and term.end < today(term)


def plain(row: models.SpecialDay) -> SpecialDay:
    return SpecialDay(
        name=row.name,
        first=row.first,
        last=row.last,
        start=row.start,
        end=row.end,
        follows=row.follows,
    )
