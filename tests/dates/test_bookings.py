"""Free rooms and bookings. A has Lab 1 and B has Lab 2, on Mondays from 08:00 to 10:00."""

import re
from html import unescape

import pytest

from solver import InputError
from solver.model.times import Period
from tests.agenda.conftest import DATES, book, lab, march, told, two_labs
from tests.api.conftest import Api
from tests.fixtures import meeting
from timetabling.models import Placement, Room, User
from timetabling.services.catalog import changelog, loans
from timetabling.services.history import edits
from timetabling.services.people import units
from timetabling.services.planning import solves
from timetabling.services.publishing import agenda

HOURS = {"start": "09:00", "end": "11:00"}
MONDAY = {"date": "2027-03-08", **HOURS}


def exam(room, *days, **more):
    return {"room": room.pk, "title": "Exam", "dates": [str(march(d)) for d in days]} | HOURS | more


def free(api, unit_url, query):
    found = api("GET", f"{unit_url}free-rooms/?start=09:00&end=11:00&{query}")
    return [room["id"] for room in found["results"]]


def test_free_rooms_suit_are_free_on_every_date_and_fit_best_first(api, unit_url, term):
    Room.unscoped.create(unit=term.unit, code="Hall", capacity=90, features=["Projeção"])
    Room.unscoped.create(unit=term.unit, code="Den", capacity=10)
    assert free(api, unit_url, "date=2027-03-08") == ["Den", "Lab 3", "Hall"]
    assert free(api, unit_url, "date=2027-03-09&seats=11") == ["Lab 1", "Lab 2", "Lab 3", "Hall"]
    assert free(api, unit_url, "date=2027-03-09&date=2027-03-15&seats=11") == ["Lab 3", "Hall"]
    assert free(api, unit_url, "date=2027-03-09&needs=projecao") == ["Hall"]
    listed = api("GET", f"{unit_url}free-rooms/?date=2027-03-08&start=09:00&end=11:00")["results"]
    assert listed[0] in api("GET", f"{unit_url}rooms/")["results"]


@pytest.mark.parametrize(
    ("query", "field"),
    [
        ("start=09:00&end=11:00", "date"),
        ("date=2027-02-30&start=09:00&end=11:00", "date[0]"),
        ("date=2027-03-08&start=11:00&end=09:00", "end"),
        ("date=2027-03-08&date=2037-03-08&start=09:00&end=11:00", "date"),
        ("date=2027-03-08&start=09:00&end=11:00&seats=many", "seats"),
    ],
)
def test_a_bad_search_names_its_field(api, unit_url, query, field):
    assert list(api.refused("GET", f"{unit_url}free-rooms/?{query}")) == [field]


def test_a_booking_names_each_taken_date_or_skips_them(api, unit_url, term):
    body = exam(lab(term, 1), 8, 9, 15)
    errors = api("POST", unit_url + "bookings/", body, 400)["errors"]
    assert [each["cause"] for each in errors] == [
        "The room is not free on 2027-03-08 (taken by A).",
        "The room is not free on 2027-03-15 (taken by A).",
    ]
    assert not term.unit.bookings.exists()
    body["skip_taken"] = True
    assert api("POST", unit_url + "bookings/", body, 201)["dates"] == ["2027-03-09"]
    assert told(term, march(9)) == [(9, "Exam", "Lab 1", "planned")]
    api("POST", unit_url + "bookings/", body, 400)


def test_a_booking_is_edited_cancelled_and_undone(api, access, unit_url, term):
    made = api("POST", unit_url + "bookings/", exam(lab(term, 3), 8, 9), 201)
    url = f"{unit_url}bookings/{made['key']}/"
    api("PATCH", url, {"room": lab(term, 1).pk}, 400)
    edited = api("PATCH", url, {"end": "12:00", "dates": ["2027-03-09", "2027-03-10"]})
    [entry] = changelog.entries(term, [changelog.of_term(term).first()])
    assert sorted(entry.lines) == [
        ("Exam", "dates", "Mon 8 Mar", "Wed 10 Mar"),
        ("Exam", "hours", "09:00–11:00", "09:00–12:00"),
    ]
    assert api("GET", unit_url + "bookings/?from=2027-03-10")["count"] == 1
    assert api("GET", unit_url + "bookings/?to=2027-03-08")["count"] == 0
    api("DELETE", url, status=204)
    edits.undo(access, changelog.of_term(term).first())
    assert api("GET", url) == edited
    edits.undo(access, entry.change)
    assert api("GET", url) == made


def test_a_cancellation_is_not_undone_over_a_later_booking(api, access, unit_url, term):
    made = api("POST", unit_url + "bookings/", exam(lab(term, 3), 8), 201)
    api("DELETE", f"{unit_url}bookings/{made['key']}/", status=204)
    cancellation = changelog.of_term(term).first()
    api("POST", unit_url + "bookings/", exam(lab(term, 3), 8, title="Talk"), 201)
    with pytest.raises(InputError, match="taken since"):
        edits.undo(access, cancellation)
    assert [each.title for each in term.unit.bookings.all()] == ["Talk"]


