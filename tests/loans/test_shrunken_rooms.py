"""Single dates in a room that has stopped suiting their class, be it borrowed or the unit's own."""

import pytest
from django.urls import reverse

from solver import InputError
from tests.agenda.conftest import book, key, march
from tests.api.conftest import Api
from tests.editing.conftest import OpenForm
from tests.loans.test_lender_and_dates import held, visiting  # noqa: F401
from tests.loans.test_lender_harm import in_the_lab, theirs  # noqa: F401
from tests.loans.test_lost_hours import published  # noqa: F401
from tests.planning.hands import change_room, move
from timetabling.models import Action, DateChange, Room, TermRoom
from timetabling.services.dates import date_changes, offers
from timetabling.services.dates.real_week import RealWeek
from timetabling.services.history import edits
from timetabling.services.publishing import releases, standing

# Each test takes the imported fixture by its name.
# ruff: noqa: F811


def make(access, term, code, day, *, overrule=False, **fields):
    change = DateChange(meeting=key(term, code), first=march(day), last=march(day), **fields)
    return date_changes.make(access, term, change, overrule=overrule)[1]


def test_another_time_does_not_give_the_room_back(access, physics, lender_term, theirs):
    change_room(access, lender_term, "Lab", capacity=10)
    with pytest.raises(InputError, match="takes 10 students"):
        make(physics, theirs, "OPTICS", 9, start=600, end=720)
    assert in_the_lab(theirs) == []
    make(physics, theirs, "OPTICS", 9, start=600, end=720, overrule=True)
    assert in_the_lab(theirs) == [9]


def test_dates_are_planned_with_the_room_as_it_is_now(access, physics, loan, lender_term, theirs):
    move(physics, theirs, "OPTICS", None)
    releases.publish(physics, theirs, shown=None, acknowledged=True)

    def offered():
        (offer,) = offers.Unplaced(theirs).offers([theirs.classes.get().pk])
        return len(offer.places), RealWeek(theirs, march(9)).rooms[loan.room_id].capacity

    assert offered() == (9, 30)
    change_room(access, lender_term, "Lab", capacity=10)
    assert offered() == (0, 10)
    with pytest.raises(InputError, match="takes 10 students"):
        make(physics, theirs, "OPTICS", 9, room=loan.room)


def test_a_date_change_that_lost_its_room_can_be_undone_and_redone(
    access, physics, loan, lender_term, visiting
):
    made = make(physics, visiting, "OPTICS", 23, room=loan.room)
    change_room(access, lender_term, "Lab", capacity=10)
    undoing = edits.undo(physics, made)
    assert not visiting.date_changes.filter(first=march(23)).exists()
    edits.undo(physics, undoing)
    assert visiting.date_changes.filter(first=march(23)).exists()
    assert held(visiting, loan.room) == []


def test_an_undo_puts_no_date_back_in_a_room_that_has_shrunk_since(
    access, physics, loan, lender_term, visiting
):
    removal = date_changes.remove(physics, visiting, visiting.date_changes.get())
    change_room(access, lender_term, "Lab", capacity=10)
    edits.undo(physics, removal)
    assert (visiting.date_changes.count(), held(visiting, loan.room)) == (1, [])


def test_a_booking_that_a_release_displaced_can_be_undone(access, loan, lender_term):
    booking = book(access.unit, loan.room)
    with edits.edit(access, None, Action.BOOKING_CHANGED) as edit:
        edit.save([booking.dates.model(booking=booking, date=march(8))])
    releases.publish(access, lender_term, shown=None, acknowledged=True)
    assert booking.dates.get().displaced
    edits.undo(access, edit.change)
    assert not booking.dates.exists()


@pytest.fixture
def annex(access, lender_term):
    """Computing's class is in this other room of its own on 8 and 15 March."""
    room = Room.unscoped.create(unit=access.unit, code="Annex", capacity=30)
    TermRoom.unscoped.create(term=lender_term, room=room)
    releases.publish(access, lender_term, shown=None, acknowledged=False)
    for day in (8, 15):
        make(access, lender_term, "SECRET", day, room=room)
    return room


def test_a_units_own_room_asks_first_and_its_undo_gives_the_dates_back(
    access, lender_term, annex, signed_in, today
):
    today(march(10))
    url = f"/api/v1/units/{access.unit.pk}/rooms/{annex.pk}/?preview=true"
    (loss,) = Api(access.user)("PATCH", url, {"capacity": 10})["losses"]
    hour = {"date": "2027-03-15", "start": "08:00", "end": "10:00"}
    assert loss["dates"] == [{"class": "SECRET", "room": "Annex", **hour}]
    signed_in.force_login(access.user)
    form = OpenForm(signed_in, reverse("room", args=[lender_term.pk, annex.pk]))
    form.save(capacity=10)
    assert "SECRET</strong>, Mon 15 Mar, 08:00–10:00, Annex" in form.response.text
    assert held(lender_term, annex) == [8, 15]
    revision = standing.revision(lender_term).times
    assert not form.save()
    assert held(lender_term, annex) == [8]
    assert standing.revision(lender_term).times > revision
    edits.undo(access, lender_term.changes.first())
    assert held(lender_term, annex) == [8, 15]


def test_the_rooms_change_can_be_undone_after_its_dates_have_moved_on(access, lender_term, annex):
    change_room(access, lender_term, "Annex", capacity=10)
    shrinking = lender_term.changes.first()
    assert held(lender_term, annex) == []
    date_changes.remove(access, lender_term, lender_term.date_changes.first())
    edits.undo(access, shrinking)
    assert held(lender_term, annex) == [15]


def test_an_own_room_keeps_its_published_lessons_at_any_time(access, lender_term, annex):
    make(access, lender_term, "SECRET", 22, start=600, end=720)
    change_room(access, lender_term, "Lab", capacity=10)
    make(access, lender_term, "SECRET", 29, start=600, end=720)
    assert held(lender_term, access.unit.rooms.get(code="Lab")) == [1, 22, 29]
