"""Date changes and the dates offered to the unplaced, through the API."""

from dataclasses import replace
from datetime import date

import pytest

from tests.agenda.conftest import book, lab, march, told, two_labs
from tests.api.conftest import Api
from tests.fixtures import meeting, stored
from timetabling.services.catalog import classes


def under(access, term):
    api, root = Api(access.user), f"/api/v1/units/{term.unit_id}/terms/{term.pk}/"

    def call(method, route, body=None, status=200):
        return api(method, root + route, body, status)

    call.refused = lambda route, body: api.refused("POST", root + route, body)
    return call


@pytest.fixture
def api(access, term):
    return under(access, term)


def of_a(day, **more):
    return {"class": "A", "meeting": 0, "from": f"2027-03-{day:02}", **more}


def rooms_of(term, name, last=29):
    return [room for _day, who, room, _status in told(term, march(1), march(last)) if who == name]


def test_one_date_is_cancelled_and_taken_back(api, term):
    made = api("POST", "date-changes/", of_a(8, cancelled=True, note="Congress"), 201)
    assert (made["to"], made["applies"]) == ("2027-03-08", True)
    assert rooms_of(term, "A") == ["Lab 1", None, "Lab 1", "Lab 1", "Lab 1"]
    [line] = api("GET", "changes/")["results"][0]["lines"]
    assert (line["thing"], line["field"], line["after"]) == ("A", "Mon 8 Mar", "Cancelled")
    api("DELETE", f"date-changes/{made['key']}/", status=204)
    assert rooms_of(term, "A") == ["Lab 1"] * 5


def test_a_lesson_goes_to_another_day_and_hour(api, term):
    api("POST", "date-changes/", of_a(8, date="2027-03-20", start="14:00", end="16:00"), 201)
    assert told(term, march(20)) == [(20, "A", "Lab 1", "moved")]
    assert told(term, march(8)) == [(8, "B", "Lab 2", "planned")]


def test_a_room_from_a_date_on_leaves_a_cancelled_date_cancelled(api, term):
    api("POST", "date-changes/", of_a(22, cancelled=True), 201)
    made = api("POST", "date-changes/", of_a(10, to=None, room="Lab 3"), 201)
    assert (made["from"], len(made["pieces"])) == ("2027-03-15", 2)
    assert rooms_of(term, "A") == ["Lab 1", "Lab 1", "Lab 3", None, "Lab 3"]


def test_a_series_names_its_taken_dates_or_skips_them(api, term):
    book(term.unit, lab(term, 3), march(15))
    series = of_a(8, to="2027-03-22", room="Lab 3")
    [cause] = api.refused("date-changes/", series).values()
    assert "Mon 15 Mar, 08:00–10:00 (Lab 3: taken by Exam)" in cause
    assert not term.date_changes.exists()
    api("POST", "date-changes/", series | {"skip_taken": True}, 201)
    assert rooms_of(term, "A") == ["Lab 1", "Lab 3", "Lab 1", "Lab 3", "Lab 1"]


@pytest.mark.parametrize(
    ("body", "field", "cause"),
    [
        (of_a(8, room="Lab 2"), None, "Lab 2: taken by B"),
        (of_a(8, room="Attic"), "room", "no room “Attic”"),
        (of_a(9, cancelled=True), "from", "does not have that lesson then: Tue 9 Mar"),
        (of_a(8, to="2027-03-01", cancelled=True), "to", "comes before the first"),
        (of_a(8, start="10:00"), "end", "both the start and the end"),
        (of_a(8, start="10:00", end="09:00"), "end", "must end after it starts"),
        (of_a(8, date="2028-03-08"), "date", "180 days at most"),
        (of_a(8, date="2027-03-15", room="Lab 3"), None, "already has a lesson then"),
        (of_a(8, meeting=1, cancelled=True), "meeting", "no such meeting"),
        (of_a(8), None, "Say what changes"),
    ],
)
def test_a_bad_change_names_its_cause(api, term, body, field, cause):
    assert cause in api.refused("date-changes/", body)[field]
    assert not term.date_changes.exists()


def test_a_small_room_and_a_holiday_are_refused(access, make_term, publish):
    instance = two_labs()
    instance["rooms"][2]["capacity"] = 10
    instance["term"] = instance["term"] | {"holidays": ["2027-03-09"]}
    term = make_term(instance)
    publish(term)
    api = under(access, term)
    assert "(Holiday)" in api.refused("date-changes/", of_a(8, date="2027-03-09"))[None]
    assert "takes 10 students" in api.refused("date-changes/", of_a(8, room="Lab 3"))[None]
    api("POST", "date-changes/", of_a(8, room="Lab 3", overrule=True), 201)
    assert (8, "A", "Lab 3", "moved") in told(term, march(8))


def test_a_series_does_not_rewrite_the_past(api, today):
    today(march(9))
    assert "past stays" in api.refused("date-changes/", of_a(8, to=None, room="Lab 3"))["from"]


