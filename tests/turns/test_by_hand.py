"""Moves, pins, edits and history, with lessons that take turns."""

import html
import json
import re
from dataclasses import replace
from datetime import date

import pytest
from django.urls import reverse

from solver import InputError
from tests.agenda.conftest import told
from tests.planning.hands import instance, monday, move
from tests.services.test_storing import change
from tests.turns.conftest import pair, turns
from timetabling import importers
from timetabling.exporters import export
from timetabling.importers.storing.merging import merge
from timetabling.services.catalog import renumbering, terms
from timetabling.services.history import edits
from timetabling.services.planning import grid_undo
from timetabling.services.publishing import editions, restore
from timetabling.services.timetable import diff, snapshots, timetables


def test_two_that_take_turns_do_not_clash(term):
    draft = timetables.draft(term)
    assert (draft.placed, draft.conflicts, draft.rivals) == (2, 0, {})


def test_sharing_puts_the_holder_on_the_other_turn_and_is_undone_whole(access, make_term, put):
    term = make_term(instance(monday("A", 8, 10, was="Lab"), monday("B", 8, 10)))
    text = put(term, "B", "even", share=True)
    assert "A takes turns in Lab, Monday 08:00 to 10:00: odd weeks." in text
    assert turns(term) == {"A": "odd", "B": "even"}
    grid_undo.reverse(access, term, redo=False)
    assert turns(term) == {"A": None}


def test_without_sharing_a_turn_takes_nothing_from_the_holder(make_term, put):
    term = make_term(instance(monday("A", 8, 10, was="Lab"), monday("B", 8, 10)))
    assert "B is waiting for a room" in put(term, "B", "even")
    assert turns(term) == {"A": None}


def test_a_swap_runs_down_a_chain_of_overlaps(make_term, put):
    chain = [
        monday(name, hour, hour + 2, was="Lab", was_turn=("odd", "even")[hour % 2])
        for name, hour in zip("ABCD", range(8, 12), strict=True)
    ]
    term = make_term(instance(*chain))
    before = timetables.draft(term)
    put(term, "A", "even", share=True)
    assert turns(term) == {"A": "even", "B": "odd", "C": "even", "D": "odd"}
    assert [x.kind for x in diff.between(before, timetables.draft(term))] == ["moved"] * 4


@pytest.mark.parametrize(
    ("holder", "cause"),
    [
        (monday("A", 8, 10, pin="Lab"), "A is pinned"),
        (monday("A", 8, 10, was="Lab") | {"every_week": True}, "A needs its room every week"),
        (monday("A", 8, 10, was="Lab", weeks=[2, 4]), "A does not meet in both odd and even"),
    ],
)
def test_who_cannot_take_turns_is_named(make_term, put, holder, cause):
    term = make_term(instance(holder, monday("B", 8, 10)))
    with pytest.raises(InputError, match=cause):
        put(term, "B", "even", share=True)
    assert turns(term) == {"A": None}


def test_a_third_cannot_join_a_pair(make_term, put):
    term = make_term(pair(classes=[*pair()["classes"], monday("C", 8, 10)]))
    with pytest.raises(InputError, match="Only two lessons can take turns"):
        put(term, "C", "odd", share=True)


def test_a_turn_is_not_pinned_and_ends_with_a_move_elsewhere(access, make_term):
    term = make_term(pair(rooms=[{"id": name, "capacity": 30} for name in ("Lab", "Other")]))
    with pytest.raises(InputError, match="cannot be pinned while it takes turns"):
        move(access, term, "A", "Lab", pin=True)
    move(access, term, "A", "Other")
    assert turns(term) == {"A": None, "B": "even"}


def test_a_class_made_exempt_gives_way_and_its_turn_does_not_return_unasked(access, term):
    change(access, term, "A", every_week=True)
    assert turns(term) == {"B": "even"}
    edits.undo(access, term.changes.first())
    assert turns(term) == {"A": "odd", "B": "even"}
    change(access, term, "A", every_week=True)
    change(access, term, "A", every_week=False)
    assert turns(term) == {"B": "even"}


