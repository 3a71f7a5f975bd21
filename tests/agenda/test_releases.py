"""A release holds from a date, and takes from others only what it may."""

import icalendar
import pypdfium2
import pytest
from django.urls import reverse

from solver import InputError
from tests.agenda.conftest import DATES, book, change, lab, march, told, two_labs
from tests.planning.hands import move
from tests.publishing.test_calendars import occurrences
from timetabling.exporters import export
from timetabling.models import Action, Booking
from timetabling.services.catalog import terms
from timetabling.services.history import edits
from timetabling.services.publishing import releases, standing
from timetabling.services.timetable import timetables


def rooms_of_a(term, *days):
    return [line[2] for day in days for line in told(term, march(day)) if line[1] == "A"]


def test_a_lesson_that_changes_room_in_mid_term_keeps_its_past(
    access, term, publish, today, client
):
    releases.create_link(access, term)
    feed = f"/public/{releases.token_of(term)}/class/{term.classes.first().pk}/calendar.ics"
    before = icalendar.Calendar.from_ical(client.get(feed).content).events
    today(march(10))
    move(access, term, "A", "Lab 3")
    assert publish(term).effective == march(10)

    content = client.get(feed).content
    found = sorted(occurrences(content)["A"])
    assert [room for _start, _end, room in found] == ["Lab 1"] * 2 + ["Lab 3"] * 7
    assert {x["uid"] for x in icalendar.Calendar.from_ical(content).events} == {before[0]["uid"]}
    assert rooms_of_a(term, 8, 15) == ["Lab 1", "Lab 3"]


def test_a_later_release_replaces_one_that_had_not_begun(access, term, publish):
    move(access, term, "A", "Lab 3")
    publish(term, effective=march(22))
    assert rooms_of_a(term, 15, 22) == ["Lab 1", "Lab 3"]
    publish(term, effective=march(15))
    assert rooms_of_a(term, 8, 15, 22) == ["Lab 1", "Lab 3", "Lab 3"]
    assert publish(term).number == 3


def test_a_release_that_waits_is_not_brought_forward_unawares(
    access, term, publish, today, signed_in
):
    releases.create_link(access, term)
    today(march(10))
    signed_in.force_login(access.user)
    move(access, term, "A", "Lab 3")
    later = publish(term, effective=march(22))
    page = signed_in.get(reverse("releases", args=[term.pk])).text
    assert "Bring it forward" in page and "Door sheets from 22 Mar" in page
    assert 'primary" href="' + reverse("download", args=[term.pk, "doors"]) + "?release=1" in page
    sheet = pypdfium2.PdfDocument(export(standing.edition(term, later), "doors").content)[0]
    assert "March 22, 2027 – April 30, 2027" in sheet.get_textpage().get_text_range()

    page = signed_in.get(reverse("releases", args=[term.pk]) + "?sooner")
    assert page.context["form"]["effective"].value() == march(10)
    assert [change.klass.id for change in page.context["changes"]] == ["A"]

    move(access, term, "B", "Lab 1")
    book(term.unit, lab(term, 3), march(15))
    page = signed_in.get(reverse("releases", args=[term.pk]))
    assert len(page.context["overlaps"]) == 1, "an earlier date would take this booking's room"
    assert page.context["form"]["effective"].value() == march(22)
    assert "An earlier date brings them all forward" in page.text

    publish(term, effective=march(10))
    told = signed_in.get(reverse("public-changes", args=[releases.token_of(term)]))
    assert sorted(change.klass.id for change in told.context["page"]) == ["A", "B"]
    page = signed_in.get(reverse("releases", args=[term.pk]))
    assert (page.text.count(">Replaced<"), page.context["pending"]) == (1, None)


def test_a_room_keeps_its_name_until_the_release_that_renames_it_holds(term, publish, today):
    today(march(10))
    room = lab(term, 1)
    room.code = "Turing"
    room.save()
    publish(term, effective=march(22))
    assert rooms_of_a(term, 15) == ["Lab 1"]
    today(march(22))
    assert rooms_of_a(term, 22) == ["Turing"]


def test_a_first_release_has_no_past_to_keep(make_term, publish, today):
    today(march(10))
    term = make_term(two_labs())
    assert publish(term).effective is None
    assert rooms_of_a(term, 1) == ["Lab 1"]


def test_the_past_outlasts_a_deleted_room(term, today):
    today(march(10))
    lab(term, 1).delete()
    assert rooms_of_a(term, 8, 15) == ["Lab 1", None]


@pytest.mark.parametrize(
    ("effective", "cause"),
    [("2027-03-09", "The past stays"), ("2027-05-01", "The term ends on"), ("soon", "Expected")],
)
def test_a_bad_date_is_refused(access, term, today, client, effective, cause):
    today(march(10))
    client.force_login(access.user)
    move(access, term, "A", "Lab 3")
    url = reverse("api:releases", args=[term.unit_id, term.pk])
    (error,) = client.post(url, {"effective": effective}, "application/json").json()["errors"]
    assert (error["field"], cause in error["cause"]) == ("effective", True)
    assert term.releases.count() == 1
    made = client.post(url, {"effective": "2027-03-10"}, "application/json")
    assert (made.status_code, made.json()["effective"]) == (201, "2027-03-10")


