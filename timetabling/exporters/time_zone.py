"""A VTIMEZONE in yearly rules. icalendar's lists dates, which Outlook is reported to misread."""

from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import MAXYEAR, MINYEAR, UTC, datetime, timedelta
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from icalendar import Timezone, TimezoneDaylight, TimezoneStandard

_DAY, _SECOND = timedelta(days=1), timedelta(seconds=1)
_WEEKDAYS = ("MO", "TU", "WE", "TH", "FR", "SA", "SU")
_LAST = -1


class _Clock(NamedTuple):
    offset: timedelta
    saving: timedelta
    name: str


@dataclass
class _Observance:
    """One change of the clocks, in each year from `first` to `last`. Both are in the old time."""

    before: _Clock
    after: _Clock
    first: datetime
    last: datetime
    # Which of the month's Sundays, say, describes every one of them.
    ordinals: set[int] = field(default_factory=set)

    def continues_with(self, onset: datetime) -> bool:
        last = self.last
        return (
            (onset.year, onset.month) == (last.year + 1, last.month)
            and (onset.weekday(), onset.time()) == (last.weekday(), last.time())
            and bool(self.ordinals & _ordinals(onset))
        )

    def component(self, last_year: int) -> TimezoneDaylight | TimezoneStandard:
        is_summer = self.after.saving > self.before.saving
        part = TimezoneDaylight() if is_summer else TimezoneStandard()
        part.add("dtstart", self.first)
        part.add("tzoffsetfrom", self.before.offset)
        part.add("tzoffsetto", self.after.offset)
        part.add("tzname", self.after.name)
        if self.last != self.first:
            day = f"{min(self.ordinals)}{_WEEKDAYS[self.first.weekday()]}"
            rule = {"freq": "yearly", "bymonth": self.first.month, "byday": day}
            if self.last.year < last_year:
                rule["until"] = (self.last - self.before.offset).replace(tzinfo=UTC)
            part.add("rrule", rule)
        return part


@lru_cache(maxsize=32)
def describe(name: str, first_year: int, last_year: int) -> Timezone:
    """Right from the first year to the last. The year before them gives the first its clocks."""
    last_year = min(max(last_year, MINYEAR + 1), MAXYEAR - 1)
    start = datetime(min(max(first_year - 1, MINYEAR + 1), last_year), 1, 1, tzinfo=UTC)
    zone = ZoneInfo(name)
    found = _observances(zone, start, datetime(last_year + 1, 1, 1, tzinfo=UTC))
    if not found or found[0].first.year > start.year:
        clock, onset = _clock(zone, start), start.replace(tzinfo=None)
        found.insert(0, _Observance(clock, clock, onset, onset))
    component = Timezone()
    component.add("tzid", name)
    for observance in found:
        component.add_component(observance.component(last_year))
    return component


def _observances(zone: ZoneInfo, start: datetime, end: datetime) -> list[_Observance]:
    alike: dict[tuple[_Clock, _Clock], list[_Observance]] = defaultdict(list)
    for moment in _changes(zone, start, end):
        before, after = _clock(zone, moment - _SECOND), _clock(zone, moment)
        onset = (moment + before.offset).replace(tzinfo=None)
        earlier = alike[before, after]
        if earlier and earlier[-1].continues_with(onset):
            earlier[-1].last = onset
            earlier[-1].ordinals &= _ordinals(onset)
        else:
            earlier.append(_Observance(before, after, onset, onset, _ordinals(onset)))
    return sorted((each for some in alike.values() for each in some), key=lambda x: x.first)


def _changes(zone: ZoneInfo, start: datetime, end: datetime) -> Iterator[datetime]:
    """The first second of each new time. It is sought in UTC, where no hour is missing."""
    for day in range((end - start).days):
        low = start + day * _DAY
        high, clock = low + _DAY, _clock(zone, low)
        if _clock(zone, high) == clock:
            continue
        while high - low > _SECOND:
            middle = low + (high - low) // _SECOND // 2 * _SECOND
            low, high = (middle, high) if _clock(zone, middle) == clock else (low, middle)
        yield high


def _clock(zone: ZoneInfo, moment: datetime) -> _Clock:
    local, none = moment.astimezone(zone), timedelta()
    return _Clock(local.utcoffset() or none, local.dst() or none, local.tzname() or zone.key)


def _ordinals(day: datetime) -> set[int]:
    is_last = day.day + 7 > monthrange(day.year, day.month)[1]
    return {(day.day + 6) // 7, *([_LAST] if is_last else [])}
