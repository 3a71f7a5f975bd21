"""What a date is, and when a weekly meeting is held."""

from datetime import date

from solver.model.problem import Term as Dates
from solver.model.times import Period
from timetabling.notation.special_days import SpecialDay
from timetabling.services.availability import term_calendar
from timetabling.services.availability.term_calendar import Calendar
from timetabling.services.catalog import terms

# From a Wednesday to a Tuesday.
MARCH = Dates(start=date(2027, 3, 3), end=date(2027, 3, 30))
MONDAY = Period(0, 480, 600)
THURSDAY = Period(3, 480, 600)


def march(first, last=None, **more):
    return SpecialDay(first=date(2027, 3, first), last=date(2027, 3, last or first), **more)


def held(calendar, meeting):
    return [day.day for day in calendar.dates_held(meeting)]


def test_a_meeting_is_held_in_its_weeks_within_the_term():
    calendar = Calendar(MARCH)
    assert held(calendar, MONDAY) == [8, 15, 22, 29]
    assert held(calendar, Period(0, 480, 600, frozenset({1, 3, 5, 7}))) == [15, 29]
    assert not calendar.day(date(2027, 3, 1)).holds(MONDAY)


def test_a_range_of_holidays_takes_every_date_in_it():
    calendar = Calendar(MARCH, (march(15, 22, name="Recess"),))
    assert held(calendar, MONDAY) == [8, 29]
    assert calendar.day(date(2027, 3, 17)).notes() == ["Holiday: Recess"]


def test_a_part_day_takes_only_the_lessons_that_it_touches():
    calendar = Calendar(MARCH, (march(8, start=540, end=720),))
    assert held(calendar, MONDAY) == [15, 22, 29]
    assert held(calendar, Period(0, 720, 780)) == [8, 15, 22, 29]
    assert not calendar.day(date(2027, 3, 8)).off


def test_a_thursday_that_follows_monday_has_mondays_lessons_and_not_its_own():
    calendar = Calendar(MARCH, (march(11, follows=0),))
    assert held(calendar, MONDAY) == [8, 11, 15, 22, 29]
    assert held(calendar, THURSDAY) == [4, 18, 25]


def test_a_release_keeps_its_weeks_and_takes_the_holidays_of_now(access):
    now = Dates(start=date(2027, 3, 10), end=MARCH.end, holidays=(date(2027, 3, 22),))
    term = terms.create(access, terms.Settings(name="2027", dates=now))
    term.special_days.create(first=date(2027, 3, 29), last=date(2027, 3, 29))
    released = Dates(start=MARCH.start, end=MARCH.end, holidays=(date(2027, 3, 15),))
    calendar = term_calendar.of(term, released)
    assert held(calendar, MONDAY) == [8, 15]
    assert calendar.day(date(2027, 3, 8)).week == 2
