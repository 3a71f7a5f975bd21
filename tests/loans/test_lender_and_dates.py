"""What a lender's doings mean for a borrower's single dates."""

from datetime import date

import pytest
from django.urls import reverse

from solver import InputError
from tests.agenda.conftest import book, change, march, told
from tests.api.conftest import Api
from tests.loans.conftest import MORNINGS
from tests.loans.test_lender_harm import CHANGED, in_the_lab, news, theirs  # noqa: F401
from tests.loans.test_lost_hours import LAB, published  # noqa: F401
from tests.planning.hands import change_room, move
from timetabling.models import Message, Outage, Room, TermRoom, User
from timetabling.services.catalog import loans, rooms
from timetabling.services.dates import outages
from timetabling.services.history import audit, edits
from timetabling.services.publishing import agenda, releases

# Each test takes the imported fixture by its name.
# ruff: noqa: F811


def held(term, room):
    found = agenda.of_term(term, march(1), march(31))
    return [each.date.day for each in found if each.room_key == room.pk]


@pytest.fixture
def visiting(physics, loan, theirs):
    """OPTICS has a room of its own unit, and is in the lent lab from 9 to 16 March only."""
    own = Room.unscoped.create(unit=physics.unit, code="Own", capacity=30)
    TermRoom.unscoped.create(term=theirs, room=own)
    move(physics, theirs, "OPTICS", "Own")
    releases.publish(physics, theirs, shown=None, acknowledged=False)
    change(theirs, "OPTICS", march(9), march(16), room=loan.room)
    return theirs


def test_dates_moved_into_a_room_lose_it_when_it_shrinks(
    access, physics, loan, lender_term, visiting, today
):
    today(march(10))
    change_room(access, lender_term, "Lab", capacity=20)
    api, url = Api(access.user), f"/api/v1/units/{access.unit.pk}/rooms/{loan.room_id}/"
    (loss,) = api("PATCH", url + "?preview=true", {"capacity": 19})["borrower_losses"]
    assert [(x["room"], x["meeting"]["day"]) for x in loss["lessons"]] == [(LAB, "Tue")]
    assert (news(physics), held(visiting, loan.room)) == ([], [9, 16])

    api("PATCH", url, {"capacity": 19})
    assert news(physics) == [CHANGED.replace("30 → 10", "20 → 19")]
    assert held(visiting, loan.room) == [9]
    change_room(access, lender_term, "Lab", capacity=30)
    change(visiting, "OPTICS", march(16), room=loan.room)
    assert held(visiting, loan.room) == [9, 16]


def test_a_date_at_another_time_in_the_same_room_loses_it_too(access, lender_term, theirs):
    change(theirs, "OPTICS", march(9), start=600, end=720)
    assert in_the_lab(theirs) == [2, 9, 16, 23]
    change_room(access, lender_term, "Lab", capacity=10)
    assert in_the_lab(theirs) == []


def test_withdrawing_and_deleting_name_moved_lessons_and_bookings(
    access, physics, loan, lender_term, visiting
):
    book(physics.unit, loan.room, march(9), start=600, end=660, title="Talk")
    assert [(period.day, out) for period, out in loans.at_stake(loan)] == [(1, True)]
    loans.withdraw(access, loan)
    rooms.delete(access, loan.room, lender_term)
    heard = [f"The lender {did} {LAB}. Affected: OPTICS, Talk" for did in ("deleted", "took back")]
    assert news(physics) == heard


def test_undoing_a_deletion_leaves_the_borrowers_past(
    access, physics, loan, lender_term, theirs, today
):
    today(march(10))
    loans.withdraw(access, loan)
    edits.undo(access, rooms.delete(access, loan.room, lender_term))
    assert in_the_lab(theirs) == [2, 9]
    loans.lend(access, loan.room, physics.unit, MORNINGS)
    assert in_the_lab(theirs) == [2, 9]


def test_undoing_a_deletion_gives_the_borrower_its_bookings_and_past_dates(
    access, physics, loan, lender_term, visiting, today
):
    room = loan.room
    booking = book(physics.unit, room, march(2), march(23), start=600, end=660, title="Talk")
    booking.user = User.objects.create(username="gone")
    booking.save()
    today(march(10))
    loans.withdraw(access, loan)
    deletion = rooms.delete(access, room, lender_term)
    assert "Talk" not in str(deletion.rows)
    booking.user.delete()
    undoing = edits.undo(access, deletion)
    assert (physics.unit.bookings.get().pk, held(visiting, room)) == (booking.pk, [2, 9])
    # The room is not lent, so a lesson to come would have left its own room for none.
    assert told(visiting, march(16)) == [(16, "OPTICS", "Own", "planned")]
    assert news(physics)[0] == f"The lender brought back {LAB}. Affected: Talk"

    redoing = edits.undo(access, undoing)
    assert not physics.unit.bookings.exists()
    edits.undo(access, redoing)
    loans.lend(access, room, physics.unit, MORNINGS)
    assert held(visiting, room) == [2, 9, 23]
    assert all(line.text for line in audit.entries(audit.rows(physics)))


def test_a_borrower_hears_what_each_edit_of_an_outage_changes(
    access, physics, loan, lender_term, theirs, signed_in
):
    outage = Outage(room=loan.room, first=march(9), last=march(16))
    outages.save(access, lender_term, outage)
    page = signed_in.get(reverse("outage", args=[lender_term.pk, outage.pk])).text
    assert "Physics borrows this room, loses it for 2 lessons" in page
    assert ("OPTICS" in page, "It leaves no published lesson" in page) == (False, False)
    signed_in.force_login(physics.user)
    assert f">{LAB}</a>" in signed_in.get(reverse("outages", args=[theirs.pk])).text

    outage.note = "New cabling"
    outages.save(access, lender_term, outage)
    assert len(news(physics)) == 1
    outage.last = march(9)
    outages.save(access, lender_term, outage)
    deletion = outages.delete(access, lender_term, outage)
    back = [f"The lender put back in use {LAB}, Tue {d} Mar. Affected: OPTICS" for d in (9, 16)]
    assert news(physics)[:2] == back
    assert "without a room" not in Message.unscoped.latest("pk").body
    edits.undo(access, deletion)
    assert news(physics)[0] == f"The lender put out of use {LAB}, Tue 9 Mar. Affected: OPTICS"


@pytest.mark.parametrize("dates", [{"start": date.min}, {"end": date.max}])
def test_a_loan_keeps_to_the_years_of_every_date(access, physics, loan, dates):
    with pytest.raises(InputError, match="1901 to 2199"):
        loans.lend(access, loan.room, physics.unit, MORNINGS, **dates)
