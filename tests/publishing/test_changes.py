"""What changed: by key, and with rooms lost and got."""

import json
import re
from dataclasses import replace

import pytest

import solver
from tests.fixtures import meeting, stored
from tests.publishing.terms import DATES, klass
from tests.publishing.test_public import found
from timetabling.models import Action, Placement, Room
from timetabling.services.catalog import classes
from timetabling.services.history import edits
from timetabling.services.planning import solves
from timetabling.services.publishing import editions, restore
from timetabling.services.timetable import diff, snapshots, timetables


@pytest.fixture
def term(make_term):
    rooms = [{"id": name, "capacity": 30} for name in ("One", "Two")]
    found = [
        klass("A", meeting("Mon", was="One")),
        klass("B", meeting("Mon", was="Two")),
        klass("Waits", meeting("Mon", "08:00", "11:00", was="One")),
        klass("Off", meeting("Tue")),
    ]
    instance = {"format": 1, "days": ["Mon", "Tue"], "term": DATES}
    return make_term(instance | {"rooms": rooms, "classes": found})


@pytest.fixture
def since(term, publish):
    """since() lists what has changed in the draft from the first release on."""
    old = editions.released(publish()).timetable
    return lambda compare=diff.between: [
        (change.kind, change.klass.id) for change in compare(old, timetables.draft(term))
    ]


def lessons(code):
    return Placement.unscoped.filter(meeting__klass__code=code)


def hand_over():
    lessons("A").update(overflow=True)
    lessons("Waits").update(overflow=False)


def rename_rooms(*pairs):
    for old, new in pairs:
        Room.unscoped.filter(code=old).update(code=new)


def test_a_room_that_changes_hands_is_listed_everywhere(since, signed_in, term, link, publish):
    hand_over()
    assert since() == [("lost", "A"), ("gained", "Waits")]
    for page in ("", "compare/"):
        text = signed_in.get(f"/terms/{term.pk}/releases/{page}").text
        assert "1 lesson lost its room" in text
        assert "1 lesson got a room" in text
    answer = signed_in.get(f"/api/v1/units/{term.unit_id}/terms/{term.pk}/differences/").json()
    assert [
        (x["class"], x["kind"], x["before"]["placed"], x["after"]["placed"], x["after"]["room"])
        for x in answer["changes"]
    ] == [("A", "lost", True, False, "One"), ("Waits", "gained", False, True, "One")]

    publish()

    def badges(url):
        return re.findall(r'class="badge (lost|gained)"', signed_in.get(url).text)

    assert badges(link) == badges(link + "changes/") == ["lost", "gained"]
    assert set(badges(found(signed_in, link, "Waits")["Waits"])) == {"gained"}
    assert set(badges(found(signed_in, link, "One")["One"])) == {"lost", "gained"}
    assert badges(found(signed_in, link, "Two")["Two"]) == []


def test_leaving_and_entering_the_grid_are_losing_and_getting_a_room(since, edit):
    lessons("B").delete()
    edit("Off", {0: {"was": "One"}})
    assert since() == [("lost", "B"), ("gained", "Off")]


def test_a_lesson_no_longer_wanted_is_dropped_and_not_lost(since, edit):
    edit("B", {0: {"was": None}}, lessons=0)
    assert since() == [("dropped", "B")]


def test_readers_hear_of_a_waiting_lessons_time_but_not_of_its_place(since, edit):
    edit("Waits", {0: {"was": "Two"}})
    assert (since(), since(diff.for_readers)) == ([("waiting", "Waits")], [])
    edit("Waits", {0: {"start": 540}})
    assert since(diff.for_readers) == [("moved", "Waits")]


def test_renaming_moves_nothing_even_where_names_are_swapped(since, edit):
    rename_rooms(("One", "x"), ("Two", "One"), ("x", "Two"))
    for old, new in (("A", "x"), ("B", "A"), ("x", "B")):
        edit(old, id=new)
    assert since() == []


def test_a_move_to_a_room_that_took_the_old_name_is_a_move(since, term):
    rename_rooms(("Two", "Three"), ("One", "Two"))
    lessons("B").update(room=Room.unscoped.get(code="Two"), overflow=False)
    lessons("A").delete()
    lessons("Waits").delete()
    assert ("moved", "B") in since()


