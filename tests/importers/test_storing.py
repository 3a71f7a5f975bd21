"""Imports into a stored term, with the worker's handlers run in this process."""

import json
from dataclasses import replace
from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

import solver
from solver import InputError
from solver.model.times import Period
from tests.fixtures import small_instance
from tests.importers.helpers import said, uploads
from timetabling.importers.storing import batches
from timetabling.models import Membership, Placement, Room, Run, TermRoom
from timetabling.models.imports import Import, ImportFile
from timetabling.services.catalog import classes, rooms, terms
from timetabling.services.jobs import runs
from timetabling.services.people import units
from timetabling.services.timetable import snapshots, timetables

ROOMS = "room,capacity\nBig,40\nSmall,20"
HEAD = "class,students,lessons,schedule\n"
CLASSES = HEAD + "A,30,2,Mon/Wed 8-10\nB,15,1,Tue/Thu 8-10"


class Importer:
    def __init__(self, access, term, finish):
        self.access, self.term, self.finish = access, term, finish

    def work(self, batch):
        assert not self.finish(batch.run).error
        return Import.unscoped.get(pk=batch.pk)

    def look(self, *contents, **choices):
        batch = self.work(batches.begin(self.access, self.term, uploads(contents)))
        if choices:
            batches.revise(self.access, batch, batch.choices | choices)
            batch = self.work(batch)
        return batch

    def confirm(self, batch, **options):
        options = {"delete_classes": False, "drop_rooms": False} | options
        batches.confirm(self.access, batch, batch.preview["digest"], **options)
        batch = self.work(batch)
        self.term.refresh_from_db()
        return batch

    def __call__(self, *contents, **choices):
        """Import, and return the changes that were shown."""
        batch = self.confirm(self.look(*contents, **choices))
        assert batch.stored
        return batch.preview["changes"]

    @property
    def problem(self):
        return snapshots.snapshot(self.term).problem

    def edit(self, name, pins=(), **values):
        klass = self.problem.class_by_id[name]
        meetings = list(klass.meetings)
        for index, room in dict(pins).items():
            meetings[index] = replace(meetings[index], pin=room)
        klass = replace(klass, meetings=tuple(meetings), **values)
        classes.save(self.access, self.term, klass, self.term.classes.get(code=name))

    def pins(self):
        found = self.problem.classes
        return {(c.id, said([m])[0], m.pin) for c in found for m in c.meetings if m.pin}


@pytest.fixture
def fresh(access, finish):
    def make(who=access):
        return Importer(who, terms.create(who, terms.Settings(name="2027.1")), finish)

    return make


@pytest.fixture
def load(fresh):
    """A term with CLASSES and ROOMS imported."""
    load = fresh()
    load(CLASSES, ROOMS)
    return load


def listed(part):
    return {
        item["id"]: {one["field"]: (one["before"], one["after"]) for one in item["fields"]}
        for item in part["items"]
    }


def test_nothing_is_stored_until_confirmed_and_one_undo_takes_all_back(fresh, access):
    load = fresh()
    empty, batch = load.problem, load.look(CLASSES, ROOMS)
    assert load.problem == empty
    batch = load.confirm(batch)
    assert [(c.id, c.students, c.lessons) for c in load.problem.classes] == [
        ("A", 30, 2),
        ("B", 15, 1),
    ]
    assert (load.term.changes.count(), batch.files.count()) == (1, 0)
    batches.undo(access, batch)
    assert load.problem == empty
    assert not Room.objects.of(access.unit).exists()


def test_the_same_file_again_changes_nothing(load):
    changes = load(CLASSES, ROOMS)
    assert (changes["classes"]["same"], changes["rooms"]["same"]) == (2, 2)
    assert load.term.changes.count() == 1


@pytest.mark.parametrize(("delete", "left"), [(False, ["A", "B", "C"]), (True, ["A", "C"])])
def test_an_updated_file_shows_what_is_added_changed_and_gone(load, access, delete, left):
    load.edit("B", {0: "Small"})
    before = load.problem
    batch = load.look(HEAD + "C,9,1,Fri 8-10\nA,33,2,Mon/Thu 8-10", "room,capacity\nBig,44")
    shown = batch.preview["changes"]
    assert [item["id"] for item in shown["classes"]["added"]["items"]] == ["C"]
    assert listed(shown["classes"]["changed"]) == {
        "A": {"students": ("30", "33"), "meetings": ("Mon/Wed 08:00-10:00", "Mon/Thu 08:00-10:00")}
    }
    assert listed(shown["rooms"]["changed"]) == {"Big": {"capacity": ("40", "44")}}
    assert shown["classes"]["gone"]["items"] == [{"id": "B", "pins": 1}]
    assert shown["rooms"]["gone"]["items"] == [{"id": "Small", "pins": 1}]
    batch = load.confirm(batch, delete_classes=delete, drop_rooms=delete)
    assert list(load.problem.class_by_id) == left
    assert ("Small" in load.problem.room_by_id) is not delete
    batches.undo(access, batch)
    assert load.problem == before


