"""Calendars are expanded by recurring-ical-events and vobject, and their zones read by dateutil."""

import io
from collections import defaultdict
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import icalendar
import pytest
import recurring_ical_events
import vobject
from dateutil.tz import tzical

from solver import InputError
from solver.model.times import DAYS
from tests.fixtures import meeting
from tests.publishing.terms import DATES, LAB, ROOMLESS, awkward, held_lessons, klass
from timetabling.exporters import export
from timetabling.services.publishing import editions


def occurrences(content):
    """Each class's (start, end, room), in order."""
    found = defaultdict(list)
    for event in recurring_ical_events.of(icalendar.Calendar.from_ical(content)).all():
        found[event["summary"].split(" · ")[0]].append((event.start, event.end, event["location"]))
    return found


def uids(content):
    events = icalendar.Calendar.from_ical(content).events
    return {event["summary"].split(" · ")[0]: event["uid"] for event in events}


@pytest.fixture
def content(publish):
    return export(editions.released(publish()), "ics").content


def test_every_lesson_is_there_at_its_local_time(content):
    weekly = {
        (name, room, DAYS[start.weekday()], f"{start:%H:%M}", f"{end:%H:%M}")
        for name, found in occurrences(content).items()
        for start, end, room in found
    }
    roomless = [(name, "No room yet", "Tue", "08:00", "10:00") for name in ROOMLESS]
    assert sorted(weekly) == sorted(held_lessons() + roomless)


def test_a_second_reader_finds_the_same_instants(content):
    """vobject shares no code with the writer, and takes the zone from the file."""
    text = content.decode().replace("America/New_York", "Only/Here")
    found = {
        event.summary.value.split(" · ")[0]: [
            (start.astimezone(UTC), event.location.value)
            for start in event.getrruleset(addRDate=True) or [event.dtstart.value]
        ]
        for event in vobject.readOne(text).vevent_list
    }
    assert found == {
        name: [(start.astimezone(UTC), room) for start, _end, room in dates]
        for name, dates in occurrences(content).items()
    }


def test_the_dates_are_the_terms_without_holidays_and_off_weeks(content):
    days = {
        name: " ".join(f"{start:%d/%m}" for start, _end, _room in found)
        for name, found in occurrences(content).items()
    }
    assert days["=1+1"] == "15/03 22/03 29/03 05/04 12/04 19/04 26/04"
    assert days["<b>A & B"] == "03/03 10/03 17/03 24/03 31/03 07/04 14/04 28/04"
    assert days["T1"].startswith("09/03")
    assert days["Odd"] == "03/03 10/03 17/03 14/04"
    assert days["Night"].endswith("23/04 30/04")


def test_an_evening_lesson_keeps_its_hour_when_the_clocks_change(content):
    starts = [start.astimezone(UTC) for start, _end, _room in occurrences(content)["Night"]]
    assert [f"{start:%d/%m %H:%M}" for start in starts[1:3]] == ["13/03 02:15", "20/03 01:15"]


@pytest.mark.parametrize(
    "zone", ["America/New_York", "Europe/Lisbon", "America/Santiago", "America/Bahia", "UTC"]
)
def test_the_files_own_time_zone_is_right_on_every_day(make_term, publish, zone):
    dates = DATES | {"timezone": zone, "start": "2027-01-01", "end": "2027-12-31"}
    term = make_term(awkward() | {"term": dates}, name=zone)
    text = export(editions.released(publish(term)), "ics").content.decode()
    block = text[text.index("BEGIN:VTIMEZONE") : text.index("END:VTIMEZONE")] + "END:VTIMEZONE"
    kept = (line for line in block.replace("\r\n ", "").splitlines() if line[:2] != "X-")
    written = tzical(io.StringIO("\n".join(kept))).get(zone)
    for day in range(365):
        for hour in (7, 21):
            moment = datetime(2027, 1, 1, hour) + timedelta(day)
            assert written.utcoffset(moment) == ZoneInfo(zone).utcoffset(moment), moment


def test_midnight_and_a_meeting_with_no_date(make_term, publish):
    classes = [
        klass("Late", meeting("Fri", "23:00", "24:00", was=LAB)),
        klass("Never", meeting("Mon", weeks=[1, 2], was=LAB)),
    ]
    term = make_term(awkward() | {"slots": [], "classes": classes}, name="Edges")
    found = occurrences(export(editions.released(publish(term)), "ics").content)
    assert list(found) == ["Late"]
    assert (found["Late"][-1][1].date(), found["Late"][-1][1].hour) == (date(2027, 5, 1), 0)


def test_each_meeting_keeps_its_own_uid(content, publish, edit, make_term):
    edit("T1", {0: {"was": "B/2", "day": 4}}, id="Renamed")
    second = export(editions.released(publish()), "ics").content
    before, after = uids(content), uids(second)
    assert len(set(before.values())) == 7
    after["T1"] = after.pop("Renamed")
    assert after == before
    assert {event["sequence"] for event in icalendar.Calendar.from_ical(second).events} == {2}
    other = export(editions.released(publish(make_term(awkward(), name="Other"))), "ics")
    assert set(uids(other.content).values()).isdisjoint(before.values())


def test_text_is_escaped_as_the_standard_says(content):
    lines = content.decode().replace("\r\n ", "").split("\r\n")
    assert r"SUMMARY:<b>A & B · <r>C:\\New</r>" in lines
    assert r'LOCATION:Lab "A"\; Computação' in lines
    assert max(map(len, content.split(b"\r\n"))) <= 75


def test_a_draft_says_so_and_a_calendar_can_be_one_teachers(term):
    file = export(editions.draft(term), "ics", ("teacher", "Silva, Ana"))
    assert set(occurrences(file.content)) == {"[Draft] =1+1", "[Draft] <b>A & B"}
    assert file.name == "2027.1 - Silva, Ana - Draft.ics"
    with pytest.raises(InputError, match="“Nobody” is not in"):
        export(editions.draft(term), "ics", ("teacher", "Nobody"))


@pytest.mark.parametrize(
    ("dates", "message"),
    [(None, "first day"), ({"start": "2027-03-01", "end": "2027-04-01"}, "term's time zone")],
)
def test_nothing_is_guessed(make_term, dates, message):
    instance = {name: value for name, value in (awkward() | {"term": dates}).items() if value}
    with pytest.raises(InputError, match=message):
        export(editions.draft(make_term(instance)), "ics")
