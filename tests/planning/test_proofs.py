"""Each guard of a proof, with a term on which the proof would be false without it."""

from dataclasses import replace

import pytest

from solver import InputError
from solver.explain.changes import Move, write_change
from solver.model.times import Period
from tests.planning.hands import at, change_room, holders, instance, monday, move, verdict
from tests.services.test_storing import change
from timetabling.notation.presets import NamedSlot
from timetabling.services.catalog import terms
from timetabling.services.history import edits
from timetabling.services.planning import fixes, proposals, scenarios, solves
from timetabling.services.timetable import timetables


def long_pin():
    return instance(monday("A", 8, 12, pin="Lab"), monday("B", 8, 10), monday("C", 10, 12))


@pytest.fixture
def term(make_term, solve):
    term = make_term(long_pin())
    solve(term)
    assert (verdict(term).placed, verdict(term).bound) == (1, 1)
    return term


def test_a_pin_that_clashes_with_one_that_was_relied_on_ends_the_proof(access, term, solve):
    move(access, term, "B", "Lab", pin=True)
    assert verdict(term).bound is None
    proposals.accept(access, run := solve(term))
    assert (run.progress["placed"], verdict(term).placed, verdict(term).bound) == (2, 2, 2)
    move(access, term, "C", "Lab", pin=True)
    assert verdict(term).bound == 2


def test_a_lifted_pin_ends_the_proof(access, term):
    move(access, term, "A", "Lab", pin=False)
    assert verdict(term).bound is None


def test_a_pin_in_an_unsuitable_room_ends_the_proof(access, make_term, solve):
    solve(term := make_term(instance(monday("A", 8, 10, 40), monday("B", 10, 12))))
    move(access, term, "B", "Lab", pin=True)
    assert verdict(term).bound == 1
    move(access, term, "A", "Lab", pin=True)
    assert verdict(term).bound is None


def test_a_proposal_brings_no_proof_to_a_term_edited_since_until_that_is_undone(
    access, term, solve
):
    run = solve(term)
    change(access, term, "C", meetings=(at(14, 16),))
    retiming = term.changes.first()
    proposals.accept(access, run)
    assert verdict(term).bound is None
    edits.undo(access, retiming)
    assert verdict(term).bound == 1


def test_the_proof_comes_from_the_run_that_had_these_pins(access, term, solve):
    move(access, term, "B", "Lab", pin=True)
    proposals.accept(access, solve(term))
    move(access, term, "B", "Lab", pin=False)
    assert verdict(term).bound == 1


def test_a_bound_on_conflicts_needs_every_lesson_in_a_room_that_suits_it(access, make_term, solve):
    term = make_term(instance(monday("A", 8, 10), monday("B", 8, 10), Lab=30, Tiny=5))
    solve(term, objective="conflicts")
    assert verdict(term).bound == 1
    move(access, term, "B", "Tiny", pin=True)
    move(access, term, "B", "Tiny", pin=False)
    assert (verdict(term).conflicts, verdict(term).bound) == (0, None)
    move(access, term, "B", None)
    assert (verdict(term).conflicts, verdict(term).bound) == (0, None)


def rename_both(access, term):
    change(access, term, "A", id="Z")
    change(access, term, "B", id="A")
    change_room(access, term, "Lab", id="Hall")


def test_renaming_loses_no_proof_and_makes_no_proposal_skip(access, term, solve):
    move(access, term, "A", "Lab", pin=False)
    move(access, term, "C", "Lab", pin=True)
    run = solve(term)
    rename_both(access, term)
    assert proposals.accept(access, run).skipped == []
    assert (holders(term), verdict(term).bound) == ({"A", "C"}, 2)


def search_and_try(access, term, finish, kind, meanwhile=lambda: None):
    search = fixes.start(access, term, solves.Options())
    meanwhile()
    found = fixes.of_run(finish(search))
    number = [fix.changes[0].kind for fix in found].index(kind)
    return found[number], finish(scenarios.start(access, search, [number]))


def test_a_fix_follows_a_rename(access, term, finish):
    fix, run = search_and_try(access, term, finish, "pin", lambda: rename_both(access, term))
    assert fix.text.startswith("Unpin Z from Hall")
    scenarios.adopt(access, run)
    assert (holders(term), verdict(term).bound) == ({"A", "C"}, 2)


def test_so_does_a_scenario_even_to_the_name_of_the_room_that_it_opens(access, term, finish):
    _fix, run = search_and_try(access, term, finish, "room")
    change(access, term, "A", id="Z")
    change_room(access, term, "Lab", id="New lab")
    scenarios.adopt(access, run)
    placed = {x.klass: x.room for x in timetables.draft(term).assignments}
    assert placed == {"Z": "New lab", "B": "New lab 2", "C": "New lab 2"}
    assert verdict(term).bound == 3


@pytest.mark.parametrize(
    "later",
    [lambda a, t: change(a, t, "B", students=25), lambda a, t: move(a, t, "B", "Lab", pin=True)],
    ids=["a demand", "a pin"],
)
def test_a_scenario_brings_its_proof_to_no_other_term(access, term, finish, later):
    _fix, run = search_and_try(access, term, finish, "room")
    later(access, term)
    with pytest.raises(InputError, match="have changed since"):
        scenarios.adopt(access, run)


def test_a_search_for_fixes_takes_no_proof_from_a_term_that_has_changed(
    access, term, solve, finish
):
    search = fixes.start(access, term, solves.Options())
    move(access, term, "A", "Lab", pin=False)
    proposals.accept(access, solve(term))
    assert fixes._proven_draft(search) is None
    assert finish(search).progress["bound"] == 1


def test_nor_from_a_draft_that_falls_short_of_its_bound(access, make_term, solve):
    solve(term := make_term(instance(monday("A", 8, 10), monday("B", 10, 12))))
    assert fixes._proven_draft(fixes.start(access, term, solves.Options())).placed == 2
    move(access, term, "B", None)
    assert fixes._proven_draft(fixes.start(access, term, solves.Options())) is None


def test_a_bound_on_conflicts_goes_when_a_fix_cuts_the_day_into_other_slots(
    access, make_term, finish
):
    crowded = instance(
        monday("A", 8, 10), monday("B", 8, 10), monday("C", 8, 10), monday("D", 13, 15)
    )
    term = make_term(crowded)
    terms.change(access, term, replace(terms.settings_of(term), slots=(NamedSlot("", 480, 600),)))
    moved = Move("D", 0, Period(0, 13 * 60, 15 * 60), Period(0, 8 * 60, 10 * 60))
    options = {"objective": "conflicts", "time_limit": 5, "changes": [write_change(moved)]}
    run = finish(solves.start_on_term(access, term, scenarios.KIND, options))
    assert run.progress["scenario"]["bound"] == 6
    scenarios.adopt(access, run)
    assert verdict(term).bound == 0