def test_demands_set_by_hand_stay_until_the_file_changes_them(load):
    load.edit("A", {1: "Big"}, lessons=1, needs=frozenset({"gpu"}))
    load.edit("B", lessons=0)
    sheet = "class,students,lessons,needs,schedule\nA,31,2,,Mon/Wed 8-10\nB,15,2,,Tue/Thu 8-10"
    changes = load(sheet)
    assert listed(changes["kept"]) == {"A": {"lessons": ("1", "2"), "needs": ("gpu", "")}}
    a, b = load.problem.classes
    assert (a.students, a.lessons, a.needs, b.lessons) == (31, 1, {"gpu"}, 2)
    load(sheet, file_wins=True)
    assert (load.problem.classes[0].lessons, load.problem.classes[0].needs) == (2, set())
    assert load.pins() == {("A", "Wed 08:00-10:00", "Big")}


def test_with_no_column_of_lessons_only_a_default_follows_the_meetings(fresh):
    load = fresh()
    load("class,students,schedule\nA,9,Mon/Wed 8-10\nB,9,Mon/Wed 8-10")
    load.edit("A", lessons=1)
    load("class,students,schedule\nA,9,MWF 8-10\nB,9,MWF 8-10")
    assert [klass.lessons for klass in load.problem.classes] == [1, 3]


@pytest.mark.parametrize(
    ("row", "lost", "left"),
    [
        ("A,30,2,Mon/Wed 8-9", [], ["Mon 08:00-09:00", "Wed 08:00-09:00"]),
        ("A,30,2,Mon/Fri 8-10", ["no longer meets"], ["Mon 08:00-10:00"]),
        ("A,30,2,Tue/Fri 8-10", ["no longer meets"] * 2, []),
        ("A,30,1,Mon/Wed 8-10", ["fewer lessons"], ["Mon 08:00-10:00"]),
        ("A,30,2,Mon/Wed 9-11", ["closed"], ["Wed 09:00-11:00"]),
    ],
)
def test_a_pin_holds_or_is_shown_as_lost(load, access, row, lost, left):
    rooms.close(access, load.term, access.unit.rooms.get(code="Big"), [Period(0, 600, 720)])
    load.edit("A", {0: "Big", 1: "Big"})
    shown = load(HEAD + row, ROOMS)["lost_pins"]["items"]
    assert [cause in pin["cause"] for cause, pin in zip(lost, shown, strict=True)] == [True] * len(
        lost
    )
    assert load.pins() == {("A", time, "Big") for time in left}
    assert Placement.unscoped.count() == len(left)
    assert load.problem.room_by_id["Big"].closed == (Period(0, 600, 720),)


def test_a_closure_in_the_file_can_cost_a_pin_of_another_class(load):
    load.edit("B", {0: "Small"})
    changes = load("room,capacity,closed\nSmall,20,Tue 7-12")
    assert [pin["id"] for pin in changes["lost_pins"]["items"]] == ["B"]
    assert not load.pins()


def test_a_column_of_rooms_becomes_the_timetable_once(fresh):
    load = fresh()
    sheet = "class,students,schedule,room\nA,9,Mon 8-10,Big\nB,9,Mon 8-10,{}"
    assert load(sheet.format("big"), ROOMS)["placed"] == 2
    assert len(timetables.draft(load.term).clashes) == 1
    Placement.unscoped.filter(meeting__klass__code="A").update(room=Room.unscoped.get(code="Small"))
    load(sheet.format("Big"))
    assert [c.meetings[0].was for c in load.problem.classes] == ["Small", "Big"]
    load(sheet.format("Small"))
    assert [c.meetings[0].was for c in load.problem.classes] == ["Small", "Small"]


@pytest.mark.parametrize(("edited", "stored"), [("A", False), ("B", True)])
def test_only_what_was_previewed_is_stored(load, edited, stored):
    batch = load.look(HEAD + "A,33,2,Mon/Wed 8-10")
    load.edit(edited, students=7)
    batch = load.confirm(batch)
    assert (batch.stored, batch.preview["overtaken"]) == (stored, not stored)
    if not stored:
        assert load.problem.classes[0].students == 7
        assert listed(batch.preview["changes"]["classes"]["changed"])["A"]["students"][0] == "7"
        assert load.confirm(batch).stored
    assert load.problem.classes[0].students == 33


