"""What a lender is shown before it harms a borrower, and what the borrower is told."""

import json
from dataclasses import replace

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import translation
from icalendar import Calendar

from tests.agenda.conftest import book, march, told
from tests.api.conftest import Api
from tests.editing.conftest import OpenForm
from tests.fixtures import meeting, stored
from tests.importers.test_storing import Importer
from tests.loans.conftest import MORNINGS
from tests.loans.test_lost_hours import LAB, feed, published  # noqa: F401
from tests.planning.hands import change_room, move
from timetabling.models import Message, Outage, TermRoom
from timetabling.services.catalog import classes, lender_news, loans, rooms
from timetabling.services.history import audit, edits
from timetabling.services.publishing import releases

CHANGED = f"The lender changed {LAB}: seats 30 → 10. Affected: OPTICS"


@pytest.fixture
def theirs(published, physics, settings):  # noqa: F811
    """The borrower's published term. Its administrator can be mailed."""
    settings.SENDS_MAIL = True
    physics.user.email = "bia@example.org"
    physics.user.save()
    return published


def news(access):
    return [audit.worded(each.action, each.subject) for each in lender_news.unread(access.unit)]


def in_the_lab(term):
    return [day for day, _name, room, _status in told(term, march(1), march(23)) if room]


def test_the_lender_sees_the_hours_first_and_the_borrower_hears_everywhere(
    access, physics, loan, lender_term, theirs, signed_in, today
):
    (before,) = Calendar.from_ical(feed(signed_in, theirs)).events
    today(march(10))
    signed_in.force_login(access.user)
    form = OpenForm(signed_in, reverse("room", args=[lender_term.pk, loan.room_id]))
    form.save(capacity=10)
    page = form.response.text
    assert "What Physics loses, as a borrower" in page
    assert f"Tuesday 08:00 to 10:00, {LAB}" in page
    assert "1 of its classes no longer fits" in page
    assert "OPTICS" not in page
    assert (news(physics), Message.unscoped.count(), len(in_the_lab(theirs))) == ([], 0, 4)

    assert not form.save()
    assert in_the_lab(theirs) == [2, 9]
    assert LAB not in signed_in.get(f"/public/{releases.token_of(theirs)}/?q=OPTICS").text
    after = Calendar.from_ical(feed(signed_in, theirs)).events
    assert min(each["sequence"] for each in after) > before["sequence"]
    (mail,) = Message.unscoped.all()
    assert (mail.unit, mail.to, CHANGED in mail.body) == (physics.unit, "bia@example.org", True)
    (line, *_older) = audit.entries(audit.rows(physics))
    assert (line.text, line.user) == (CHANGED, None)

    bia = Client()
    bia.force_login(physics.user)
    pages = [reverse(name, args=[physics.unit.pk]) for name in ("unit", "loans")]
    pages += [reverse(name, args=[theirs.pk]) for name in ("timetable", "releases")]
    assert all(CHANGED in bia.get(page).text for page in pages)
    dismiss = reverse("dismiss-lender-news", args=[physics.unit.pk])
    last = lender_news.unread(physics.unit).get().pk
    assert bia.post(dismiss, {"last": last - 1, "next": "//example.org/"}).url == pages[1]
    assert news(physics) == [CHANGED]
    assert bia.post(dismiss, {"last": last, "next": pages[2]}).url == pages[2]
    assert not any(CHANGED in bia.get(page).text for page in pages)


@pytest.mark.parametrize("way", ["api", "instance", "import", "undo"])
def test_every_way_of_changing_the_room_tells_the_borrower(
    access, physics, loan, lender_term, theirs, finish, way
):
    api, unit = Api(access.user), f"/api/v1/units/{access.unit.pk}/"
    small = {"format": 1, "days": [], "classes": [], "rooms": [{"id": "Lab", "capacity": 10}]}
    if way == "api":
        url = f"{unit}rooms/{loan.room_id}/"
        shown = api("PATCH", url + "?preview=true", {"capacity": 10})
        assert not news(physics)
        hour = {"room": LAB, "meeting": meeting("Tue", weeks=None), "published": True}
        expected = {"unit": physics.unit.pk, "lessons": [hour], "stranded": 1}
        assert shown["borrower_losses"] == [expected]
        api("PUT", url, shown)
    elif way == "instance":
        shown = api("POST", f"{unit}terms/{lender_term.pk}/instance/", small)
    elif way == "import":
        shown = Importer(access, lender_term, finish)("room,capacity\nLab,10")
        assert shown["losses"]["changed"][-1]["borrower"] == "Physics"
    else:
        change_room(access, lender_term, "Lab", capacity=40)
        shown = lender_term.changes.first().rows
        lender_term.changes.filter(pk=lender_term.changes.first().pk).update(
            rows=[["room", loan.room_id, {"capacity": 10}, {"capacity": 40}]]
        )
        edits.undo(access, lender_term.changes.first())
    assert "OPTICS" not in json.dumps(shown)
    text = CHANGED.replace("30", "40") if way == "undo" else CHANGED
    assert (news(physics), Message.unscoped.count(), in_the_lab(theirs)) == ([text], 1, [])


