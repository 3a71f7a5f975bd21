"""What was arranged first, when a holiday, a first day or an exam comes afterwards."""

from dataclasses import replace
from datetime import date

import pytest
from django.utils import translation

from tests.agenda.conftest import book, change, key, lab, march, told, two_labs
from tests.fixtures import meeting
from timetabling.models import DateChange, Meeting, Placement
from timetabling.services.availability import term_calendar
from timetabling.services.catalog import terms
from timetabling.services.dates import date_changes, one_date_classes
from timetabling.services.history import edits
from timetabling.services.publishing import agenda, editions, restore
from timetabling.services.timetable import diff, timetables


def days_of(term, name, last=31):
    return [day for day, title, *_ in told(term, march(1), march(last)) if title == name]


@pytest.mark.parametrize(("hours", "held"), [((0, 1440), []), ((540, 600), []), ((600, 700), [9])])
def test_a_lesson_is_not_held_on_a_holiday_that_it_was_moved_to(term, hours, held):
    moved = change(term, "A", march(8), shift=1)
    term.special_days.create(first=march(9), last=march(9), start=hours[0], end=hours[1])
    assert days_of(term, "A", 15) == [1, *held, 15]
    assert agenda.lapsed(term, march(1)) == ([] if held else [moved])


def test_a_moved_series_loses_only_the_holiday(term):
    change(term, "A", march(8), None, shift=1)
    term.special_days.create(first=march(16), last=march(16))
    assert days_of(term, "A") == [1, 9, 23, 30]
    assert agenda.lapsed(term, march(1)) == []


def test_a_booking_on_a_holiday_stays_and_is_marked(signed_in, access, term):
    book(access.unit, lab(term, 3), march(9), march(16))
    url = f"/terms/{term.pk}/dates/bookings/"
    assert "On a holiday" not in signed_in.get(url).text
    term.special_days.create(first=march(16), last=march(16))
    assert "On a holiday: Tue 16 Mar" in signed_in.get(url).text
    assert days_of(term, "Exam") == [9, 16]


@pytest.fixture
def dated(make_term, publish):
    data = two_labs()
    data["classes"][0]["meetings"][0]["weeks"] = [1, 3, 4]
    term = make_term(data)
    return term, publish(term)


def begin(access, term, day, keep_dates):
    settings = terms.settings_of(term)
    settings = replace(settings, dates=replace(settings.dates, start=day))
    terms.change(access, term, settings, keep_dates=keep_dates)


@pytest.mark.parametrize("first", [date(2027, 2, 22), march(10)])
@pytest.mark.parametrize(("keep_dates", "moved"), [(True, []), (False, [("moved", "A")])])
def test_a_new_first_day_moves_what_changes_date(access, dated, first, keep_dates, moved):
    term, release = dated
    begin(access, term, first, keep_dates)
    changes = diff.between(editions.released(release).timetable, timetables.draft(term))
    assert [(each.kind, each.klass.id) for each in changes] == moved


@pytest.mark.parametrize(("keep_dates", "days"), [(True, [1, 15, 22]), (False, [22, 8, 15])])
def test_restoring_keeps_what_a_new_first_day_kept(access, dated, keep_dates, days):
    term, release = dated
    begin(access, term, date(2027, 2, 22), keep_dates)
    Meeting.unscoped.filter(pk=key(term, "A")).update(start=420)
    for _twice in range(2):
        restore.restore(access, term, release)
        period = Meeting.unscoped.get(pk=key(term, "A")).period
        assert [day.day for day in term_calendar.of(term).dates_held(period)] == days
        assert period.start == 480
    edits.undo(access, term.changes.first())
    assert Meeting.unscoped.get(pk=key(term, "A")).period == replace(period, start=420)


def test_an_exam_added_after_publishing_costs_the_published_class_one_date(
    access, make_term, publish
):
    data = two_labs()
    data["rooms"].pop()
    data["classes"].append({"id": "Exam", "students": 9, "meetings": [meeting("Mon", weeks=[2])]})
    term = make_term(data)
    publish(term)
    Placement.unscoped.filter(meeting=key(term, "A")).delete()
    Placement.unscoped.create(meeting_id=key(term, "Exam"), room=lab(term, 1))
    outcome = one_date_classes.convert(access, term, [term.classes.get(code="Exam").pk])
    assert outcome.yielded == {"A": [march(8)]}
    assert [x for x in told(term, march(8), march(15)) if x[1] != "B"] == [
        (8, "Exam", "Lab 1", "planned"),
        (8, "A", None, "cancelled"),
        (15, "A", "Lab 1", "planned"),
    ]


@pytest.mark.parametrize(
    ("last", "language", "text"),
    [
        (march(8), "en", "Cancelled A (Mon 8 Mar)"),
        (None, "en", "Cancelled A (from Mon 8 Mar on)"),
        (march(15), "pt-br", "Cancelou A (seg 08/03 a seg 15/03)"),
    ],
)
def test_the_history_gives_dates_as_its_reader_writes_them(access, term, last, language, text):
    asked = DateChange(meeting=key(term, "A"), first=march(8), last=last, cancelled=True)
    _pieces, made = date_changes.make(access, term, asked)
    with translation.override(language):
        assert edits.describe(made) == text
