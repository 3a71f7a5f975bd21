"""Which rooms are free for some dates and hours, and when one would be."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver import InputError
from solver.model import rules
from timetabling.models import Room, Unit
from timetabling.notation.cells import by_name, fold
from timetabling.notation.dates import MOST_DATES, too_many
from timetabling.services.availability.room_rights import When
from timetabling.services.catalog import rooms
from timetabling.services.dates.change_checks import check_hours
from timetabling.services.publishing.vacancies import Obstacle, Vacancies

# Other times are looked for in these hours, by this step, and up to this many days away.
_OPENS, _CLOSES, _STEP = 7 * 60, 23 * 60, 5
_DAYS_AWAY = 3
_LONGEST_SERIES = timedelta(days=2 * 366)
_YEARS = range(1901, 3000)


@dataclass(frozen=True, kw_only=True)
class Need:
    """The same hours on each date. Building one raises `InputError` if it makes no sense."""

    dates: frozenset[date]
    start: int
    end: int
    seats: int = 0
    needs: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        if not self.dates:
            raise InputError("dates", _("Give at least one date."))
        if len(self.dates) > MOST_DATES:
            raise too_many()
        first, last = min(self.dates), max(self.dates)
        if last - first > _LONGEST_SERIES or first.year not in _YEARS or last.year not in _YEARS:
            raise InputError("dates", _("Check the years: a series lasts two years at most."))
        check_hours(self.start, self.end)

    @cached_property
    def times(self) -> list[When]:
        return [When(day, self.start, self.end) for day in sorted(self.dates)]

    def suits(self, room: Room) -> bool:
        """Needs are typed, so case and accents do not count."""
        asked = frozenset(map(fold, self.needs))
        offered = frozenset(map(fold, room.features))
        seated = rules.Capacity().allows(self.seats, room.capacity)
        return seated and rules.Needs().allows(asked, offered)


class Availability(NamedTuple):
    """`taken` has what is in the way on each date on which the room is not free."""

    room: Room
    taken: dict[date, list[Obstacle]]


class OtherTime(NamedTuple):
    need: Need
    room: Room


def taken_dates(vacancies: Vacancies, room: int, need: Need) -> dict[date, list[Obstacle]]:
    found = ((when.date, vacancies.obstacles(room, when)) for when in need.times)
    return {day: obstacles for day, obstacles in found if obstacles}


class Search:
    """The unit's rooms and those lent to it. Every list has the best fit first."""

    def __init__(self, unit: Unit, need: Need) -> None:
        self.unit = unit
        self.need = need
        self.suiting = sorted(filter(need.suits, rooms.usable(unit)), key=self._fit)
        self._vacancies = self._on(need.dates)

    def _fit(self, room: Room) -> tuple[int, bool, int, int, tuple[str, str]]:
        """The fewest empty seats; then a room of one's own, and one that is less of a loss."""
        borrowed = room.unit_id != self.unit.pk
        return room.capacity, borrowed, room.cost, len(room.features), by_name(room)

    def _on(self, dates: Iterable[date]) -> Vacancies:
        return Vacancies(self.unit, (room.pk for room in self.suiting), dates)

    def _free(self, vacancies: Vacancies, need: Need) -> Iterator[Room]:
        for room in self.suiting:
            if all(vacancies.is_free(room.pk, when) for when in need.times):
                yield room

    def free(self) -> list[Room]:
        return list(self._free(self._vacancies, self.need))

    def taken(self) -> list[Availability]:
        """The rooms that suit and are not free on every date, those that lack fewest first."""
        every = (
            Availability(room, taken_dates(self._vacancies, room.pk, self.need))
            for room in self.suiting
        )
        return sorted((each for each in every if each.taken), key=lambda each: len(each.taken))

    def other_hours(self) -> list[OtherTime]:
        """On the same dates, the nearest earlier time with a free room, and the nearest later."""
        need = self.need
        earlier = range(-_STEP, min(_OPENS, need.start) - need.start - 1, -_STEP)
        later = range(_STEP, max(_CLOSES, need.end) - need.end + 1, _STEP)
        return [
            found
            for shifts in (earlier, later)
            for found in self._first(
                self._vacancies,
                (replace(need, start=need.start + by, end=need.end + by) for by in shifts),
            )
        ]

    def other_dates(self, possible: Iterable[date]) -> list[OtherTime]:
        """For one date: the nearest of `possible` on either side with a room at those hours."""
        if len(self.need.dates) > 1:
            return []
        [asked] = self.need.dates
        near = sorted(possible, key=lambda day: abs(day - asked))
        vacancies = self._on(near)
        sides = [day for day in near if day < asked], [day for day in near if day > asked]
        return [
            found
            for side in sides
            for found in self._first(
                vacancies, (replace(self.need, dates=frozenset([day])) for day in side)
            )
        ]

    def dates_around(self) -> list[date]:
        asked = min(self.need.dates)
        return [asked + timedelta(days) for days in range(-_DAYS_AWAY, _DAYS_AWAY + 1) if days]

    def _first(self, vacancies: Vacancies, needs: Iterable[Need]) -> list[OtherTime]:
        for need in needs:
            for room in self._free(vacancies, need):
                return [OtherTime(need, room)]
        return []
