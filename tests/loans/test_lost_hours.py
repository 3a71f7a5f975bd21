"""What the public is told of an hour that a unit has lost since it published."""

import csv

import pytest
from django.urls import reverse
from icalendar import Calendar
from pypdfium2 import PdfDocument

from solver import InputError
from tests.agenda.conftest import book, march, told
from tests.fixtures import meeting
from tests.loans.conftest import AUTUMN, MORNINGS
from tests.planning.hands import move
from tests.publishing.test_calendars import occurrences
from timetabling.services.catalog import loans, terms
from timetabling.services.publishing import releases

LAB = "Lab (Computing)"


def test_a_withdrawn_loan_sends_nobody_to_the_room(access, physics, loan, borrow, client):
    term = borrow(meeting("Tue"))
    move(physics, term, "OPTICS", "Lab (Computing)")
    releases.publish(physics, term, shown=None, acknowledged=False)
    releases.create_link(physics, term)

    def found():
        url = reverse("public", args=[releases.token_of(term)])
        return client.get(url, {"q": "OPTICS"}).content.decode()

    assert "Lab (Computing)" in found()
    loans.withdraw(access, loan)
    assert "Lab (Computing)" not in found()
    assert "No room yet" in found()


@pytest.fixture
def published(physics, borrow):
    term = borrow(meeting("Tue"), dates=AUTUMN | {"timezone": "America/Bahia"})
    move(physics, term, "OPTICS", LAB)
    releases.publish(physics, term, shown=None, acknowledged=False)
    releases.create_link(physics, term)
    return term


def feed(client, term):
    url = f"/public/{releases.token_of(term)}/class/{term.classes.get().pk}/calendar.ics"
    return client.get(url).content


@pytest.mark.parametrize("format", ["csv", "ics", "doors"])
def test_no_export_gives_a_lost_hour(access, physics, loan, published, client, format):
    def gives_the_room():
        url = reverse("download", args=[published.pk, format])
        content = client.get(url, {"release": 1}).content
        if format == "doors":
            pages = (page.get_textpage().get_text_range() for page in PdfDocument(content))
            return any(LAB in text and "OPTICS" in text for text in pages)
        if format == "csv":
            (row,) = csv.DictReader(content.decode("utf-8-sig").splitlines())
            return row["Room"] == LAB
        return LAB in content.decode()

    client.force_login(physics.user)
    assert gives_the_room()
    loans.withdraw(access, loan)
    assert not gives_the_room()
    terms.delete(physics, published)
    terms.restore(physics, published)
    assert not gives_the_room()


def test_readers_and_their_calendars_learn_of_the_loss(access, loan, published, client, today):
    (before,) = Calendar.from_ical(feed(client, published)).events
    today(march(10))
    published.releases.update(created=before["dtstamp"].dt.replace(2027, 2, 1))
    loans.withdraw(access, loan)
    content = feed(client, published)
    rooms = [room for _start, _end, room in sorted(occurrences(content)["OPTICS"])]
    assert rooms == [LAB] * 2 + ["No room yet"] * 7
    for after in Calendar.from_ical(content).events:
        assert after["sequence"] > before["sequence"]
        assert after["dtstamp"].dt == loan.withdrawn
    assert "Lost its room" in client.get(f"/public/{releases.token_of(published)}/changes/").text


def test_hours_that_are_lent_again_can_be_published_again(access, physics, loan, published, client):
    loans.withdraw(access, loan)
    loans.lend(access, loan.room, physics.unit, MORNINGS)
    client.force_login(physics.user)
    page = client.get(reverse("releases", args=[published.pk])).text
    assert "Got a room" in page
    assert "Publish release 2" in page
    assert releases.publish(physics, published, shown=None, acknowledged=False)[1]
    assert {room for _start, _end, room in occurrences(feed(client, published))["OPTICS"]} == {LAB}


def test_a_release_takes_no_date_from_another_units_booking(access, physics, loan, borrow):
    book(access.unit, loan.room, march(9), title="SECRET")
    term = borrow(meeting("Tue"))
    move(physics, term, "OPTICS", LAB)
    with pytest.raises(InputError, match="bookings: taken") as refusal:
        releases.publish(physics, term, shown=None, acknowledged=False)
    assert "SECRET" not in str(refusal.value)
    releases.publish(physics, term, shown=None, acknowledged=True)
    assert [line[2] for line in told(term, march(1), march(16))] == [LAB, None, LAB]
