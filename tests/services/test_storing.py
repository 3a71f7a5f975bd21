"""A problem put in a term comes back the same, and edits keep what they can."""

from dataclasses import replace

import pytest
from django.core.exceptions import PermissionDenied
from django.http import Http404

import solver
from solver.model.problem import Meeting
from solver.model.times import Period
from tests.fixtures import meeting, small_instance, stored
from timetabling.models import Class, Room, Term, User
from timetabling.models.scoping import UnscopedQueryError
from timetabling.notation.presets import PRESETS
from timetabling.services.base import access as scope
from timetabling.services.catalog import classes, rooms, terms
from timetabling.services.people import units
from timetabling.services.timetable import snapshots, timetables


def change(access, term, code, **fields):
    row = term.classes.get(code=code)
    klass = stored(term, row)
    klass = replace(klass, meetings=tuple(replace(m, pin=None, was=None) for m in klass.meetings))
    classes.save(access, term, replace(klass, **fields), row)


def pinned_instance():
    instance = small_instance()
    instance["classes"][0]["meetings"][1]["pin"] = "Small"
    return instance


def test_every_field_of_an_instance_is_stored(make_term):
    instance = pinned_instance()
    instance["classes"][0]["meetings"][1]["was"] = "Small"
    instance["overfill_percent"] = 10
    instance["term"] = {
        "start": "2027-03-01",
        "end": "2027-07-03",
        "timezone": "America/Bahia",
        "holidays": ["2027-04-21"],
    }
    instance["rooms"][1] |= {
        "building": "Annex",
        "closed": [meeting("Sat", "23:10", "24:00", weeks=[2])],
    }
    instance["classes"][1] |= {"name": "Ação", "teachers": ["T1", "T2"], "rooms": [], "priority": 3}
    instance["classes"][2] |= {
        "rooms": ["Big"],
        "preferred_rooms": ["Big"],
        "preferred_days": ["Tue"],
    }
    instance["classes"][2]["meetings"][0] |= {"weeks": [1, 3], "was": "Big"}
    assert snapshots.snapshot(make_term(instance)).problem == solver.read_instance(instance)


def test_loading_twice_duplicates_nothing_and_keeps_the_draft(access, solved):
    before, changes = snapshots.snapshot(solved), solved.changes.count()
    terms.load(access, solved, solver.read_instance(small_instance()), "again")
    assert snapshots.snapshot(solved) == before
    assert solved.changes.count() == changes


def test_a_refused_load_changes_nothing(access, term):
    before, instance = snapshots.snapshot(term), small_instance()
    instance["rooms"][0]["capacity"] = 99
    instance["classes"][4]["id"] = "E" * 201
    with pytest.raises(solver.InputError, match="too long"):
        terms.load(access, term, solver.read_instance(instance), "bad")
    assert snapshots.snapshot(term) == before


def test_a_time_off_the_grid_splits_a_slot(access, term):
    change(access, term, "B", meetings=(Meeting(5, 8 * 60 + 30, 10 * 60),))
    problem = snapshots.snapshot(term).problem
    assert problem.slots[:2] == ((480, 510), (510, 540))
    assert problem.days == (0, 1, 2, 5)


def test_a_meeting_keeps_its_key_and_room_when_another_is_added_before_it(access, solved):
    before = snapshots.snapshot(solved)
    change(access, solved, "E", meetings=(Meeting(0, 600, 660), Meeting(1, 480, 600)))
    after = snapshots.snapshot(solved)
    assert after.keys.meetings["E"][1] == before.keys.meetings["E"][0]
    assert ("E", 1, "Small") in after.lessons


def test_lowering_a_demand_takes_its_lesson_off_the_grid(access, solved):
    change(access, solved, "E", lessons=0)
    change(access, solved, "E", lessons=1)
    assert "E" not in {lesson.klass for lesson in timetables.draft(solved).lessons}


def test_no_edit_drops_or_closes_a_pin(access, make_term):
    term = make_term(pinned_instance())
    with pytest.raises(solver.InputError, match="Unpin"):
        change(access, term, "A", lessons=0)
    with pytest.raises(solver.InputError, match="A is pinned to Small on Wednesday"):
        rooms.close(access, term, access.unit.rooms.get(code="Small"), [Period(2, 500, 510)])
    assert snapshots.snapshot(term).pins == [("A", 1, "Small")]


def test_a_class_that_outgrows_its_room_stays_on_the_grid_but_is_not_placed(access, solved):
    change(access, solved, "E", students=21)
    draft = timetables.draft(solved)
    assert [why.kind for why in draft.misfits["E", 0, "Small"]] == ["capacity"]
    assert draft.placed == 3


def test_deleting_a_classs_only_room_leaves_it_with_none(access, term):
    change(access, term, "E", rooms=frozenset({"Small"}))
    rooms.delete(access, access.unit.rooms.get(code="Small"))
    assert snapshots.snapshot(term).problem.class_by_id["E"].rooms == frozenset()


def test_ids_are_unique(access, term):
    with pytest.raises(solver.InputError, match="already has a class “A”"):
        change(access, term, "B", id="A")


def test_a_coordinator_loads_classes_but_not_rooms(member, term):
    coordinator, instance = member("coordinator"), small_instance()
    instance["classes"][0]["students"] = 31
    terms.load(coordinator, term, solver.read_instance(instance), "classes")
    assert term.classes.get(code="A").students == 31
    instance["rooms"][0]["capacity"] = 41
    with pytest.raises(PermissionDenied):
        terms.load(coordinator, term, solver.read_instance(instance), "rooms")


def test_rows_are_reached_only_through_their_unit(access, term):
    other = units.create(User.objects.create(username="bia", is_superuser=True), "Physics")
    for model in (Term, Room, Class):
        assert model.objects.of(access.unit).exists()
        assert not model.objects.of(other.unit).exists()
        with pytest.raises(UnscopedQueryError):
            model.objects.all()
    with pytest.raises(Http404):
        scope.to_term(other.user, term.pk)


def test_an_edit_keeps_an_allowed_room_that_is_out_of_the_term(access, term):
    small = access.unit.rooms.get(code="Small")
    change(access, term, "E", rooms=frozenset({"Big", "Small"}))
    rooms.drop(access, term, small)
    change(access, term, "E", name="Ethics")
    rooms.use(access, term, small)
    assert snapshots.snapshot(term).problem.class_by_id["E"].rooms == {"Big", "Small"}


def test_loading_a_terms_own_instance_changes_nothing(access, solved):
    terms.change(access, solved, replace(terms.settings_of(solved), slots=PRESETS["ufba"]))
    changes = solved.changes.count()
    terms.load(access, solved, snapshots.snapshot(solved).problem, "itself")
    assert solved.changes.count() == changes
