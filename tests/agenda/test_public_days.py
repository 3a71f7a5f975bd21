"""Where is my class today? The public pages, the board, the printed week and a unit's address."""

import re
from datetime import date, time

import pytest
from django.conf import settings
from django.urls import reverse
from django.utils import translation
from django.utils.html import strip_tags

from tests.agenda.conftest import DATES, book, change, key, lab, march, two_labs
from tests.planning.hands import move
from timetabling.models import Outage
from timetabling.services.publishing import releases, unit_links
from timetabling.views import day_lists


@pytest.fixture
def link(access, term):
    releases.create_link(access, term)
    return f"/public/{releases.token_of(term)}/"


@pytest.fixture
def read(client):
    """The words of a page, without its usual week."""

    def get(url, **query):
        text = client.get(url, query).text.partition("<main")[2].partition("The usual week")[0]
        return re.sub(r"\s+", " ", strip_tags(text.replace("<", " <")))

    return get


def class_page(link, term, code):
    return f"{link}class/{term.classes.get(code=code).pk}/"


def test_a_doors_page_names_a_holiday_and_lists_no_lesson(term, link, today, read):
    door = f"{link}room/{lab(term, 1).pk}/"
    today(march(8))
    assert "Today Monday, March 8 08:00 10:00 A " in read(door)
    term.special_days.create(first=march(8), last=march(9), name="Carnival")
    assert "Today Monday, March 8 Holiday: Carnival" in read(door)
    assert "08:00" not in read(door)
    assert "Holiday: Carnival" in read(link)


def test_today_is_the_terms_own(term, link, today, read):
    today(march(9), time(2))
    assert "Today Monday, March 8" in read(class_page(link, term, "A"))


def test_a_class_is_told_its_building_its_changes_and_its_other_meetings(
    term, link, today, read, client
):
    today(march(8))
    page = class_page(link, term, "B")
    assert "08:00 10:00 Lab 2 South" in read(page)
    assert "Wednesday 08:00 to 10:00" in client.get(page).text.partition("Its other meetings")[2]
    change(term, "B", march(8), shift=2, to_meeting=key(term, "B", 1), room=lab(term, 1))
    change(term, "B", march(15), cancelled=True, note="<i>Strike")
    assert "March 8 08:00 10:00 Moved B Now: Lab 1, Wed 10 Mar, 08:00–10:00" in read(page)
    assert "March 10 08:00 10:00 Moved Lab 1 North Was: Lab 2, Mon 8 Mar" in read(page)
    assert "Cancelled B &lt;i&gt;Strike" in read(page, **{"from": "2027-03-15"})
    assert read(page, **{"from": "9999-12-31"}) == read(page, **{"from": "x"}) == read(page)


def test_a_door_says_where_its_lesson_went_and_what_is_booked(term, link, today, read):
    today(march(8))
    room = lab(term, 1)
    Outage.unscoped.create(room=room, first=march(8), last=march(8), note="Private")
    change(term, "A", march(8), room=lab(term, 3))
    book(term.unit, room, march(9))
    text = read(f"{link}room/{room.pk}/")
    assert "All day Out of use 08:00 10:00 Moved A Now: Lab 3" in text
    assert "Tomorrow Tuesday, March 9 08:00 10:00 Exam Booking" in text
    assert "Private" not in text


def test_a_release_is_announced_before_it_holds(access, term, link, publish, today, client):
    today(march(8))
    move(access, term, "A", "Lab 3")
    publish(term, effective=march(22))
    page = class_page(link, term, "A")
    assert "A new timetable holds from March 22" in client.get(page).text
    assert "Lab 3" not in client.get(page).text
    today(march(22))
    assert "What changed in release 2" in client.get(page).text


def test_the_board_shows_what_is_left_a_screenful_at_a_time(term, link, today, read, monkeypatch):
    board = link + "board/"
    book(term.unit, lab(term, 2), march(9))
    today(march(8), time(12))
    assert "09:00 08:00–10:00 A On now Lab 1 North 08:00–10:00 B On now Lab 2" in read(board)
    assert "Lab 1" not in read(board, building="South")
    monkeypatch.setattr(day_lists, "BOARD_LINES", 1)
    assert "Lab 2 South North South 2 / 2" in read(board, page=2)
    today(march(8), time(13))
    assert "Nothing more today. Tomorrow 08:00–10:00 Exam" in read(board)


def test_a_week_is_printed_with_or_without_a_link(term, link, read, signed_in):
    change(term, "A", march(8), cancelled=True)
    book(term.unit, lab(term, 2), march(13))
    for url in (link + "week/", reverse("printed-week", args=[term.pk])):
        text = read(url, **{"from": "2027-03-10"})
        assert "Saturday, March 13 Lab 1 North 08:00–10:00 A Cancelled Lab 2 South" in text
        assert "Sunday" not in text
    assert "Lab 1" not in read(class_page(link, term, "B") + "week/")


def test_a_units_address_follows_its_terms(access, term, make_term, publish, today, client):
    publish(make_term(two_labs(DATES | {"start": "2027-08-02", "end": "2027-11-30"}), name="Next"))
    make_term(two_labs(), name="Unpublished")
    unit_links.create(access)
    door = f"/public/{unit_links.token_of(access.unit)}/room/{lab(term, 1).pk}/"

    def shown(url=door):
        return re.search("Computing · ([^<]+)", client.get(url).text)[1]

    assert shown() == "2027.1"
    home = client.get(door.partition("room/")[0]).text
    assert shown(re.search('href="([^"]+)">Next<', home)[1]) == "Next"
    assert "Unpublished" not in home
    for day in (date(2027, 5, 1), date(2028, 1, 1)):
        today(day)
        assert shown() == "Next"
    unit_links.revoke(access)
    assert client.get(door).status_code == 404


def test_a_readers_language_is_not_the_applications(term, link, signed_in):
    with translation.override("en"):
        assert "Versão 1" in signed_in.get(link, {"lang": "pt-br"}).text
        assert settings.LANGUAGE_COOKIE_NAME not in signed_in.cookies
        assert "Release 1" in signed_in.get(reverse("releases", args=[term.pk])).text


def test_a_whole_day_out_of_use_shows_on_the_door_and_on_paper(term, link, read):
    room = lab(term, 3)
    Outage.unscoped.create(room=room, first=march(9), last=march(9), note="Leak")
    for page in (f"room/{room.pk}/", "week/"):
        text = read(link + page, **{"from": "2027-03-08"})
        assert text.count("All day Out of use") == 1 and "Leak" not in text
    assert "Out of use" not in read(link + "week/", **{"from": "2027-03-15"})