def test_the_news_names_each_changed_field_in_the_readers_language(
    access, physics, lender_term, theirs
):
    change_room(access, lender_term, "Lab", capacity=10, features=frozenset({"gpu"}), building="N")
    (told,) = news(physics)
    assert told == CHANGED.replace("10.", "10; features none → gpu.")
    with translation.override("pt-br"):
        assert "capacidade 30 → 10; recursos nenhum → gpu" in news(physics)[0]
    stored_before = audit.worded("lender.changed", f"{LAB}\nOPTICS")
    assert stored_before == f"The lender changed {LAB}. Affected: OPTICS"


def test_a_harmless_change_says_nothing(access, physics, lender_term, theirs):
    change_room(access, lender_term, "Lab", capacity=20, building="North")
    assert (news(physics), len(in_the_lab(theirs))) == ([], 4)


def test_a_published_hour_counts_though_the_draft_has_left_it(
    access, physics, loan, lender_term, theirs
):
    move(physics, theirs, "OPTICS", None)
    url = f"/api/v1/units/{access.unit.pk}/rooms/{loan.room_id}/"
    (loss,) = Api(access.user)("PATCH", url, {"capacity": 10})["borrower_losses"]
    assert [each["published"] for each in loss["lessons"]] == [True]
    assert (news(physics), in_the_lab(theirs)) == ([CHANGED], [])

    change_room(access, lender_term, "Lab", capacity=30)
    move(physics, theirs, "OPTICS", LAB)
    releases.publish(physics, theirs, shown=None, acknowledged=False)
    assert len(in_the_lab(theirs)) == 4


def test_withdrawing_and_deleting_are_told_and_a_room_list_can_come_back(
    access, physics, loan, lender_term, theirs, signed_in
):
    row = theirs.classes.get()
    classes.save(physics, theirs, replace(stored(theirs, row), rooms=frozenset({LAB})), row)
    book(physics.unit, loan.room, march(9), start=600, end=660, title="Talk")
    page = signed_in.get(reverse("withdraw-loan", args=[access.unit.pk, loan.pk])).text
    assert "loses 1 date that it has booked" in page
    assert "Talk" not in page
    loans.withdraw(access, loan)
    assert news(physics) == [f"The lender took back {LAB}. Affected: OPTICS, Talk"]

    asked = signed_in.post(reverse("delete-room", args=[lender_term.pk, loan.room_id])).text
    assert "1 of its classes no longer fits" in asked
    assert ("OPTICS" in asked, len(news(physics))) == (False, 1)
    deletion = rooms.delete(access, loan.room, lender_term)
    assert news(physics)[0] == f"The lender deleted {LAB}. Affected: OPTICS, Talk"
    assert Message.unscoped.count() == 2

    edits.undo(access, deletion)
    loans.lend(access, loan.room, physics.unit, MORNINGS)
    TermRoom.unscoped.create(term=theirs, room=loan.room)
    assert stored(theirs, row).rooms == {LAB}


def test_a_lenders_outage_binds_the_borrower_and_is_told(access, physics, loan, theirs):
    for day in (8, 9):
        with edits.edit(access, None, "outage.added") as edit:
            edit.save([Outage(room=loan.room, first=march(day), last=march(day), note="SECRET")])
    assert in_the_lab(theirs) == [2, 16, 23]
    assert news(physics) == [f"The lender put out of use {LAB}, Tue 9 Mar. Affected: OPTICS"]
    assert "SECRET" not in Message.unscoped.get().body
