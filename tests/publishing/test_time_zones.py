"""A calendar's VTIMEZONE, expanded by dateutil's rules and held to the time zone database."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
import vobject
from dateutil.rrule import rrulestr

from timetabling.exporters import time_zone


def observances(name, first, last):
    text = time_zone.describe(name, first, last).to_ical().decode()
    return list(vobject.readOne(text, transform=False).components())


def offset(line):
    return datetime.strptime(line.value, "%z").utcoffset()


def onsets(observance, until):
    """RFC 5545, 3.6.5: an onset is in the local time that is being left."""
    left = observance.tzoffsetfrom.value
    start = datetime.strptime(observance.dtstart.value + left, "%Y%m%dT%H%M%S%z")
    if "rrule" not in observance.contents:
        return [start]
    found = rrulestr(observance.rrule.value, dtstart=start).between(start, until, inc=True)
    assert found[0] == start
    return found


@pytest.mark.parametrize(
    ("name", "year"),
    [
        ("Europe/Lisbon", 2027),
        ("America/New_York", 2027),
        ("America/Santiago", 2024),  # The first Sunday after the 1st, at midnight.
        ("Europe/Dublin", 2027),  # Its summer is its standard time.
        ("Australia/Lord_Howe", 2027),  # By half an hour.
        ("Africa/Casablanca", 2024),  # By the moon.
        ("Africa/Cairo", 2023),  # Began again that year.
        ("America/Sao_Paulo", 2018),  # Ended the next.
        ("Asia/Almaty", 2024),  # Moved for good.
        ("America/Bahia", 2027),
        ("UTC", 2027),
    ],
)
def test_every_change_of_the_clocks_is_at_its_second(name, year):
    start, end = datetime(year, 1, 1, tzinfo=UTC), datetime(year + 2, 12, 31, tzinfo=UTC)
    changes = sorted(
        (onset.astimezone(UTC), offset(each.tzoffsetto))
        for each in observances(name, year, year + 2)
        for onset in onsets(each, end)
    )
    moments = [start + timedelta(day) for day in range((end - start).days)]
    moments += [at - timedelta(seconds=s) for at, _ in changes if at > start for s in (0, 1)]
    for moment in moments:
        written = max(change for change in changes if change[0] <= moment)[1]
        assert written == moment.astimezone(ZoneInfo(name)).utcoffset(), moment


@pytest.mark.parametrize(
    ("name", "spring", "autumn"),
    [
        ("Europe/Lisbon", ("010000", "-1SU", 3), ("020000", "-1SU", 10)),
        ("Europe/Dublin", ("010000", "-1SU", 3), ("020000", "-1SU", 10)),
        ("America/New_York", ("020000", "2SU", 3), ("020000", "1SU", 11)),
    ],
)
def test_a_regular_zone_is_two_yearly_rules_which_is_what_outlook_reads(name, spring, autumn):
    found = [(x.name, x.dtstart.value[9:], x.rrule.value) for x in observances(name, 2027, 2027)]
    assert found == [
        (kind, time, f"FREQ=YEARLY;BYDAY={day};BYMONTH={month}")
        for kind, (time, day, month) in (("DAYLIGHT", spring), ("STANDARD", autumn))
    ]


@pytest.mark.parametrize("year", [1, 9999])
def test_the_first_and_last_years_have_a_zone(year):
    assert observances("America/New_York", year, year)
