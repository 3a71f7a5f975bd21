from datetime import date, timedelta

import pytest
from django.urls import reverse
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError
from solver.model.problem import Term as Dates
from solver.model.times import Period
from tests.fixtures import meeting
from tests.loans.conftest import AUTUMN, MORNINGS, one_class
from timetabling.models import Meeting, Placement
from timetabling.services.availability.term_calendar import Calendar
from timetabling.services.catalog import loans, terms
from timetabling.services.planning import solves
from timetabling.services.publishing import room_claims
from timetabling.services.timetable import snapshots, timetables

LAB = "Lab (Computing)"


def book(term):
    room_claims.book(term, timetables.draft(term))


def place(term, loan):
    for row in Meeting.unscoped.filter(klass__term=term):
        Placement.unscoped.create(meeting=row, room=loan.room)
    return term


def usable(term):
    problem = snapshots.snapshot(term).problem
    return [problem.room_by_id[LAB].is_open(m) for m in problem.classes[0].meetings]


def test_the_borrower_plans_only_in_lent_hours_that_are_not_taken(
    physics, lender_term, borrow, finish
):
    book(lender_term)
    term = borrow(
        meeting("Mon", "09:55", "11:00"),
        meeting("Mon", "10:00", "12:00"),
        meeting("Tue", "11:00", "12:05"),
        meeting("Wed"),
    )
    finish(solves.start(physics, term, solves.Options()))
    assert timetables.draft(term).lessons == [("OPTICS", 1, LAB)]


def test_a_draft_takes_nothing(borrow):
    assert usable(borrow(meeting("Mon"))) == [True]


@pytest.mark.parametrize(
    ("dates", "weeks", "free"),
    [
        ({"start": "2027-05-01", "end": "2027-06-30"}, None, True),
        ({"start": "2027-04-26", "end": "2027-06-30"}, None, False),
        ({"start": "2027-04-26", "end": "2027-06-30", "holidays": ["2027-04-26"]}, None, True),
        ({"start": "2027-04-19", "end": "2027-06-30"}, [2], False),
        ({"start": "2027-04-19", "end": "2027-06-30"}, [3], True),
        (None, None, False),
    ],
)
def test_terms_are_compared_by_dates(lender_term, borrow, dates, weeks, free):
    book(lender_term)
    assert usable(borrow(meeting("Mon", weeks=weeks), dates=dates)) == [free]


def test_a_dated_loan_covers_only_its_weeks(access, physics, loan, borrow):
    loans.withdraw(access, loan)
    loans.lend(access, loan.room, physics.unit, MORNINGS, date(2027, 3, 8), date(2027, 3, 15))
    term = borrow(*(meeting("Mon", weeks=weeks) for weeks in ([1], [2, 3], [4], None)))
    assert usable(term) == [False, True, False, False]


@pytest.mark.parametrize("first", [0, 1])
def test_the_second_to_publish_is_stopped(lender_term, loan, borrow, first):
    both = [lender_term, place(borrow(meeting("Mon", "09:30", "11:00")), loan)]
    late = timetables.draft(both[1 - first])
    book(both[first])
    with pytest.raises(InputError, match="another unit has taken") as refusal:
        room_claims.book(both[1 - first], late)
    assert ["OPTICS" in str(refusal.value), "SECRET" in str(refusal.value)] == [not first, first]
    book(both[first])


def test_a_deleted_term_frees_its_hours(access, lender_term, borrow):
    book(lender_term)
    terms.delete(access, lender_term)
    assert usable(borrow(meeting("Mon"))) == [True]


def test_a_restored_term_gets_back_only_the_hours_that_nobody_took(access, loan, make_term, borrow):
    meetings = [meeting(day, was="Lab") for day in ("Mon", "Tue")]
    ours = make_term(one_class("SECRET", *meetings, rooms=["Lab"]))
    book(ours)
    terms.delete(access, ours)
    theirs = place(borrow(meeting("Mon", "09:00", "11:00")), loan)
    book(theirs)
    terms.restore(access, ours)

    assert list(ours.room_claims.values_list("day", flat=True)) == [1]
    assert list(timetables.draft(ours).misfits) == [("SECRET", 0, "Lab")]
    assert not timetables.draft(theirs).misfits
    book(theirs)


def test_a_restored_term_holds_no_hours_of_a_withdrawn_loan(access, physics, loan, borrow):
    term = place(borrow(meeting("Mon")), loan)
    book(term)
    terms.delete(physics, term)
    assert loans.at_stake(loan) == []
    loans.withdraw(access, loan)
    terms.restore(physics, term)
    assert not term.room_claims.exists()


def test_withdrawing_shows_the_lessons_and_frees_the_room(client, access, physics, loan, borrow):
    loans.lend(access, loan.room, physics.unit, [Period(1, 480, 600)])
    term = place(borrow(meeting("Mon"), meeting("Tue")), loan)
    book(term)
    client.force_login(access.user)
    url = reverse("withdraw-loan", args=[access.unit.pk, loan.pk])
    page = client.get(url)
    assert page.context["lessons"] == [(Period(0, 480, 600), True)]
    assert "OPTICS" not in page.text

    client.post(url)
    assert list(timetables.draft(term).misfits) == [("OPTICS", 0, LAB)]
    assert list(term.room_claims.values_list("day", flat=True)) == [1]
    client.force_login(physics.user)
    assert "OPTICS, Monday 08:00" in client.get(reverse("loans", args=[physics.unit.pk])).text


def test_the_borrower_never_sees_the_lenders_classes(client, physics, lender_term, borrow):
    book(lender_term)
    term = borrow(meeting("Mon"))
    client.force_login(physics.user)
    instance = reverse("api:instance", args=[physics.unit.pk, term.pk])
    grid = reverse("timetable", args=[term.pk]) + "?view=day"
    for url in (grid, reverse("rooms", args=[term.pk]), instance):
        text = client.get(url).text
        assert LAB in text
        assert "SECRET" not in text


def test_loans_through_the_api(client, access, physics, lender_term):
    room, hours = access.unit.rooms.get().pk, [meeting("Mon", weeks=None)]
    lender, borrower = (reverse("api:loans", args=[a.unit.pk]) for a in (access, physics))
    client.force_login(access.user)
    body = {"room": room, "borrower": physics.unit.pk, "hours": hours, **AUTUMN}
    made = client.post(lender, body, "application/json").json()
    assert made == body | {"key": made["key"], "lender": access.unit.pk}

    client.force_login(physics.user)
    assert client.get(borrower).json()["results"] == [made]
    assert client.delete(f"{borrower}{made['key']}/").status_code == 403
    onward = body | {"borrower": access.unit.pk}
    assert client.post(borrower, onward, "application/json").status_code == 404

    client.force_login(access.user)
    assert client.get(f"{lender}{made['key']}/").json()["affected"] == []
    assert client.delete(f"{lender}{made['key']}/").status_code == 204
    assert client.get(lender).json()["results"] == []


@given(st.dates(date(2027, 1, 1), date(2027, 1, 14)), st.integers(0, 40), st.integers(0, 6))
def test_a_weekdays_dates_are_those_of_the_calendar(start, length, day):
    dates = Dates(start=start, end=start + timedelta(length), holidays=(date(2027, 1, 20),))
    calendar = (start + timedelta(n) for n in range(length + 1))
    expected = [d for d in calendar if d.weekday() == day and d != date(2027, 1, 20)]
    assert Calendar(dates).dates_held(Period(day, 480, 600)) == expected
