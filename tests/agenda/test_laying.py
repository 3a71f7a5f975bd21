"""Each thing that lies on the published week, and which gives way to which."""

import pytest

from solver.model.times import Period
from tests.agenda.conftest import book, change, key, lab, march, told
from tests.planning.hands import move
from timetabling.models import Closure, Outage, User
from timetabling.services.availability.room_rights import When
from timetabling.services.catalog import loans
from timetabling.services.people import units
from timetabling.services.publishing import agenda
from timetabling.services.publishing.vacancies import Vacancies

A, B = (8, "A", "Lab 1", "planned"), (8, "B", "Lab 2", "planned")


def in_the_way(unit, room, day, start=480, end=600):
    found = Vacancies(unit, [room.pk], [day]).obstacles(room.pk, When(day, start, end))
    return [str(each) for each in found]


@pytest.mark.parametrize(("start", "hit"), [(599, True), (600, False)])
def test_an_outage_takes_only_its_dates_and_hours(term, start, hit):
    Outage.unscoped.create(room=lab(term, 1), first=march(2), last=march(8), start=start)
    assert told(term, march(8)) == [(8, "A", None, "no-room") if hit else A, B]
    assert {line[3] for day in (1, 15) for line in told(term, march(day))} == {"planned"}


def test_two_lessons_can_swap_rooms(term):
    change(term, "A", march(8), room=lab(term, 2))
    change(term, "B", march(8), room=lab(term, 1))
    assert told(term, march(8)) == [(8, "A", "Lab 2", "moved"), (8, "B", "Lab 1", "moved")]


def test_a_lesson_goes_to_its_other_meeting(term):
    change(term, "B", march(8), shift=2, to_meeting=key(term, "B", 1))
    assert told(term, march(8)) == [A]
    assert told(term, march(10)) == [(10, "B", "Lab 2", "moved")]
    assert [x.index for x in agenda.of_term(term, march(10), march(10))] == [1]
    assert in_the_way(term.unit, lab(term, 2), march(8)) == []
    assert in_the_way(term.unit, lab(term, 2), march(10)) == ["taken by B"]


def test_the_later_of_two_changes_counts(term):
    change(term, "A", march(1), None, shift=1)
    change(term, "A", march(8), cancelled=True)
    assert told(term, march(8)) == [(8, "A", None, "cancelled"), B]
    assert told(term, march(9)) == []
    assert told(term, march(16)) == [(16, "A", "Lab 1", "moved")]


def test_a_lesson_that_comes_back_takes_nothing_booked_since(term):
    cancellation = change(term, "A", march(8), cancelled=True)
    book(term.unit, lab(term, 1), march(8))
    cancellation.delete()
    assert told(term, march(8)) == [(8, "Exam", "Lab 1", "planned"), (8, "A", None, "no-room"), B]


def test_holidays_and_followed_days_need_no_release(term):
    term.special_days.create(first=march(8), last=march(8))
    term.special_days.create(first=march(11), last=march(11), follows=0)
    assert told(term, march(8), march(14)) == [(11, *A[1:]), (11, *B[1:])]


def test_a_change_survives_a_release_unless_that_takes_its_room(access, term, publish):
    kept = change(term, "A", march(8), cancelled=True)
    lost = change(term, "A", march(15), room=lab(term, 3))
    move(access, term, "B", "Lab 3")
    publish(term)
    assert told(term, march(8))[0] == (8, "A", None, "cancelled")
    assert told(term, march(15)) == [(15, *A[1:]), (15, "B", "Lab 3", "planned")]
    assert agenda.lapsed(term, kept.first) == [lost]


def test_a_borrower_is_bound_by_the_loan_and_by_the_lenders_outage(access, term):
    physics = units.create(User.objects.create(username="bia", is_superuser=True), "Physics").unit
    room = lab(term, 1)
    for hours in (Period(0, 420, 660), Period(0, 660, 720)):
        loans.lend(access, room, physics, [hours])
    assert in_the_way(physics, room, march(8)) == ["taken"]
    assert in_the_way(physics, room, march(8), 600, 720) == []
    assert in_the_way(physics, room, march(8), 600, 721) == ["not lent"]
    Outage.unscoped.create(room=room, first=march(8), last=march(8))
    assert in_the_way(physics, room, march(8), 600, 720) == ["out of use"]


def test_a_closure_bars_its_weeks(term):
    Closure.at(Period(1, 0, 500, frozenset([2])), term=term, room=lab(term, 3)).save()
    assert [in_the_way(term.unit, lab(term, 3), march(day)) for day in (2, 9)] == [[], ["closed"]]