def test_a_cancellation_stays_once_its_room_is_booked(api, term):
    made = api("POST", "date-changes/", of_a(8, cancelled=True), 201)
    book(term.unit, lab(term, 1), march(8))
    [error] = api("DELETE", f"date-changes/{made['key']}/", status=400)["errors"]
    assert "Mon 8 Mar" in error["cause"]
    assert (8, "A", None, "cancelled") in told(term, march(8))


def test_a_change_that_a_release_outdates_is_listed(api, access, term, publish, signed_in):
    api("POST", "date-changes/", of_a(8, cancelled=True), 201)
    row = term.classes.get(code="A")
    old = stored(term, row)
    classes.save(access, term, replace(old, meetings=(replace(old.meetings[0], day=3),)), row)
    publish(term)
    assert [each["applies"] for each in api("GET", "date-changes/")["results"]] == [False]
    for page in ("", "changes/"):
        assert "1 change no longer applies" in signed_in.get(f"/terms/{term.pk}/dates/{page}").text


def test_an_outage_is_posted_with_its_relocation(api, term):
    body = {"room": "Lab 1", "from": "2027-03-08", "to": "2027-03-15"}
    made = api("POST", "outages/", body, 201)
    assert [(x["class"], x["date"]) for x in made["hits"]] == [
        ("A", "2027-03-08"),
        ("A", "2027-03-15"),
    ]
    route = f"outages/{made['key']}/"
    proposed = api("GET", route + "relocation/")
    assert [move["to"]["room"] for move in proposed["moves"]] == ["Lab 3"] * 2
    assert api("POST", route + "relocation/", {"proposal": proposed["proposal"]})["hits"] == []
    api("PATCH", route, {"to": "2027-03-09"})
    assert rooms_of(term, "A", 15) == ["Lab 1", "Lab 3", "Lab 1"]
    api("DELETE", route, status=204)
    assert rooms_of(term, "A", 15) == ["Lab 1"] * 3
    assert api("POST", "outages/", body | {"relocate": True}, 201)["hits"] == []
    assert rooms_of(term, "A", 15) == ["Lab 1", "Lab 3", "Lab 3"]


@pytest.mark.parametrize(
    ("odd", "field"),
    [
        ({"to": "2027-03-07"}, "to"),
        ({"to": "2028-04-01"}, "to"),
        ({"from": "2072-03-08", "to": "2072-03-09"}, "from"),
        ({"start": "12:00", "end": "08:00"}, "end"),
        ({"room": "Attic"}, "room"),
    ],
)
def test_a_bad_outage_names_its_field(api, odd, field):
    body = {"room": "Lab 1", "from": "2027-03-08", "to": "2027-03-09"} | odd
    assert list(api.refused("outages/", body)) == [field]
    assert api("GET", "outages/")["count"] == 0


@pytest.mark.parametrize("waits_in", [{}, {"was": "Lab 1"}], ids=["off the grid", "overflow"])
def test_two_exams_cost_an_18_week_class_two_dates(access, make_term, publish, waits_in):
    instance = two_labs()
    instance["term"] = instance["term"] | {"end": "2027-07-02"}
    instance["rooms"] = instance["rooms"][:1]
    instance["classes"] = [
        {
            "id": f"Exam {week}",
            "students": 9,
            "meetings": [meeting("Mon", weeks=[week], pin="Lab 1")],
        }
        for week in (5, 12)
    ] + [{"id": "A", "students": 9, "meetings": [meeting("Mon", **waits_in)]}]
    term = make_term(instance)
    publish(term)
    api = under(access, term)
    [offer] = api("GET", "free-dates/")["results"]
    assert (offer["class"], len(offer["places"]), offer["wanted"]) == ("A", 16, 18)
    api("POST", f"free-dates/{offer['key']}/take/")
    every = told(term, term.start, term.end)
    assert sum(room is not None for _day, who, room, _status in every if who == "A") == 16
    assert told(term, date(2027, 3, 29))[-1][1:3] == ("Exam 5", "Lab 1")
    assert term.date_changes.count() == 3
    [left] = api("GET", "free-dates/")["results"]
    assert (left["places"], left["wanted"]) == ([], 2)

    api("POST", "date-changes/", of_a(8, cancelled=True), 201)
    assert told(term, march(8)) == [(8, "A", None, "cancelled")]


def test_taking_back_a_series_that_has_begun_only_ends_it(api, term, today):
    made = api("POST", "date-changes/", of_a(8, to=None, room="Lab 3"), 201)
    today(march(16))
    api("DELETE", f"date-changes/{made['key']}/", status=204)
    assert rooms_of(term, "A") == ["Lab 1", "Lab 3", "Lab 3", "Lab 1", "Lab 1"]
    lines = api("GET", "changes/")["results"][0]["lines"]
    assert [(line["field"], line["before"], line["after"]) for line in lines] == [
        ("From Mon 8 Mar on", "Lab 3", ""),
        ("Mon 8 Mar to Mon 15 Mar", "", "Lab 3"),
    ]