def test_the_panels_buttons_do_what_they_say(signed_in, make_term):
    term = make_term(instance(monday("A", 8, 10, was="Lab"), monday("B", 8, 10)))

    def press(label, **spot):
        url = reverse("lesson", args=[term.pk, term.classes.get(code="B").pk])
        page = signed_in.get(url, spot).content.decode()
        buttons = re.findall(r'data-accept="([^"]*)">(.*?)</button>', page)
        (body,) = [json.loads(html.unescape(body)) for body, text in buttons if label in text]
        url = reverse("api:moves", args=[term.unit_id, term.pk])
        assert signed_in.post(url, body, "application/json").status_code == 200
        return turns(term)

    there = {"meeting": 0, "room": "Lab"}
    assert press("with A") == {"A": "odd", "B": "even"}
    assert press("Swap weeks", **there) == {"A": "even", "B": "odd"}
    assert press("Hold it every week", **there) == {"A": "even"}
    assert press("Take turns with A", **there) == {"A": "even", "B": "odd"}


@pytest.mark.parametrize("waits", [False, True])
def test_the_panel_offers_turns_only_with_a_lesson_that_has_its_room(signed_in, make_term, waits):
    classes = [monday("B", 8, 10), monday("A", 9, 11, was="Lab", was_overflow=waits)]
    term = make_term(instance(*classes, *[monday("Far", 10, 12, was="Lab")] * waits))
    page = signed_in.get(reverse("lesson", args=[term.pk, term.classes.get(code="B").pk]))
    assert [place.label for place in page.context["turn_places"]] == ["with A"] * (not waits)


@pytest.mark.parametrize("start", [date(2027, 2, 22), date(2027, 2, 15), date(2027, 3, 8)])
def test_a_new_first_day_keeps_the_dates_of_turns(access, term, publish, start):
    first = publish(term)
    span = date(2027, 3, 8), date(2027, 4, 30)
    before, old = told(term, *span), snapshots.dates(term)
    settings = replace(terms.settings_of(term), dates=replace(old, start=start))
    assert renumbering.at_stake(term, old, settings.dates) == (0 if start.day == 15 else 2)
    terms.change(access, term, settings, keep_dates=True)
    kept = turns(term)
    assert diff.between(editions.released(first).timetable, timetables.draft(term)) == []
    publish(term)
    assert told(term, *span) == before
    restore.restore(access, term, first)
    assert turns(term) == kept


@pytest.mark.parametrize("format", ["instance", "xlsx"])
def test_an_export_brings_its_turns_back(make_term, term, format):
    file = export(editions.draft(term), format)
    read = importers.read_upload([importers.Upload(file.name, file.content)]).problem
    assert [klass.meetings[0].was_turn for klass in read.classes] == ["odd", "even"]


def test_a_sheet_that_knows_no_turns_leaves_them(term):
    problem = snapshots.snapshot(term).problem
    old = problem.classes[0]
    read = replace(old, students=25, meetings=(replace(old.meetings[0], was_turn=None),))
    merged = merge(old, read, frozenset({"students", "was"}), None, problem.room_by_id).klass
    assert merged == replace(old, students=25)


def test_the_grid_marks_each_turn_and_a_week_shows_only_its_own(signed_in, term):
    def marks(**query):
        page = signed_in.get(reverse("timetable", args=[term.pk]), query).text
        assert "card clash" not in page
        return re.findall(r'data-turn="(\w+)"', page)

    assert marks() == ["odd", "even"]
    assert marks(week=2) == ["even"]


def test_a_term_without_dates_offers_odd_and_even_weeks(signed_in, make_term):
    term = make_term(pair(term=None))
    page = signed_in.get(reverse("timetable", args=[term.pk])).text
    assert re.findall(r'<option value="([12])">([^<]+)', page) == [
        ("1", "Odd weeks"),
        ("2", "Even weeks"),
    ]
