"""Nobody is sent to a room that they do not have."""

import csv
import io
import json
import re
from importlib import import_module
from pathlib import Path

import icalendar
import pytest
from django.apps import apps

from solver import InputError
from solver.model.times import Period
from tests.fixtures import meeting
from tests.importers.test_storing import Importer
from tests.publishing.terms import DATES, klass
from tests.publishing.test_calendars import uids
from tests.publishing.test_pdf import pages
from tests.publishing.test_public import found
from tests.publishing.test_sheets import records, workbook
from timetabling.exporters import export
from timetabling.models import Placement, Room, TermRoom, User
from timetabling.models.releases import Release
from timetabling.services.catalog import loans, terms
from timetabling.services.people import units
from timetabling.services.planning import solves
from timetabling.services.publishing import editions, releases, room_claims
from timetabling.services.timetable import room_use, timetables

ROOM = "Turing"


@pytest.fixture
def term(make_term):
    """Waits is longer than Holds, and Big does not fit the room."""
    classes = [
        klass("Holds", meeting("Mon", was=ROOM), teachers=["Ada"]),
        klass("Waits", meeting("Mon", "09:00", "12:00", was=ROOM), teachers=["Bo"]),
        klass("Big", meeting("Tue", was=ROOM), students=90),
    ]
    rooms = [{"id": ROOM, "capacity": 30, "building": "North"}]
    instance = {"format": 1, "days": ["Mon", "Tue"], "term": DATES}
    return make_term(instance | {"rooms": rooms, "classes": classes})


def events(content):
    return {str(event["summary"]): event for event in icalendar.Calendar.from_ical(content).events}


@pytest.mark.parametrize("name", ["Waits", "Big", "Bo"])
def test_search_page_and_feed_name_no_room(client, link, publish, name):
    publish()
    page = found(client, link, name)[name]
    assert ROOM not in client.get(link, {"q": name}).text
    for url in (page, page + "calendar.ics"):
        text = client.get(url).text
        assert "No room yet" in text
        assert ROOM not in text
        assert "North" not in text
    (event,) = events(client.get(page + "calendar.ics").content).values()
    assert event["status"] == "TENTATIVE"


def test_a_rooms_page_and_feed_have_only_its_holder(client, link, publish):
    publish()
    page = found(client, link, ROOM)[ROOM]
    assert re.findall("Holds|Waits|Big", client.get(page).text) == ["Holds"]
    (event,) = events(client.get(page + "calendar.ics").content).values()
    assert (event["summary"], event["location"], event["status"]) == ("Holds", ROOM, "CONFIRMED")
    assert "Waits" not in event["description"]


def test_an_event_keeps_its_uid_when_it_gets_the_room(publish, edit):
    before = export(editions.released(publish()), "ics").content
    edit("Big", students=5)
    after = export(editions.released(publish()), "ics").content
    assert [events(each)["Big"]["location"] for each in (before, after)] == ["No room yet", ROOM]
    assert uids(before) == uids(after)


def test_a_release_of_the_first_version_follows_its_own_holders(client, term, link):
    content = json.loads((Path(__file__).parent / "release-1.json").read_text())
    Release.unscoped.create(term=term, number=1, content=content, placed=1, unplaced=1, conflicts=1)
    # The room and the claim that such a release came with.
    Room.unscoped.get_or_create(pk=1, defaults={"unit": term.unit, "code": "Lab", "capacity": 9})
    term.room_claims.create(room_id=1, day=1, start=480, end=600, dates=[])
    assert list(events(client.get(link + "room/1/calendar.ics").content)) == ["B"]
    assert events(client.get(link + "class/11/calendar.ics").content)["A"]["location"] != "Lab"
    assert "No room yet" in client.get(link + "class/11/").text


def test_no_cell_gives_the_room_to_another(publish):
    edition = editions.released(publish())
    book = workbook(edition)
    sheet = records(csv.reader(io.StringIO(export(edition, "csv").content.decode("utf-8-sig"))))
    for rows in (sheet, records(book["Lessons"].values)):
        assert [row["Room"] for row in rows] == ["No room yet", ROOM, "No room yet"]
    rooms = [(r["Current room"], r["Waiting for room"]) for r in records(book["Classes"].values)]
    assert rooms == [(None, ROOM), (ROOM, None), (None, ROOM)]


