"""Entering holidays, and correcting a term's first day."""

import re
from dataclasses import replace
from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from solver import InputError
from solver.model.problem import Term as Dates
from tests.agenda.conftest import march, told, two_labs
from tests.fixtures import meeting
from tests.importers.helpers import UFBA
from tests.importers.test_real_sheets import load
from timetabling.models import Meeting
from timetabling.notation import calendar_files
from timetabling.notation.dates import read_dates
from timetabling.services.availability import term_calendar
from timetabling.services.catalog import changelog, terms
from timetabling.services.history import edits
from timetabling.services.timetable import snapshots

WINTER = Dates(start=date(2027, 10, 4), end=date(2028, 2, 26), timezone="America/Bahia")


def ics(*events):
    body = "".join(f"BEGIN:VEVENT\n{event}\nEND:VEVENT\n" for event in events)
    return f"BEGIN:VCALENDAR\n{body}END:VCALENDAR\n".encode()


def test_a_date_without_a_year_takes_the_terms():
    found = read_dates("02/11; 30/12 a 01/01, 2027-10-12", WINTER)
    assert [f"{day:%y%m%d}" for day in found] == ["271012", "271102", "271230", "271231", "280101"]


@pytest.mark.parametrize("text", ["31/02", "03/11 - 02/11", "soon", "01/01/2027 - 01/01/2029"])
def test_bad_dates_are_refused(text):
    with pytest.raises(InputError):
        read_dates(text, WINTER)


def test_a_calendar_file_gives_ranges_part_days_and_yearly_dates():
    content = ics(
        "SUMMARY:Recess\nDTSTART;VALUE=DATE:20271224\nDTEND;VALUE=DATE:20280103",
        "SUMMARY:Finados\nDTSTART;VALUE=DATE:20001102\nRRULE:FREQ=YEARLY",
        "SUMMARY:Match\nDTSTART:20271110T160000Z\nDTEND:20271110T190000Z",
        "SUMMARY:Off\nSTATUS:CANCELLED\nDTSTART;VALUE=DATE:20271111",
        "SUMMARY:Earlier\nDTSTART;VALUE=DATE:20270907",
    )
    assert [(len(x.dates), str(x.first), str(x)) for x in calendar_files.read(content, WINTER)] == [
        (1, "2027-11-02", "Holiday: Finados"),
        (1, "2027-11-10", "No lessons from 13:00 to 16:00: Match"),
        (10, "2027-12-24", "Holiday: Recess"),
    ]


@pytest.mark.parametrize("content", [b"", b"\xff\0", b"a,b\n1,2", ics("SUMMARY:When?"), ics()])
def test_a_file_without_holidays_is_refused(content):
    with pytest.raises(InputError):
        calendar_files.read(content, WINTER)


def test_a_holiday_counts_without_a_new_release_and_can_be_undone(signed_in, access, term):
    url = f"/terms/{term.pk}/dates/calendar/"
    signed_in.post(url, {"dates": "11/03", "follows": 0})
    signed_in.post(url, {"dates": "08/03 - 09/03", "name": "Carnival"})
    assert [line[:2] for line in told(term, march(8), march(14))] == [(11, "A"), (11, "B")]
    [entry] = changelog.entries(term, [term.changes.first()])
    assert entry.lines[0].after == "Mon 8 Mar to Tue 9 Mar (Holiday: Carnival)"
    edits.undo(access, entry.change)
    assert len(told(term, march(8))) == 2
    assert "outside the term" in signed_in.post(url, {"dates": "02/11"}).text
    assert term.special_days.count() == 1


def test_only_the_ticked_events_of_a_file_become_holidays(signed_in, term):
    url = f"/terms/{term.pk}/dates/calendar/"
    events = (f"SUMMARY:Event {n}\nDTSTART;VALUE=DATE:202703{n}" for n in (10, 20))
    page = signed_in.post(url + "file/", {"file": SimpleUploadedFile("a.ics", ics(*events))})
    values = re.findall(r'name="event" value="([^"]+)"', page.text)
    signed_in.post(url + "chosen/", {"event": values[1:]})
    assert [each.name for each in term.special_days.all()] == ["Event 20"]


