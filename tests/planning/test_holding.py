"""Whoever has a room keeps it; the newcomer waits, and is told so."""

import json

import pytest
from django.urls import reverse

import solver
from solver.model.problem import Meeting
from solver.model.times import Period
from tests.planning.hands import at, change_room, holders, instance, monday, move
from tests.services.test_storing import change
from timetabling.models import Placement
from timetabling.services.catalog import classes, rooms, terms
from timetabling.services.history import edits
from timetabling.services.planning import moves, proposals
from timetabling.services.timetable import left_waiting, timetables

TOLD = "New is waiting for a room on Monday 08:00 to 10:00: Lab is held by Old."


@pytest.fixture
def term(make_term):
    """New is first by id and would end first, so that no tie is broken in favour of Old."""
    return make_term(instance(monday("New", 14, 16, was="Lab"), monday("Old", 8, 12, was="Lab")))


@pytest.fixture
def clashing(access, term):
    change(access, term, "New", meetings=(at(8, 10),))
    return term


def test_a_retimed_class_waits_even_behind_a_holder_stored_as_overflow(access, term):
    Placement.unscoped.filter(meeting__klass__code="Old").update(overflow=True)
    change(access, term, "New", meetings=(at(8, 10),))
    assert holders(term) == {"Old"}


def test_the_table_tells_who_waits(signed_in, term):
    row = {"key": term.classes.get(code="New").pk, "typed": {"meetings": "Mon 08:00-10:00"}}
    data = {"rows": json.dumps([row | {"seen": {}}]), "since": edits.latest(term.unit)}
    assert signed_in.post(reverse("save-cells", args=[term.pk]), data).json()["news"] == [TOLD]
    assert holders(term) == {"Old"}


def test_the_api_counts_who_waits(signed_in, term):
    url = f"/api/v1/units/{term.unit_id}/terms/{term.pk}/classes/{term.classes.get(code='New').pk}/"
    body = {"meetings": monday("New", 8, 10)["meetings"]}
    assert signed_in.patch(url, body, "application/json")["X-Left-Waiting"] == "1"
    assert holders(term) == {"Old"}
    assert "X-Left-Waiting" not in signed_in.patch(url, {"name": "x"}, "application/json")


def test_an_import_waits(access, term):
    again = instance(monday("New", 8, 10, was="Lab"), monday("Old", 8, 12, was="Lab"))
    terms.load(access, term, solver.read_instance(again), "a file")
    assert holders(term) == {"Old"}


def test_an_undo_into_a_place_taken_since_waits_and_the_page_says_so(access, make_term, signed_in):
    term = make_term(instance(monday("New", 8, 10, was="Lab"), monday("Old", 8, 12)))
    classes.delete(access, term, term.classes.get(code="New"))
    url = reverse("undo-change", args=[term.pk, term.changes.first().pk])
    move(access, term, "Old", "Lab")
    assert TOLD in signed_in.post(url, follow=True).content.decode()
    assert holders(term) == {"Old"}


def test_a_holder_that_changes_its_hours_stays_ahead_of_who_was_waiting(access, clashing):
    change(access, clashing, "Old", meetings=(at(7, 13),))
    assert holders(clashing) == {"Old"}


def test_a_pin_takes_the_room_and_keeps_it_once_lifted(access, clashing):
    assert "Old is waiting for a room" in move(access, clashing, "New", "Lab", pin=True)
    move(access, clashing, "New", "Lab", pin=False)
    assert holders(clashing) == {"New"}


def test_a_room_that_grows_back_stays_with_who_got_it_in_every_term(access, make_term):
    both = instance(monday("New", 8, 10, 30, was="Lab"), monday("Old", 8, 12, was="Lab"))
    first, second = make_term(both), make_term(both, name="2027.2")
    assert holders(first) == {"New"}
    for seats in (20, 30):
        change_room(access, second, "Lab", capacity=seats)
        assert holders(first) == holders(second) == {"Old"}


def test_so_does_a_room_that_opens_again(access, clashing):
    for closed in ([Period(0, 11 * 60, 12 * 60)], []):
        rooms.close(access, clashing, access.unit.rooms.get(), closed)
        assert holders(clashing) == {"New"}


