from dataclasses import replace
from random import Random

import pytest
from django.template.loader import render_to_string
from django.urls import reverse

import solver
from solver.model.problem import Room
from solver.model.times import Period
from tests.api.conftest import Api
from tests.fixtures import meeting
from timetabling.models import User
from timetabling.notation import painting
from timetabling.notation.presets import PRESETS
from timetabling.notation.schedule import read_schedule, write_schedule
from timetabling.services.catalog import loans, rooms, terms
from timetabling.services.people import units
from timetabling.services.timetable import snapshots, timetables


@pytest.mark.parametrize("preset", PRESETS)
def test_painted_slots_are_what_their_code_means(preset):
    slots = PRESETS[preset]
    cells = [(day, index) for day in (1, 3) for index in (0, 1, 2, 3)]
    painted = painting.paint((), slots, cells, on=True)
    assert write_schedule(painted, slots) == "35M1234"
    erased = painting.paint(painted, slots, [(1, 2)], on=False)
    assert erased == read_schedule("3M124 5M1234", slots)


def test_a_stroke_changes_no_minute_outside_its_cell():
    def minutes(periods):
        return {
            (p.day, week, minute)
            for p in periods
            for week in p.weeks or (1, 2, 3)
            for minute in range(p.start, p.end)
        }

    random, slots = Random(1), PRESETS["ufba"]
    for _ in range(200):
        weeks = [None, None, frozenset({1}), frozenset({2, 3})]
        times = (sorted(random.sample(range(400, 900), 2)) for _ in range(3))
        periods = [Period(random.randrange(2), *time, random.choice(weeks)) for time in times]
        index, on = random.randrange(8), random.random() < 0.5
        cell = minutes([Period(0, slots[index].start, slots[index].end)])
        some_weeks = minutes(p for p in periods if p.weeks)
        expected = minutes(periods) | cell if on else minutes(periods) - cell | some_weeks
        assert minutes(painting.paint(periods, slots, [(0, index)], on=on)) == expected


@pytest.mark.parametrize("with_timetable", [False, True])
def test_a_term_starts_as_a_copy(access, solved, signed_in, open_form, with_timetable):
    big = access.unit.rooms.get(code="Big")
    rooms.close(access, solved, big, [Period(2, 660, 700, frozenset({3}))])
    before = snapshots.snapshot(solved)
    more = {"timetable": "on"} if with_timetable else {}
    form = open_form(signed_in, "new-term", access.unit.pk)
    assert list(form.save(source=solved.pk, **more)) == ["name"]
    assert form.save(name="2027.2") == {}
    copy = timetables.draft(access.terms().get(name="2027.2"))
    assert replace(copy.snapshot, keys=before.keys).fingerprint == before.fingerprint
    assert copy.problem.days == before.problem.days
    assert copy.lessons == (before.lessons if with_timetable else [])
    assert snapshots.snapshot(solved) == before
    # The same rooms at the same hours in both terms add no clash.
    assert copy.conflicts == (timetables.draft(solved).conflicts if with_timetable else 0)


def test_a_deleted_term_is_restored_by_an_administrator(access, solved, signed_in, member, rf):
    before = snapshots.snapshot(solved)
    terms.delete(access, solved)
    url, request = reverse("restore-term", args=[access.unit.pk, solved.pk]), rf.get("/")
    request.access = access
    assert url in render_to_string("terms/_deleted.html", {"request": request})
    assert Api(member("coordinator").user).client.post(url).status_code == 403
    signed_in.post(url)
    assert snapshots.snapshot(access.terms().get()) == before


@pytest.fixture
def physics(db):
    return units.create(User.objects.create(username="caio", is_superuser=True), "Physics")


def test_another_units_term_cannot_be_copied(access, physics, signed_in, open_form):
    theirs = terms.create(physics, terms.Settings(name="Theirs"))
    form = open_form(signed_in, "new-term", access.unit.pk)
    assert list(form.save(name="Mine", source=theirs.pk)) == ["source"]


def test_a_borrowed_room_is_used_but_never_edited(access, term, physics, signed_in):
    lab = rooms.save(physics, Room(id="Lab", capacity=50))
    keys = [term.pk, lab.pk]
    assert signed_in.post(reverse("use-room", args=keys)).status_code == 404
    loans.lend(physics, lab, access.unit, [Period(0, 480, 720)])
    signed_in.post(reverse("use-room", args=keys))
    page = signed_in.get(reverse("rooms", args=[term.pk])).text
    assert "Lab (Physics)" in page and "Borrowed" in page
    assert f'href="{reverse("room", args=keys)}"' not in page
    for route in ("room", "delete-room"):
        assert signed_in.post(reverse(route, args=keys), {"id": "Mine"}).status_code == 404
    api, url = Api(access.user), reverse("api:term-room", args=[access.unit.pk, *keys])
    assert api("GET", url)["closed"] == []
    assert "closed" in api.refused("PUT", url, {"closed": [meeting("Mon")]})

    written = solver.write_instance(snapshots.snapshot(term).problem)
    terms.load(access, term, solver.read_instance(written), "itself")
    assert (access.unit.rooms.count(), term.closures.count()) == (2, 0)
    with pytest.raises(solver.InputError, match="Withdraw the loan"):
        rooms.delete(physics, lab)
    signed_in.post(reverse("drop-room", args=keys))
    assert lab.pk not in snapshots.rooms(term)