def test_the_holidays_field_is_every_whole_day_off(api, term_url):
    url = term_url + "special-days/"
    api("POST", url, {"name": "Recess", "from": "2027-03-08", "to": "2027-03-10"}, 201)
    api("POST", url, {"from": "2027-03-15", "start": "13:00"}, 201)
    recess = ["2027-03-08", "2027-03-09", "2027-03-10"]
    assert api("PATCH", term_url, {"name": "New"})["holidays"] == recess
    fewer = ["2027-03-08", "2027-03-10", "2027-04-21"]
    assert api("PATCH", term_url, {"holidays": fewer})["holidays"] == fewer
    left = [(x["name"], x["to"][-2:]) for x in api("GET", url)["results"]]
    assert left == [("Recess", "08"), ("Recess", "10"), ("", "15")]


@pytest.fixture
def dated(make_term, publish):
    data = two_labs()
    data["rooms"][2]["closed"] = [meeting("Wed", weeks=[4])]
    data["classes"][0]["meetings"][0]["weeks"] = [3, 5, 9]
    data["classes"].append({"id": "Early", "students": 5, "meetings": [meeting("Tue", weeks=[1])]})
    term = make_term(data)
    publish(term)
    return term


def dates_of(term):
    term.refresh_from_db()
    problem, calendar = snapshots.snapshot(term).problem, term_calendar.of(term)
    periods = [problem.class_by_id[name].meetings[0] for name in ("A", "Early")]
    periods += problem.room_by_id["Lab 3"].closed
    return [[f"{day:%d/%m}" for day in calendar.dates_held(each)] for each in periods]


def test_correcting_the_first_day_keeps_dates(api, signed_in, unit_url, dated):
    url = f"{unit_url}terms/{dated.pk}/"
    before, published = dates_of(dated), told(dated, march(1), march(31))
    assert before == [["15/03", "29/03", "26/04"], ["02/03"], ["24/03"]]
    api("PATCH", url, {"start": "2027-03-10", "keep": "dates"})
    assert dates_of(dated) == [before[0], [], before[2]]
    assert told(dated, march(1), march(31)) == published
    flag = "1 class has a meeting wholly outside"
    assert flag in signed_in.get(f"/terms/{dated.pk}/").text
    api("PATCH", url, {"start": "2027-02-16", "keep": "dates"})
    assert dates_of(dated) == before
    assert flag not in signed_in.get(f"/terms/{dated.pk}/").text


def test_the_api_keeps_weeks_unless_told(api, unit_url, dated):
    url = f"{unit_url}terms/{dated.pk}/"
    assert "keep" in api.refused(
        "PATCH", url, {"start": "2025-06-02", "keep": "dates", "end": "2025-07-01"}
    )
    api("PATCH", url, {"start": "2027-03-08"})
    assert dates_of(dated) == [["22/03", "05/04"], ["09/03"], ["31/03"]]


def test_the_form_asks_what_to_keep(signed_in, access, dated):
    url, before = f"/terms/{dated.pk}/settings/", dates_of(dated)
    form = signed_in.get(url).context["form"]
    body = {x.name: x.value() for x in form if x.value()} | {"start": "2027-02-22"}
    assert "3 meetings and closures have dates of their own" in signed_in.post(url, body).text
    assert dates_of(dated) == before and dated.start == march(1)
    signed_in.post(url, body | {"keep": "dates"})
    assert dates_of(dated) == before and dated.start == date(2027, 2, 22)
    edits.undo(access, dated.changes.first())
    assert dates_of(dated) == before and dated.start == march(1)


def test_on_uffs_every_date_survives_a_first_day_49_days_later(shared, access):
    problem, _skipped = load(shared / "sheets/uffs", named_slots=UFBA)
    term = terms.create(access, terms.Settings(name="2024.1"))
    terms.load(access, term, problem, "uffs", UFBA)
    later = replace(problem.term, start=problem.term.start + timedelta(49))

    def held():
        calendar = term_calendar.of(term)
        return {
            row.pk: [day for day in calendar.dates_held(row.period) if day >= later.start]
            for row in Meeting.objects.of(access.unit)
        }

    before = held()
    terms.change(access, term, replace(terms.settings_of(term), dates=later), keep_dates=True)
    assert term.start == later.start and len(before) > 500
    assert held() == before
