"""A lender sees what an outage takes from a borrower before it is saved, by every way in."""

from html import unescape
from re import search

import pytest
from django.urls import reverse

from solver.model.times import Period
from tests.agenda.conftest import book, march
from tests.api.conftest import Api
from tests.editing.conftest import OpenForm
from tests.loans.test_lender_harm import in_the_lab, news, theirs  # noqa: F401
from tests.loans.test_lost_hours import published  # noqa: F401
from timetabling.models import Message, Outage
from timetabling.services.catalog import rooms
from timetabling.services.dates import outages

# Each test takes the imported fixture by its name.
# ruff: noqa: F811


def seen(page):
    return {"seen": unescape(search(r'name="seen" value="([^"]+)"', page)[1])}


def test_the_form_shows_the_dates_first_and_asks_again_if_more_are_at_stake(
    physics, loan, lender_term, theirs, signed_in
):
    url = reverse("new-outage", args=[lender_term.pk])
    typed = {"room": loan.room_id, "from": "2027-03-09", "to": "2027-03-16", "note": "Cabling"}
    page = signed_in.post(url, typed).text
    assert "What Physics loses, as a borrower" in page
    assert all(f"Tue {day} Mar, 08:00–10:00, Lab" in page for day in (9, 16))
    assert ("OPTICS" in page, "Cabling" in page) == (False, True)
    assert (Outage.unscoped.count(), Message.unscoped.count(), news(physics)) == (0, 0, [])

    book(physics.unit, loan.room, march(9), start=600, end=660, title="Talk")
    page = signed_in.post(url, typed | seen(page)).text
    assert ("Tue 9 Mar, 10:00–11:00, Lab" in page, "Talk" in page) == (True, False)
    assert signed_in.post(url, typed | seen(page)).status_code == 302
    assert (in_the_lab(theirs), len(news(physics))) == ([2, 23], 1)

    url = reverse("edit-outage", args=[lender_term.pk, Outage.unscoped.get().pk])
    assert signed_in.post(url, typed | {"note": "Paint"}).status_code == 302
    page = signed_in.post(url, typed | {"to": "2027-03-23"}).text
    assert ("Tue 23 Mar, 08:00" in page, "Tue 16 Mar, 08:00" in page) == (True, False)


@pytest.mark.parametrize("way", ["undo", "closures", "the room's form"])
def test_other_ways_to_an_outage_ask_too(access, loan, lender_term, theirs, signed_in, way):
    if way == "undo":
        outage = Outage(room=loan.room, first=march(9), last=march(9))
        outages.save(access, lender_term, outage)
        deletion = outages.delete(access, lender_term, outage)
        url, typed = reverse("undo-change", args=[lender_term.pk, deletion.pk]), {}
    else:
        rooms.close(access, lender_term, loan.room, [Period(1, 420, 720, frozenset({2}))])
        url, typed = reverse("closures-to-outages", args=[lender_term.pk, loan.room_id]), {}
    if way == "the room's form":
        url = reverse("room", args=[lender_term.pk, loan.room_id])
        typed = OpenForm(signed_in, url).values | {"as_outage": ""}
    page = signed_in.post(url, typed).text
    assert "Tue 9 Mar, 08:00–10:00, Lab" in page
    assert in_the_lab(theirs) == [2, 9, 16, 23]
    assert signed_in.post(url, typed | seen(page)).status_code == 302
    assert in_the_lab(theirs) == [2, 16, 23]


def test_the_api_previews_and_reports_it(access, physics, loan, lender_term, theirs):
    api = Api(access.user)
    url = f"/api/v1/units/{access.unit.pk}/terms/{lender_term.pk}/outages/"
    body = {"room": "Lab", "from": "2027-03-09", "to": "2027-03-09"}

    def lost(day):
        hour = {"room": "Lab", "date": f"2027-03-{day}", "start": "08:00", "end": "10:00"}
        return [{"unit": physics.unit.pk, "lessons": [], "stranded": 0, "dates": [hour]}]

    assert api("POST", url + "?preview=true", body)["borrower_losses"] == lost("09")
    assert (Outage.unscoped.count(), news(physics)) == (0, [])
    made = api("POST", url, body, status=201)
    assert made["borrower_losses"] == lost("09")
    url += f"{made['key']}/"
    assert api("PATCH", url + "?preview=true", {"to": "2027-03-16"})["borrower_losses"] == lost(16)
    assert "borrower_losses" not in api("PUT", url, made)
    assert in_the_lab(theirs) == [2, 16, 23]