def test_a_new_class_under_a_renamed_ones_id_is_new(access, term, since, edit):
    edit("B", id="Renamed")
    (other,) = stored(term, term.classes.get(code="Off")).meetings
    twin = stored(term, term.classes.get(code="Renamed"))
    classes.save(access, term, replace(twin, id="B", meetings=(replace(other, was="Two"),)))
    assert since() == [("new", "B")]


def test_a_class_imported_again_is_the_same_class(access, term, since, client, link, publish):
    row = term.classes.get(code="B")
    again = stored(term, row)
    classes.delete(access, term, row)
    classes.save(access, term, replace(again, meetings=(replace(again.meetings[0], day=1),)))
    assert since() == [("moved", "B")]
    publish()
    assert "What changed in release 2" in client.get(found(client, link, "B")["B"]).text


def restored(access, term, release):
    """Who is where once it is restored. Undoing that must work too."""
    before = snapshots.snapshot(term)
    restore.restore(access, term, release)
    after = timetables.draft(term)
    edits.undo(access, term.changes.first())
    assert snapshots.snapshot(term) == before
    assert diff.between(editions.released(release).timetable, after) == []
    return {lesson.klass: lesson.room for lesson in after.assignments}


def test_restoring_follows_rooms_and_classes_whose_names_were_swapped(access, term, publish, edit):
    release = publish()
    rename_rooms(("One", "x"), ("Two", "One"), ("x", "Two"))
    for old, new in (("A", "x"), ("B", "A"), ("x", "B")):
        edit(old, id=new)
    lessons("A").delete()
    assert restored(access, term, release) == {"B": "Two", "A": "One"}


def test_restoring_keeps_the_notes_written_since(access, term, publish, edit):
    release = publish()
    students = term.classes.get(code="A").students
    edit("A", notes="Ask Rui", students=students + 1)
    restore.restore(access, term, release)
    assert term.classes.values_list("notes", "students").get(code="A") == ("Ask Rui", students)
    assert editions.draft(term).fingerprint == release.fingerprint, "a note is nothing to publish"


def test_restoring_leaves_a_later_class_its_id(access, term, publish, edit):
    release = publish()
    edit("A", id="Renamed")
    with edits.edit(access, term, Action.LESSON_LIFTED) as lifting:
        lifting.delete(lessons("Renamed"))
    classes.save(access, term, replace(stored(term, term.classes.get(code="Off")), id="A"))
    assert restored(access, term, release) == {"Renamed": "One", "B": "Two"}


def test_restoring_revives_a_class_whose_id_another_took(access, term, publish, edit):
    release = publish()
    classes.delete(access, term, term.classes.get(code="A"))
    edit("B", id="A")
    assert restored(access, term, release) == {"A": "One", "B": "Two"}

    classes.save(access, term, replace(stored(term, term.classes.get(code="Off")), id="B"))
    before = snapshots.snapshot(term)
    with pytest.raises(solver.InputError, match="“A” cannot come back"):
        restore.restore(access, term, release)
    assert snapshots.snapshot(term) == before


def test_a_departments_renamed_lab_and_lost_room(shared, access, make_term, finish):
    instance = json.loads((shared / "instances/real/ufba-computing.json").read_text())
    term = make_term(instance, name="UFBA")
    finish(solves.start(access, term, solves.Options()))
    old = timetables.draft(term)
    rename_rooms(("LAB 2", "Turing"))
    assert diff.between(old, timetables.draft(term)) == []

    waits, holds = next(
        (lesson, min(rivals))
        for lesson, rivals in old.rivals.items()
        if lesson not in old.holders and len(rivals) == len(old.rivals[min(rivals)]) == 1
    )
    for lesson in (waits, holds):
        Placement.unscoped.filter(pk=old.key(lesson)).update(overflow=lesson == holds)
    changes = diff.between(old, timetables.draft(term))
    assert [(x.kind, x.klass.id) for x in changes] == [
        ("lost", holds.klass),
        ("gained", waits.klass),
    ]