def test_of_two_overlapping_terms_the_first_to_publish_holds_the_room(make_term, publish):
    overlapping = two_labs(DATES | {"start": "2027-04-26", "end": "2027-06-30"})
    second = make_term(overlapping, name="Next")
    publish(make_term(two_labs()))
    with pytest.raises(InputError, match=r"another term .* A \(Lab 1"):
        publish(second)
    (why,) = timetables.draft(second).misfits["A", 0, "Lab 1"]
    assert why.text == "is another term's or unit's at that time"
    assert timetables.draft(make_term(overlapping, name="Loaded afterwards")).placed == 0
    later = make_term(two_labs(DATES | {"start": "2027-04-27", "end": "2027-06-30"}), name="Later")
    assert publish(later).placed == 2


def test_terms_without_dates_never_clash_within_a_unit(make_term, publish, term):
    undated = {name: value for name, value in two_labs().items() if name != "term"}
    assert [publish(make_term(undated, name=name)).placed for name in "XY"] == [2, 2]
    assert timetables.draft(term).placed == 2


def test_a_room_that_a_term_has_left_is_free_for_another(access, make_term, publish, term, today):
    today(march(10))
    move(access, term, "A", "Lab 3")
    publish(term)
    instance = two_labs()
    del instance["classes"][1]
    second = make_term(instance, name="Second")
    publish(second)
    assert rooms_of_a(term, 8, 15) == ["Lab 1", "Lab 3"]
    assert rooms_of_a(second, 8, 15) == [None, "Lab 1"]


def test_a_restored_term_does_not_take_back_what_a_twin_published(access, make_term, publish, term):
    terms.delete(access, term)
    twin = make_term(two_labs(), name="Twin")
    publish(twin)
    terms.restore(access, term)
    assert rooms_of_a(term, 8) + rooms_of_a(twin, 8) == [None, "Lab 1"]


def test_publishing_shows_the_bookings_and_takes_only_the_dates_that_overlap(
    access, term, publish, signed_in
):
    book(term.unit, lab(term, 3), march(8), march(15), march(16), march(22), title="<Exam>")
    change(term, "A", march(22), cancelled=True)
    move(access, term, "A", "Lab 3")
    page = signed_in.get(reverse("releases", args=[term.pk])).text
    assert page.count("It loses this date to A") == page.count("&lt;Exam&gt; (Lab 3") == 2
    with pytest.raises(InputError, match=r"bookings: <Exam> \(Lab 3, 03/15/2027\)\.$"):
        publish(term, acknowledged=False, effective=march(9))
    assert not Booking.unscoped.filter(dates__displaced=True)

    publish(term, effective=march(9))
    lines = told(term, march(1), march(31))
    exam = [(day, room) for day, title, room, _status in lines if title == "<Exam>"]
    assert exam == [(8, "Lab 3"), (15, None), (16, "Lab 3"), (22, "Lab 3")]
    assert rooms_of_a(term, 15) == ["Lab 3"]


def test_an_undo_takes_nothing_that_was_taken_since(access, term, publish):
    booking = book(term.unit, lab(term, 3), march(8))
    cancellation = change(term, "B", march(15), cancelled=True)
    made = []
    for row in (booking, cancellation):
        with edits.edit(access, term, Action.DATE_RESTORED) as edit:
            edit.delete([row])
        made.append(edit.change)
    made[1] = edits.undo(access, made[1])
    rival = book(term.unit, lab(term, 2), march(15))
    move(access, term, "A", "Lab 3")
    publish(term)
    for each in made:
        with pytest.raises(InputError, match="has been taken since"):
            edits.undo(access, each)
    rival.delete()
    edits.undo(access, made[1])
    assert (15, "B", "Lab 2", "planned") in told(term, march(15))


def test_the_agenda_through_the_api(term, signed_in):
    booking = book(term.unit, lab(term, 3), march(9), start=600, end=1440)
    change(term, "A", march(8), room=lab(term, 3))
    url = reverse("api:agenda", args=[term.unit_id, term.pk])
    found = signed_in.get(url, {"from": "2027-03-08", "to": "2027-03-09"}).json()["results"]
    lesson = {"date": "2027-03-08", "start": "08:00", "end": "10:00", "meeting": 0}
    lesson |= {"booking": None, "title": None, "members": [], "group": None}
    assert found == [
        lesson | {"class": "A", "room": "Lab 3", "status": "moved"},
        lesson | {"class": "B", "room": "Lab 2", "status": "planned"},
        {"date": "2027-03-09", "start": "10:00", "end": "24:00", "class": None, "meeting": None}
        | {"room": "Lab 3", "status": "planned", "booking": booking.pk, "title": "Exam"}
        | {"members": [], "group": None},
    ]
    assert signed_in.get(url, {"from": "0001-01-01", "to": "9999-12-31"}).json()["count"] == 19
    for query in ({"from": "2027-03-08"}, {"from": "2027-03-08", "to": "2027-03-07"}):
        assert [x["field"] for x in signed_in.get(url, query).json()["errors"]] == ["to"]
