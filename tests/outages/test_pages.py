"""The pages of the Dates tab."""

import re

import pytest

import solver
from solver.model.times import Period
from tests.agenda.conftest import book, change, key, lab, march, told, two_labs
from tests.outages.test_outages import shut
from timetabling.models import Outage, User
from timetabling.services.catalog import loans, rooms, terms
from timetabling.services.dates import relocation
from timetabling.services.people import units
from timetabling.services.timetable import timetables

PAGES = ("", "week/", "outages/", "changes/", "free/")


def read(client, term, page):
    response = client.get(f"/terms/{term.pk}/dates/{page}")
    assert response.status_code == 200
    return " ".join(re.sub(r"<[^>]+>", " ", response.text.partition("<main")[2]).split())


def test_empty_pages_say_what_to_do_next(signed_in, make_term, publish):
    instance = two_labs()
    dated = make_term(instance)
    del instance["term"]
    undated = make_term(instance, name="Some day")
    for page in ("", "week/", "outages/", "free/"):
        assert "Give the term its dates" in read(signed_in, undated, page)
    for page in ("", "week/", "free/"):
        assert "Publish it first" in read(signed_in, dated, page)
    publish(dated)
    assert "enter it here" in read(signed_in, dated, "")
    assert "open its week and select it" in read(signed_in, dated, "changes/")


def test_what_is_coming_up_is_in_order_and_leaves_out_the_past(access, term, signed_in, today):
    today(march(2))
    change(term, "B", march(1), cancelled=True, note="Gone by")
    change(term, "B", march(22), cancelled=True, note="<b>Congress")
    book(term.unit, lab(term, 3), march(16))
    shut(access, term, 1, march(8), note="Painting")
    page = read(signed_in, term, "")
    assert re.search("Painting 1 without a room .* Exam .* Cancelled &lt;b&gt;Congress", page)
    assert "Gone by" not in page


def test_a_real_week_shows_all_that_lies_on_it(access, make_term, publish, signed_in):
    instance = two_labs()
    instance["term"] = instance["term"] | {"holidays": ["2027-03-09"]}
    term = make_term(instance)
    publish(term)
    shut(access, term, 1, march(8))
    change(term, "B", march(8), cancelled=True)
    book(term.unit, lab(term, 3), march(13), start=1140, end=1260)
    page = read(signed_in, term, "week/?date=2027-03-10")
    assert "1 cancelled · 1 without a room" in page
    assert re.search("Tue 9 Mar Holiday .* 20:00 Mon 8 Mar .* Lab 1 30 seats Out of use A", page)
    assert re.search("A No room .* B Cancelled .* Sat 13 Mar .* Exam 19:00–21:00", page)
    assert "Out of use" not in read(signed_in, term, "week/?date=2027-03-15")


@pytest.mark.parametrize("view", ["day", "room", "class", "teacher", "cohort", "demand"])
def test_a_week_with_no_lesson_has_every_view(term, signed_in, view):
    assert "No lesson here" in read(signed_in, term, f"week/?date=2027-02-22&view={view}")


def test_the_form_changes_a_lesson_from_a_date_on(term, signed_in):
    url = f"/terms/{term.pk}/dates/changes/new/{key(term, 'A')}/2027-03-08/"
    assert "Lab 2: taken by B" in signed_in.get(url).text
    form = {"what": "move", "reach": "onwards", "date": "2027-03-09", "room": lab(term, 2).pk}
    page = signed_in.post(url, form | {"start": "10:00", "end": "12:00"}, follow=True).text
    assert "From Mon 8 Mar on" in page
    assert "Lab 2, Tuesday, 10:00–12:00" in page
    assert told(term, march(16)) == [(16, "A", "Lab 2", "moved")]


def test_a_closure_of_one_week_offers_to_become_an_outage(term, signed_in):
    url = f"/terms/{term.pk}/rooms/{lab(term, 1).pk}/"
    form = signed_in.get(url).context["form"]
    closed = "Mon/Tue 07:00-12:00 (weeks 2); Thu 07:00-08:00"
    body = {"base": form["base"].value(), "id": "Lab 1", "capacity": 30, "building": "North"}
    asked = signed_in.post(url, body | {"closed": closed})
    assert "Make it an outage" in asked.text
    body |= {"closed": closed, "seen": asked.context["seen"], "as_outage": ""}
    assert "Relocate them" in signed_in.post(url, body, follow=True).text
    outage = Outage.objects.of(term.unit).get()
    assert (outage.first, outage.last, outage.start, outage.end) == (march(8), march(9), 420, 720)
    assert [closure.period for closure in term.closures.all()] == [Period(3, 420, 480)]
    assert timetables.draft(term).unplaced == 0


def test_a_stored_closure_of_one_week_does_too(access, term, signed_in):
    rooms.close(access, term, lab(term, 1), [Period(0, 0, 1440, frozenset([2]))])
    url = f"/terms/{term.pk}/rooms/"
    assert "Make it an outage" in signed_in.get(url).text
    signed_in.post(f"{url}{lab(term, 1).pk}/outages/")
    assert "Make it an outage" not in signed_in.get(url).text
    assert (8, "A", None, "no-room") in told(term, march(8))


def test_a_borrower_relocates_but_cannot_read_or_end_the_outage(
    access, term, make_term, publish, client
):
    other = units.create(User.objects.create(username="bo", is_superuser=True), "Physics")
    loans.lend(access, lab(term, 3), other.unit, [Period(0, 420, 720)])
    instance = two_labs()
    del instance["classes"][1]
    theirs = make_term(instance | {"classes": []}, access=other)
    rooms.use(other, theirs, lab(term, 3))
    instance["rooms"] = [{"id": "Lab 3 (Computing)", "capacity": 30}]
    instance["classes"][0]["meetings"][0]["was"] = "Lab 3 (Computing)"
    terms.load(other, theirs, solver.read_instance(instance), "a test")
    publish(theirs, access=other)
    outage = shut(access, term, 3, march(8), note="A secret")
    client.force_login(other.user)
    page = read(client, theirs, f"outages/{outage.pk}/")
    assert "1 can be relocated" in page
    assert "secret" not in page + "".join(read(client, theirs, each) for each in PAGES)
    route = f"/api/v1/units/{other.unit.pk}/terms/{theirs.pk}/outages/{outage.pk}/"
    assert client.delete(route).status_code == 403
    relocation.apply(other, theirs, outage)
    assert told(theirs, march(8)) == [(8, "A", "Lab 1", "moved")]
