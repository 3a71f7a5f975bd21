"""Weeks are read and typed as dates, or as odd and even weeks."""

from datetime import date

import pytest
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from solver import read_instance
from solver.explain import reasons
from solver.model.problem import Term as Dates
from solver.model.times import Period
from tests.agenda.conftest import two_labs
from tests.fixtures import meeting
from tests.importers.test_storing import Importer
from timetabling.notation import weeks
from timetabling.notation.dates import series
from timetabling.notation.schedule import read_schedule, write_schedule

# From a Wednesday to a Friday, in nine weeks.
TERM = Dates(start=date(2027, 3, 3), end=date(2027, 4, 30))


@pytest.mark.parametrize(
    ("numbers", "text"),
    [
        ({2}, "8 Mar"),
        ({1, 2, 3, 4, 7}, "8 Mar – 22 Mar, 12 Apr"),
        ({1, 3, 5, 7, 9}, "Odd weeks, from 15 Mar"),
        ({2, 4, 6}, "Every other week, 8 Mar – 5 Apr"),
        ({1, 12}, "Outside the term"),
    ],
)
def test_weeks_are_shown_as_dates(numbers, text):
    assert weeks.describe(Period(0, 480, 600, frozenset(numbers)), TERM) == text


@pytest.mark.parametrize(
    ("limit", "numbers"),
    [
        ("(odd weeks)", {1, 3, 5, 7, 9}),
        ("(semanas pares)", {2, 4, 6, 8}),
        ("(11/03 - 25/03)", {2, 3, 4}),
        ("(11/03) (01/04/2027)", {2, 5}),
    ],
)
def test_dates_and_alternate_weeks_can_be_typed(limit, numbers):
    assert read_schedule(f"Thu 08:00-10:00 {limit}", (), TERM)[0].weeks == numbers


@given(
    st.sets(st.integers(0, 4), min_size=1),
    st.frozensets(st.integers(1, 10), min_size=1),
    st.sampled_from(["en", "pt-br"]),
)
def test_what_is_written_reads_back_as_the_same_dates(days, numbers, language):
    def dates(periods):
        return {day for each in periods for day in weeks.dates_in(TERM, each.day, each.weeks)}

    periods = [Period(day, 480, 600, numbers) for day in days]
    with translation.override(language):
        read = read_schedule(write_schedule(periods, (), TERM), (), TERM)
    assert dates(read) == dates(periods)
    assert {each.day for each in read} == days


def test_the_grid_and_the_table_give_dates(signed_in, make_term):
    data = two_labs()
    data["classes"][0]["meetings"][0]["weeks"] = [2, 3, 4]
    home = f"/terms/{make_term(data).pk}/"
    assert "8 Mar – 22 Mar" in signed_in.get(home).text
    assert "(2027-03-08 - 2027-03-22)" in signed_in.get(home + "classes/").text


@pytest.mark.parametrize(
    ("days", "text"),
    [
        ([1, 8, 22, 29], "Mon, weekly, 1 Mar – 29 Mar, except 15 Mar"),
        ([1, 15, 29], "1 Mar, 15 Mar, 29 Mar"),
        ([1, 2, 3, 8], "1 Mar – 3 Mar, 8 Mar"),
    ],
)
def test_a_series_is_told_briefly_and_in_full(days, text):
    assert series(date(2027, 3, day) for day in days) == text


def test_reasons_give_each_day_its_dates():
    times = [meeting(day, weeks=[2, 3, 4]) for day in ("Mon", "Tue")]
    data = two_labs()
    data["rooms"] = [{"id": "Lab", "capacity": 30, "closed": [meeting("Mon"), meeting("Tue")]}]
    data["classes"] = [{"id": "A", "students": 9, "lessons": 1, "meetings": times}]
    [reason] = reasons(read_instance(data), [])
    assert reason.text.startswith(
        "Monday from 08:00 to 10:00 (8 Mar – 22 Mar); Tuesday from 08:00 to 10:00 (9 Mar – 23 Mar):"
    )


def test_a_preview_gives_dates(access, make_term, finish):
    data = two_labs()
    data["classes"][0]["meetings"][0]["weeks"] = [2, 3]
    sheet = "class,students,schedule\nA,20,Mon 08:00-10:00 (weeks 4-5)\n"
    batch = Importer(access, make_term(data), finish).look(sheet, file_wins=True)
    [changed] = batch.preview["changes"]["classes"]["changed"]["items"]
    [times] = [each for each in changed["fields"] if each["field"] == "meetings"]
    assert times["before"] == "Mon 08:00-10:00 (2027-03-08 - 2027-03-15)"
    assert times["after"] == "Mon 08:00-10:00 (2027-03-22 - 2027-03-29)"
