import json
from dataclasses import replace
from pathlib import Path

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from solver import InputError, write_instance
from tests.fixtures import meeting, small_instance, stored
from tests.publishing.terms import LAB, awkward, klass, lessons_of
from timetabling.exporters import EXPORTERS
from timetabling.models import Action, Event, Room, RoomClaim
from timetabling.models.releases import Release
from timetabling.services.catalog import classes, terms
from timetabling.services.history import edits
from timetabling.services.publishing import editions, releases, restore, room_claims
from timetabling.services.timetable import diff, snapshots


def changes(old, new):
    def place(lesson):
        return lesson and (lesson.room, lesson.meeting.day)

    found = diff.between(old.timetable, new.timetable)
    return [(d.kind, d.klass.id, place(d.before), place(d.after)) for d in found]


def test_later_edits_change_nothing_in_a_release(access, term, publish, edit):
    before, release = snapshots.snapshot(term), publish(note="First")
    edit("T1", {0: {"was": "B/2"}}, name="Other")
    classes.delete(access, term, term.classes.get(code="Night"))
    Room.unscoped.filter(code=LAB).delete()
    opened = editions.released(release).timetable
    assert (opened.problem, opened.snapshot.keys) == (before.problem, before.keys)
    assert (release.number, release.placed, release.unplaced, release.conflicts) == (1, 5, 3, 6)
    assert Event.unscoped.filter(action=Action.RELEASE_PUBLISHED, user=access.user).count() == 1


def test_an_unchanged_draft_gives_no_second_release(access, term, publish, edit):
    first = publish()
    assert releases.publish(access, term, shown=None, acknowledged=True) == (first, False)
    edit("T1", name="Other")
    assert publish().number == 2


def test_faults_must_be_acknowledged_and_a_clean_draft_needs_nothing(publish, make_term):
    with pytest.raises(InputError, match="Confirm"):
        publish(acknowledged=False)
    clean = small_instance() | {"classes": [klass("A", meeting("Mon", was="Big"))]}
    assert publish(make_term(clean, name="Clean"), acknowledged=False).number == 1


def test_only_the_draft_that_was_shown_is_published(term, publish, edit):
    shown = editions.draft(term).fingerprint
    edit("T1", {0: {"was": "B/2"}})
    with pytest.raises(InputError, match="draft has changed"):
        publish(shown=shown)
    assert not term.releases.exists()


def test_an_empty_grid_and_a_deleted_term_are_not_published(access, term, publish, make_term):
    with pytest.raises(InputError, match="nothing to publish"):
        publish(make_term(small_instance(), name="Unsolved"))
    terms.delete(access, term)
    with pytest.raises(InputError, match="deleted"):
        publish()


def test_publishing_books_the_rooms_and_a_refusal_leaves_nothing(term, publish, edit, monkeypatch):
    publish()
    assert RoomClaim.unscoped.filter(term=term).count() == 5

    def refuse(term, timetable, effective):
        term.room_claims.all().delete()
        raise InputError("", "taken")

    monkeypatch.setattr(room_claims, "book", refuse)
    edit("T1", name="Other")
    with pytest.raises(InputError, match="taken"):
        publish()
    assert (term.releases.count(), term.room_claims.count()) == (1, 5)


def test_roles(member, term, publish):
    coordinator, viewer, release = member("coordinator"), member("viewer"), publish()
    for refused in (
        lambda: releases.publish(coordinator, term, shown=None, acknowledged=True),
        lambda: releases.create_link(coordinator, term),
        lambda: releases.revoke_link(coordinator, term),
        lambda: restore.restore(viewer, term, release),
    ):
        with pytest.raises(PermissionDenied):
            refused()


def test_each_change_has_its_kind(access, term, publish, edit):
    first = editions.released(publish())
    edit("T3", {0: {"was": "B/2", "pin": "B/2", "start": 540}})
    edit("<b>A & B", {0: {"was": "B/2"}, 1: {"was": None, "pin": None}})
    edit("Odd", {0: {"day": 4}})
    edit("Huge", {0: {"was": LAB}})
    edit("T1", id="Renamed")
    night = stored(term, term.classes.get(code="Night"))
    classes.delete(access, term, term.classes.get(code="Night"))
    late = replace(night, id="Late", meetings=(replace(night.meetings[0], was=LAB),))
    classes.save(access, term, late)
    # Deleted and typed in again, it has new keys but has not moved.
    again = stored(term, term.classes.get(code="T2"))
    classes.delete(access, term, term.classes.get(code="T2"))
    classes.save(access, term, again)
    assert changes(first, editions.draft(term)) == [
        ("gained", "T3", (None, 1), ("B/2", 1)),
        ("moved", "<b>A & B", ("B/2", 2), ("B/2", 0)),
        ("moved", "Odd", (LAB, 2), (LAB, 4)),
        ("new", "Late", None, (LAB, 4)),
        ("dropped", "Night", ("B/2", 4), None),
        ("waiting", "Huge", None, (None, 4)),
    ]
    assert changes(first, first) == []


def test_restoring_brings_back_the_release_and_can_be_undone(access, term, publish, edit):
    release = publish()
    edit("T1", {0: {"was": "B/2", "day": 4}}, id="Renamed", students=5)
    edit("<b>A & B", {0: {"was": LAB}, 1: {"was": None, "pin": None}})
    edit("Huge", {0: {"was": LAB}})
    classes.delete(access, term, term.classes.get(code="Night"))
    edited = snapshots.snapshot(term)

    assert restore.restore(access, term, release) == 0
    assert editions.draft(term).fingerprint == release.fingerprint
    edits.undo(access, term.changes.first())
    assert snapshots.snapshot(term) == edited


def test_restoring_keeps_later_classes_and_follows_renamed_rooms(access, term, publish):
    release = publish()
    later = replace(stored(term, term.classes.get(code="Odd")), id="Later")
    classes.save(access, term, later)
    Room.unscoped.filter(code=LAB).update(code="Renamed")
    term.term_rooms.filter(room__code="B/2").delete()

    assert restore.restore(access, term, release) == 2
    now = snapshots.snapshot(term).problem
    kept = [(c, "Renamed", *when) for c, room, *when in lessons_of(awkward()) if room == LAB]
    assert lessons_of(write_instance(now)) == kept
    assert now.class_by_id["T1"].rooms == {"Renamed"}
    assert "Later" in now.class_by_id


def test_a_release_of_the_first_version_still_opens(term):
    """The file is what the first version stored. Never change it: add one for a new version."""
    content = json.loads((Path(__file__).parent / "release-1.json").read_text())
    figures = {"placed": 1, "unplaced": 1, "conflicts": 1}
    edition = editions.released(
        Release.unscoped.create(term=term, number=1, content=content, **figures)
    )
    timetable = edition.timetable
    assert (edition.title, timetable.conflicts) == ("Computing · 2027.1", 1)
    assert (timetable.assignments, timetable.overflow) == ([("B", 0, "Lab")], [("A", 1, "Lab")])
    assert [timetable.key(lesson) for lesson in timetable.lessons] == [22, 23]
    assert all(exporter.write(edition) for exporter in EXPORTERS.values())


def test_only_a_later_release_is_asked_for_its_first_date(term, publish, edit, signed_in):
    url = reverse("releases", args=[term.pk])
    first = signed_in.get(url)
    assert not first.context["dating"].lacks_days
    assert "Publish release 1" in first.text and 'name="effective"' not in first.text
    publish()
    edit("T1", name="Other")
    assert 'name="effective"' in signed_in.get(url).text