def test_a_confirmation_needs_a_sound_current_preview_and_counts_once(load, access):
    options = {"delete_classes": False, "drop_rooms": False}
    with pytest.raises(InputError, match="fix or skip"):
        load.confirm(load.look(HEAD + "C,9,1,Fri 8-10\nD,many,1,Fri 8-10"))
    batch = load.look(HEAD + "C,9,1,Fri 8-10")
    with pytest.raises(InputError, match="has changed"):
        batches.confirm(access, batch, "another", **options)
    batches.confirm(access, batch, batch.preview["digest"], **options)
    with pytest.raises(InputError, match="being read or stored"):
        load.confirm(batch)
    with pytest.raises(InputError, match="already been imported"):
        load.confirm(load.work(batch))


def test_a_failure_or_a_stop_stores_nothing(load, access, finish, monkeypatch):
    before, options = load.problem, {"delete_classes": True, "drop_rooms": False}
    batch = load.look(HEAD + "C,9,1,Fri 8-10", "room,capacity\nNew,9")
    faults = [
        (batches, "remember", lambda batch: 1 / 0),
        (runs.Job, "stopped", lambda job: load.term.classes.filter(code="C").exists()),
    ]
    for fault in faults:
        batches.confirm(access, batch, batch.preview["digest"], **options)
        with monkeypatch.context() as patch:
            patch.setattr(*fault)
            finish(batch.run)
        assert load.problem == before
    assert load.confirm(batch).stored


def test_rooms_need_an_administrator(load, member, finish):
    coordinator = Importer(member("coordinator"), load.term, finish)
    coordinator(HEAD + "C,9,1,Fri 8-10", ROOMS)
    batch = coordinator.look("room,capacity\nBig,99")
    with pytest.raises(PermissionDenied):
        coordinator.confirm(batch)
    batches.confirm(
        load.access, batch, batch.preview["digest"], delete_classes=False, drop_rooms=False
    )
    Membership.unscoped.filter(user=load.access.user).update(role="coordinator")
    assert "no longer allows" in finish(batch.run).error
    assert load.problem.room_by_id["Big"].capacity == 40


def test_a_borrowed_room_is_never_written(load, access):
    theirs = Room.unscoped.create(
        unit=units.create(access.user, "Physics").unit, code="Lab", capacity=9
    )
    TermRoom.unscoped.create(term=load.term, room=theirs)
    batch = load.confirm(load.look("room,capacity\nLab (Physics),99\nBig,40"), drop_rooms=True)
    assert "borrowed" in batch.preview["notices"][0]
    assert {r.id: r.capacity for r in load.problem.rooms} == {"Big": 40, "Lab (Physics)": 9}
    assert Room.unscoped.count() == 3


def test_the_mapping_and_answers_serve_the_unit_next_term(fresh, access):
    sheet = "quem,quantos,horario\nA,9,2M12"
    chosen = {"classes": {"quem": "class", "quantos": "students"}}
    fresh()(sheet, columns=chosen, answers={"slots": "unb"})
    again = fresh()
    assert again.look(sheet).preview["questions"][0]["remembered"]
    again(sheet)
    assert said(again.problem.classes[0].meetings) == ["Mon 08:00-09:50"]
    stranger = fresh(units.create(access.user, "Physics"))
    assert batches.status(stranger.look(sheet)) == "blocked"


def test_an_instance_is_stored_whole(fresh):
    instance = small_instance() | {"overfill_percent": 10}
    instance["rooms"][0]["closed"] = [{"day": "Wed", "start": "11:00", "end": "12:00"}]
    instance["classes"][0]["meetings"][1] |= {"pin": "Big", "was": "Big"}
    instance["classes"][1] |= {"priority": 2, "rooms": [], "preferred_days": ["Mon"]}
    load = fresh()
    load(json.dumps(instance))
    assert load.problem == solver.read_instance(instance)


def test_old_uploads_are_forgotten(load, fresh):
    load.look(CLASSES)
    long_ago = timezone.now() - timedelta(days=8)
    Import.unscoped.update(created=long_ago)
    Run.unscoped.update(finished=long_ago)
    other = fresh()
    for _upload in range(batches.KEPT_PER_TERM + 2):
        other.look(ROOMS)
    assert (load.term.imports.count(), load.term.runs.count()) == (0, 0)
    assert ImportFile.unscoped.count() == batches.KEPT_PER_TERM
    assert load.term.changes.count() == 1
