"""Outages and their relocation."""

from datetime import date, time

import pytest

from solver import InputError
from tests.agenda.conftest import DATES, book, change, lab, march, told, two_labs
from tests.fixtures import meeting
from timetabling.models import Outage
from timetabling.services.catalog import changelog
from timetabling.services.dates import outages, relocation
from timetabling.services.history import edits


def shut(access, term, number, first, last=None, **more):
    outage = Outage(room=lab(term, number), first=first, last=last or first, **more)
    outages.save(access, term, outage)
    return outage


def relocate(access, term, outage):
    seal = relocation.sealed(term, outage, relocation.propose(term, outage))
    return relocation.apply(access, term, outage, seal)


def test_a_lab_shut_in_week_9_costs_five_of_its_90_lessons(access, make_term, publish):
    days = ["Mon", "Tue", "Wed", "Thu", "Fri"]
    classes = [{"id": day, "students": 9, "meetings": [meeting(day, was="Lab 1")]} for day in days]
    rooms = [{"id": "Lab 1", "capacity": 30}]
    dates = DATES | {"end": "2027-07-02"}
    term = make_term({"format": 1, "days": days, "term": dates, "rooms": rooms, "classes": classes})
    publish(term)
    outage = shut(access, term, 1, date(2027, 4, 26), date(2027, 4, 30))
    statuses = [status for *_, status in told(term, term.start, term.end)]
    assert (statuses.count("planned"), statuses.count("no-room")) == (85, 5)
    proposal = relocation.propose(term, outage)
    assert [each.lesson.klass.id for each in proposal.roomless] == days


def test_a_class_is_sent_to_the_same_room_week_after_week(access, make_term, publish):
    data = two_labs()
    data["rooms"].append({"id": "Lab 4", "capacity": 20})
    term = make_term(data)
    publish(term)
    outage = shut(access, term, 1, march(8), march(22))
    assert [move.room for move in relocation.propose(term, outage).moves] == ["Lab 4"] * 3
    book(term.unit, lab(term, 4), march(8))
    assert [move.room for move in relocation.propose(term, outage).moves] == ["Lab 3"] * 3


def test_a_relocation_holds_for_its_dates_alone_and_can_be_undone(access, term):
    outage = shut(access, term, 1, march(8), march(9), note="Painting")
    change = relocate(access, term, outage)
    assert [line for line in told(term, march(1), march(15)) if line[1] == "A"] == [
        (1, "A", "Lab 1", "planned"),
        (8, "A", "Lab 3", "moved"),
        (15, "A", "Lab 1", "planned"),
    ]
    moved, added = changelog.entries(term, list(changelog.of_term(term)[:2]))
    assert moved.lines == [("A", "on:2027-03-08", "", "Lab 3")]
    assert [moved.lines[0].label, added.lines[0].label] == ["Mon 8 Mar", "Out of use"]
    assert added.lines == [("Lab 1", "outage", "", "Mon 8 Mar to Tue 9 Mar (Painting)")]
    with pytest.raises(InputError, match="later change"):
        edits.undo(access, added.change)
    edits.undo(access, change)
    assert (8, "A", None, "no-room") in told(term, march(8))
    edits.undo(access, added.change)
    assert (8, "A", "Lab 1", "planned") in told(term, march(8))


def test_another_class_makes_way_by_going_to_its_other_meeting(access, term):
    book(term.unit, lab(term, 3), march(8))
    outage = shut(access, term, 1, march(8))
    proposal = relocation.propose(term, outage)
    assert (proposal.seated, proposal.disturbed, proposal.roomless) == (1, 1, [])
    relocate(access, term, outage)
    _booking, first, second = told(term, march(8), march(12))
    assert first == (8, "A", "Lab 2", "moved")
    assert (second[:2], second[3]) == ((10, "B"), "moved")


def test_hours_spare_the_lessons_outside_them_and_bookings_are_listed(access, term):
    booking = book(term.unit, lab(term, 1), march(8), start=660, end=720)
    outage = shut(access, term, 1, march(8), start=600, end=700)
    assert [each.booking for each in outages.hits(term, outage)] == [booking]
    assert relocation.propose(term, outage) == relocation.Proposal([], [])