def test_a_borrower_books_within_its_loan_and_each_side_sees_only_taken(
    api, access, unit_url, term
):
    physics = units.create(User.objects.create(username="pia", is_superuser=True), "Physics")
    loans.lend(access, lab(term, 3), physics.unit, [Period(1, 480, 720)])
    theirs, their_url = Api(physics.user), f"/api/v1/units/{physics.unit.pk}/"
    assert free(theirs, their_url, "date=2027-03-09") == ["Lab 3"]
    assert free(theirs, their_url, "date=2027-03-10") == []
    theirs("POST", their_url + "bookings/", exam(lab(term, 3), 9, title="Secret"), 201)
    theirs("POST", their_url + "bookings/", exam(lab(term, 1), 9), 404)
    assert api.refused("POST", unit_url + "bookings/", exam(lab(term, 3), 9)) == {
        "dates": "The room is not free on 2027-03-09 (taken)."
    }
    assert api("GET", unit_url + "bookings/")["count"] == 0


def test_with_no_room_free_the_nearest_times_and_a_move_are_offered(signed_in, access, term):
    book(term.unit, lab(term, 3), march(8), start=420, end=720, title="Talk")
    url = f"/terms/{term.pk}/dates/find-a-room/"
    page = signed_in.get(url, MONDAY)
    offered = [(min(x.need.dates).day, x.need.start) for x, _query in page.context["others"]]
    assert offered == [(8, 600), (9, 540)]

    ways = signed_in.get(url + "moves/", MONDAY).text
    # On Wednesday the three labs are equally good.
    room = re.search(r"B goes to (Lab \d), Wed 10 Mar, 08:00–10:00", ways)[1]
    way = unescape(re.search(r'name="way" value="([^"]+)"', ways)[1])
    assert signed_in.post(url, MONDAY | {"title": "Exam", "way": way}).status_code == 302
    assert told(term, march(8), march(15)) == [
        (8, "Talk", "Lab 3", "planned"),
        (8, "A", "Lab 1", "planned"),
        (8, "Exam", "Lab 2", "planned"),
        (10, "B", room, "moved"),
        (15, "A", "Lab 1", "planned"),
        (15, "B", "Lab 2", "planned"),
    ]
    edits.undo(access, changelog.of_term(term).first())
    assert not term.date_changes.exists() and term.unit.bookings.count() == 1


def test_a_series_leaves_out_holidays_and_can_skip_taken_dates(signed_in, term):
    term.special_days.create(first=march(15), last=march(15))
    book(term.unit, lab(term, 3), march(22), title="Talk")
    url = f"/terms/{term.pk}/dates/find-a-room/"
    series = MONDAY | {"every": 7, "until": "2027-03-29", "title": "Workshop"}
    assert "2 of 3. Not free: Mon 22 Mar" in signed_in.get(url, series).text
    refused = signed_in.post(url, series | {"room": lab(term, 3).pk})
    assert "not free on 2027-03-22 (taken by Talk)" in refused.text and "Workshop" in refused.text
    signed_in.post(url, series | {"partly": lab(term, 3).pk})
    made = term.unit.bookings.get(title="Workshop")
    assert [each.date.day for each in made.dates.all()] == [8, 29]


@pytest.mark.parametrize(("rooms", "lost"), [(1, ["2027-03-15", "2027-05-17"]), (2, [])])
def test_two_one_date_exams_cost_an_18_week_class_two_dates_at_most(
    signed_in, access, make_term, finish, publish, rooms, lost
):
    data = two_labs(DATES | {"end": "2027-07-03"})
    data["rooms"] = data["rooms"][:rooms]
    data["classes"] = [
        {"id": "Weekly", "students": 20, "rooms": ["Lab 1"], "meetings": [meeting("Mon")]},
        *(
            {
                "id": f"Exam {n}",
                "students": 20,
                "meetings": [meeting("Mon", weeks=[n], was="Lab 1")],
            }
            for n in (3, 12)
        ),
    ]
    term = make_term(data)
    if rooms == 1:
        run = finish(solves.start(access, term, solves.Options()))
        signed_in.post(f"/terms/{term.pk}/runs/{run.pk}/accept/")
        assert "(Weekly) waits for a room" in signed_in.get(f"/terms/{term.pk}/").text
    else:
        weekly = term.classes.get(code="Weekly").meetings.get()
        Placement.unscoped.create(meeting=weekly, room=lab(term, 1), overflow=True)
    url = f"/terms/{term.pk}/dates/bookings/from-classes/"
    ticked = re.findall(r'name="key" value="(\d+)" checked', signed_in.get(url).text)
    signed_in.post(url, {"key": ticked})
    publish(term)

    held = agenda.of_term(term, term.start, term.end)
    lessons = [each for each in held if each.lesson]
    assert len(lessons) == 18
    assert [str(each.date) for each in lessons if each.room_key is None] == lost
    assert [x.booking.title for x in held if x.booking and x.room_key] == ["Exam 3", "Exam 12"]


def test_a_search_that_cannot_help_says_why(signed_in, term):
    url = f"/terms/{term.pk}/dates/find-a-room/"
    asked = {"date": "2027-03-09", "start": "08:00", "end": "10:00"}
    assert "is in the past" not in signed_in.get(url, asked).text
    assert "is in the past" in signed_in.get(url, asked | {"date": "2027-01-05"}).text
    room = lab(term, 2)
    room.capacity = 40
    room.save()
    text = signed_in.get(url, asked | {"seats": 90}).text
    assert re.search(r"The nearest in size: <strong>\s*Lab 2", text)
    assert "nearest in size" not in signed_in.get(url, asked | {"needs": "kiln"}).text
    assert "No lesson was found" in signed_in.get(url + "moves/", asked | {"seats": 90}).text