@pytest.mark.parametrize("format", ["instance", "xlsx"])
@pytest.mark.parametrize("holder", ["Holds", "Waits"])
def test_an_export_imports_with_the_same_holder(access, term, finish, format, holder):
    placements = Placement.unscoped.filter(meeting__klass__term=term)
    placements.update(overflow=True)
    placements.filter(meeting__klass__code=holder).update(overflow=False)
    file = export(editions.draft(term), format)
    copy = terms.create(access, terms.Settings(name="Copy"), with_rooms=False)
    Importer(access, copy, finish)(file.content)
    assert timetables.draft(copy).assignments == [(holder, 0, ROOM)]


def test_the_grid_says_in_words_who_has_the_room(signed_in, term):
    html = signed_in.get(f"/terms/{term.pk}/").text
    cards = re.findall(r'class="card clash"[^>]* title="(\w+).*?(Has room|No room)', html, re.S)
    assert cards == [("Holds", "Has room"), ("Waits", "No room"), ("Big", "No room")]


def test_the_publish_page_says_why_each_waits(signed_in, term):
    text = signed_in.get(f"/terms/{term.pk}/releases/").text
    assert "Clashes with Holds." in text
    assert f"{ROOM} takes 30 students" in text


def test_only_the_holder_uses_and_claims_the_room(term, publish):
    release = publish()
    assert list(term.room_claims.values_list("day", "start", "end")) == [(0, 480, 600)]
    assert room_use.measure(editions.released(release).timetable).total.used == 2


def test_another_unit_can_take_an_hour_that_a_lesson_only_waits_for(
    access, term, publish, edit, make_term
):
    Placement.unscoped.filter(meeting__klass__code="Waits").update(overflow=True)
    publish()
    physics = units.create(User.objects.create(username="bia", is_superuser=True), "Physics")
    room = access.unit.rooms.get()
    loans.lend(access, room, physics.unit, [Period(0, 0, 24 * 60)])
    optics = klass("Optics", meeting("Mon", "10:00", "12:00"))
    instance = {"format": 1, "days": ["Mon"], "term": DATES, "rooms": [], "classes": [optics]}
    theirs = make_term(instance, physics)
    TermRoom.unscoped.create(term=theirs, room=room)
    Placement.unscoped.create(meeting=theirs.classes.get().meetings.get(), room=room)
    assert releases.publish(physics, theirs, shown=None, acknowledged=False)[0].placed == 1

    edit("Holds", name="Other")
    assert publish().number == 2
    Placement.unscoped.filter(meeting__klass__code="Waits").update(overflow=False)
    with pytest.raises(InputError, match="another unit has taken the room of: Waits"):
        room_claims.book(term, timetables.draft(term))


def test_claims_that_earlier_releases_made_for_waiting_lessons_are_freed(term, publish, edit):
    edit("Big", {0: {"day": 0}})
    timetable = editions.released(publish()).timetable
    held = list(term.room_claims.values("day", "start", "end", "dates"))
    for waiting in map(timetable.meeting, timetable.overflow):
        hours = {"day": waiting.day, "start": waiting.start, "end": waiting.end}
        term.room_claims.create(room=term.unit.rooms.get(), dates=held[0]["dates"], **hours)
    assert term.room_claims.count() == 3
    import_module("timetabling.migrations.0005_claims_of_holders").free_them(apps, None)
    assert list(term.room_claims.values("day", "start", "end", "dates")) == held


def test_a_department(shared, client, access, make_term, finish, publish):
    instance = json.loads((shared / "instances/real/ufba-computing.json").read_text())
    term = make_term(instance | {"term": DATES}, name="UFBA")
    finish(solves.start(access, term, solves.Options()))
    edition = editions.released(publish(term))
    releases.create_link(access, term)
    link = f"/public/{releases.token_of(term)}/"
    listed = client.get(link, {"by": "class"}).text
    assert len(re.findall(r'class="where">LAB', listed)) == term.room_claims.count() == 44
    assert listed.count("No room yet") == 8
    calendar = icalendar.Calendar.from_ical(export(edition, "ics").content)
    assert [event["status"] for event in calendar.events].count("CONFIRMED") == 44
    *doors, roomless = pages(export(edition, "doors").content)
    hours = r"\d\d:\d\d–\d\d:\d\d"
    assert [len(re.findall(hours, text)) for text in (" ".join(doors), roomless)] == [44, 8]