def test_a_proposal_waits_behind_someone_who_took_its_place(access, make_term, solve):
    first = monday("First", 14, 16, was="Lab")
    term = make_term(instance(first, monday("New", 8, 10), monday("Old", 8, 12, 40)))
    run = solve(term)
    change(access, term, "Old", students=20)
    move(access, term, "Old", "Lab")
    assert {x.klass for x in proposals.accept(access, run).outcome().overflow} == {"New"}
    assert holders(term) == {"First", "Old"}


def test_a_change_of_holder_does_not_block_an_undo(access, clashing):
    retiming = clashing.changes.first()
    move(access, clashing, "Old", None)
    edits.undo(access, retiming)
    assert timetables.draft(clashing).problem.class_by_id["New"].meetings[0].start == 14 * 60


def test_overflow_taken_off_the_grid_stays_off_unless_every_lesson_is_asked_for(
    access, clashing, solve
):
    moves.clear_overflow(access, clashing)
    for _ in range(2):
        proposals.accept(access, solve(clashing))
        assert [x.klass for x in timetables.draft(clashing).lessons] == ["Old"]
    proposals.accept(access, solve(clashing, objective="conflicts"))
    assert len(timetables.draft(clashing).lessons) == 2


def test_on_a_real_term_nobody_loses_a_lab_to_a_second_solve_or_to_a_retyped_time(
    access, make_term, solve, shared, signed_in
):
    term = make_term((shared / "instances/real/ufba-computing.json").read_text())
    solve(term)
    draft = timetables.draft(term)
    for seed in range(3):
        assert proposals.of_run(solve(term, seed=seed)).outcome().assignments == draft.assignments
    page = reverse("timetable", args=[term.pk])
    assert "found nothing to change" in signed_in.get(page).content.decode()
    evening = Meeting(4, 18 * 60 + 30, 20 * 60 + 20)
    change(access, term, "MATA57-000100", meetings=(evening,), lessons=1)
    assert holders(term) >= {x.klass for x in draft.assignments} - {"MATA57-000100"}
    assert "found nothing to change" not in signed_in.get(page).content.decode()


@pytest.mark.parametrize(("hours", "pins"), [((8, 10), 0), ((12, 14), 1)])
def test_a_pin_takes_nobodys_room_at_a_new_time(access, make_term, hours, pins):
    term = make_term(instance(monday("New", 14, 16, pin="Lab"), monday("Old", 8, 12, was="Lab")))
    change(access, term, "New", meetings=(at(*hours),))
    assert "Old" in holders(term)
    assert len(timetables.draft(term).snapshot.pins) == pins
    edits.undo(access, term.changes.first())
    assert holders(term) == {"New", "Old"}
    assert len(timetables.draft(term).snapshot.pins) == 1


def test_a_corrected_size_is_told_that_its_room_has_passed_on(access, clashing):
    change(access, clashing, "Old", students=999)
    change(access, clashing, "Old", students=1)
    assert left_waiting.told(clashing, [clashing.changes.first()]) == [
        "Old is waiting for a room on Monday 08:00 to 12:00: Lab is held by New."
    ]


def test_a_waiting_proposal_claims_only_what_accepting_it_gives(access, make_term, solve):
    term = make_term(instance(monday("New", 14, 16), monday("Old", 8, 12, was="Lab")))
    run = solve(term)
    assert str(proposals.verdict(run)) == "2 of 2 lessons placed. Everything fits."
    change(access, term, "Old", meetings=(at(13, 17),))
    assert str(proposals.verdict(run)) == "1 of 2 lessons placed."


def test_solving_afresh_brings_no_overflow_back(access, make_term, solve):
    both = monday("New", 8, 10, was="Lab") | {"priority": 5}, monday("Old", 8, 12, was="Lab")
    term = make_term(instance(*both))
    move(access, term, "New", None)
    proposals.accept(access, solve(term, afresh=True))
    assert [lesson.klass for lesson in timetables.draft(term).lessons] == ["New"]