def test_a_lesson_is_not_relocated_into_the_past(access, make_term, publish, today):
    instance = two_labs()
    del instance["rooms"][2], instance["classes"][0], instance["rooms"][0]
    instance["classes"][0]["meetings"] = [meeting("Mon"), meeting("Wed", was="Lab 2")]
    term = make_term(instance)
    publish(term)
    outage = shut(access, term, 2, march(10))
    assert [move.when.date for move in relocation.propose(term, outage).moves] == [march(8)]
    today(march(8), time(18))
    assert relocation.propose(term, outage).moves == []


def test_a_proposal_whose_room_was_taken_since_changes_nothing(access, term):
    outage = shut(access, term, 1, march(8), march(15))
    seal = relocation.sealed(term, outage, relocation.propose(term, outage))
    book(term.unit, lab(term, 3), march(15))
    with pytest.raises(InputError, match=r"Mon 15 Mar.*Lab 3: taken by Exam"):
        relocation.apply(access, term, outage, seal)
    assert not term.date_changes.exists()


def test_a_proposal_does_not_call_off_a_cancellation_made_since(access, term):
    outage = shut(access, term, 1, march(8))
    seal = relocation.sealed(term, outage, relocation.propose(term, outage))
    change(term, "A", march(8), cancelled=True)
    with pytest.raises(InputError, match="have changed since"):
        relocation.apply(access, term, outage, seal)
    assert (8, "A", None, "cancelled") in told(term, march(8))


def of_a(term):
    return [room for _day, name, room, _status in told(term, march(8), march(22)) if name == "A"]


def test_shortening_sends_back_only_the_lessons_that_it_frees(access, term):
    outage = shut(access, term, 1, march(8), march(22))
    relocate(access, term, outage)
    outage.last = march(14)
    change = outages.save(access, term, outage)
    assert of_a(term) == ["Lab 3", "Lab 1", "Lab 1"]
    edits.undo(access, change)
    assert of_a(term) == ["Lab 3"] * 3


def test_deleting_leaves_the_past_and_can_be_undone(access, term, today):
    outage = shut(access, term, 1, march(8), march(22))
    relocate(access, term, outage)
    today(march(9))
    change = outages.delete(access, term, outage)
    assert of_a(term) == ["Lab 3", "Lab 1", "Lab 1"]
    edits.undo(access, change)
    assert of_a(term) == ["Lab 3"] * 3
    assert outage.date_changes.count() == 3


def test_a_lesson_whose_old_place_is_gone_keeps_its_new_one(access, term):
    book(term.unit, lab(term, 3), march(8))
    first = shut(access, term, 1, march(8))
    relocate(access, term, first)
    relocated = told(term, march(8), march(12))
    shut(access, term, 1, march(7), march(9))
    outages.delete(access, term, first)
    assert told(term, march(8), march(12)) == relocated


def test_a_lesson_relocated_to_what_becomes_a_holiday_needs_a_place_again(access, term):
    shut(access, term, 3, march(8))
    book(access.unit, lab(term, 1), march(10))
    outage = shut(access, term, 2, march(8))
    relocate(access, term, outage)
    assert (10, "B", "Lab 2", "moved") in told(term, march(10))
    holiday = term.special_days.create(first=march(10), last=march(10))
    term.refresh_from_db()
    assert [x for x in told(term, march(8), march(12)) if x[1] == "B"] == [
        (8, "B", None, "no-room")
    ]
    assert [each.lesson.klass.id for each in relocation.propose(term, outage).roomless] == ["B"]
    assert outages.relocated(term, outage) == []
    holiday.delete()
    assert (10, "B", "Lab 2", "moved") in told(term, march(10))


def test_an_outage_is_not_entered_twice(access, term):
    shut(access, term, 1, march(8), march(10))
    for hours in ({}, {"start": 480, "end": 600}):
        with pytest.raises(InputError, match="already out of use then: Mon 8 Mar to Wed 10 Mar"):
            shut(access, term, 1, march(9), **hours)
    shut(access, term, 1, march(10), march(11))
    shut(access, term, 2, march(9))
    assert Outage.unscoped.count() == 3
