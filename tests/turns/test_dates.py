"""Readers are given the dates of a turn."""

import csv
import io
import re
from datetime import date

from django.urls import reverse

from tests.agenda.conftest import change, march, told
from tests.agenda.test_random_dates import expanded
from tests.publishing.test_pdf import pages
from tests.turns.conftest import pair
from timetabling.exporters import export
from timetabling.services.availability import term_calendar
from timetabling.services.publishing import editions, releases, standing
from timetabling.services.timetable import timetables, turn_dates

ODD = "Odd weeks: 1, 15, 29 Mar; 12, 26 Apr"


def test_the_agenda_and_the_claims_alternate(term, publish):
    publish(term)
    assert [line[:2] for line in told(term, march(1), march(22))] == [
        (1, "A"),
        (8, "B"),
        (15, "A"),
        (22, "B"),
    ]
    assert sorted(claim.dates[:2] for claim in term.room_claims.all()) == [
        ["2027-03-01", "2027-03-15"],
        ["2027-03-08", "2027-03-22"],
    ]


def test_a_change_reaches_only_the_dates_of_the_turn(term, publish):
    publish(term)
    change(term, "A", march(1), march(8), cancelled=True)
    assert [(x[1], x[3]) for x in told(term, march(1), march(8))] == [
        ("A", "cancelled"),
        ("B", "planned"),
    ]


def test_a_drafts_calendar_alternates(term):
    events = expanded(editions.draft(term), None)[:3]
    assert [(x[0].day, x[3][-1]) for x in events] == [(1, "A"), (8, "B"), (15, "A")]


def test_a_real_week_has_only_that_weeks_lesson(signed_in, term, publish):
    publish(term)
    page = signed_in.get(reverse("real-week", args=[term.pk]), {"date": "2027-03-08"})
    cards = re.findall(r'data-class="(\d+)"', page.text)
    assert cards == [str(term.classes.get(code="B").pk)]


def test_doors_lists_and_public_pages_give_every_date(access, client, term, publish):
    release = publish(term)
    releases.create_link(access, term)
    # Declared after publishing: a holiday, and a Tuesday that runs Monday's timetable.
    term.special_days.create(first=march(8), last=march(8))
    term.special_days.create(first=march(23), last=march(23), follows=0)
    even = "Even weeks: 22, 23 Mar; 5, 19 Apr"
    edition = standing.edition(term, release)
    (door,) = pages(export(edition, "doors").content)
    assert f"A 08:00–10:00 {ODD}" in door and f"B 08:00–10:00 {even}" in door
    rows = csv.DictReader(io.StringIO(export(edition, "csv").content.decode("utf-8-sig")))
    assert [(x["Weeks"], x["Dates"]) for x in rows] == [("Odd weeks", ODD), ("Even weeks", even)]
    url = f"/public/{releases.token_of(term)}/room/{term.unit.rooms.get().pk}/"
    page = client.get(url).content.decode()
    assert ODD in page and even in page


def test_a_later_release_gives_only_its_own_dates(term, publish, put):
    publish(term)
    put(term, "A", "even", share=True)
    edition = standing.edition(term, publish(term, effective=date(2027, 4, 1)))
    assert "A 08:00–10:00 Even weeks: 5, 19 Apr" in pages(export(edition, "doors").content)[0]


def test_holidays_that_fall_on_one_side_are_told(signed_in, make_term):
    def said(term):
        return list(map(str, turn_dates.uneven(timetables.draft(term), term_calendar.of(term))))

    term = make_term(pair())
    assert said(term) == []
    term.special_days.create(first=march(8), last=march(8))
    line = "B has 3 dates in Lab on Monday 08:00 to 10:00, against 5 in the weeks of A."
    assert said(term) == [line]
    assert line in signed_in.get(reverse("timetable", args=[term.pk])).content.decode()
