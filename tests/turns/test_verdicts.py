"""What the verdict says, and offers, of turns and tiers."""

import json
import subprocess
import sys

import pytest
from django.urls import reverse

from tests.planning.hands import holders, instance, monday, move, verdict
from tests.services.test_storing import change
from tests.turns.conftest import turns
from timetabling.exporters import export
from timetabling.services.planning import example, proposals, solves
from timetabling.services.publishing import editions
from timetabling.services.timetable import timetables

OFFER = "Taking turns, all 3 lessons get a room: 1 every week and 2 every other week."
TAKEN = "3 of 3 lessons placed. 1 every week and 2 every other week. No fewer could take turns."


@pytest.fixture
def crowded(make_term, solve):
    term = make_term(instance(monday("A", 8, 10), monday("B", 8, 10), monday("C", 10, 12)))
    solve(term)
    return term


def grid(client, term):
    return client.get(reverse("timetable", args=[term.pk])).content.decode()


def test_the_offer_is_taken_in_one_click(signed_in, crowded, finish):
    assert OFFER in grid(signed_in, crowded)
    signed_in.post(reverse("solve", args=[crowded.pk]), {"objective": "turns", "take": "on"})
    finish(crowded.runs.first())
    assert str(verdict(crowded)) == TAKEN
    assert OFFER not in grid(signed_in, crowded)


def test_the_offer_outlasts_a_move_but_not_an_edit_or_a_pin(access, signed_in, crowded):
    move(access, crowded, "C", None)
    assert OFFER in grid(signed_in, crowded)
    move(access, crowded, "A", "Lab", pin=True)
    page = grid(signed_in, crowded)
    assert OFFER not in page and "See what turns give" in page
    move(access, crowded, "A", "Lab", pin=False)
    change(access, crowded, "A", every_week=True)
    assert OFFER not in grid(signed_in, crowded)


def test_nothing_is_offered_where_turns_give_nothing(access, signed_in, crowded, solve):
    change(access, crowded, "A", every_week=True)
    solve(crowded)
    page = grid(signed_in, crowded)
    assert "Taking turns," not in page and "See what turns give" not in page


def test_turns_are_not_offered_to_a_class_that_fits_no_room(access, signed_in, crowded):
    [short] = timetables.draft(crowded).shortfalls
    change(access, crowded, short.klass.id, students=999)
    page = grid(signed_in, crowded)
    assert "1 lesson unplaced" in page and "See what turns give" not in page


def test_turns_are_not_offered_for_a_move_where_everything_fits(
    access, signed_in, make_term, solve
):
    term = make_term(instance(monday("A", 8, 10), monday("C", 10, 12)))
    solve(term)
    move(access, term, "C", None)
    page = grid(signed_in, term)
    assert "1 lesson unplaced" in page and "See what turns give" not in page


def test_a_taken_offer_waits_for_review_if_someone_has_edited_since(access, crowded, finish):
    run = solves.start(access, crowded, solves.Options(objective="turns", take=True))
    move(access, crowded, "C", None)
    assert proposals.is_open(finish(run))
    assert set(turns(crowded).values()) == {None}


def test_a_turn_by_hand_is_beyond_the_bound_of_the_weekly_goal(crowded, put):
    assert verdict(crowded).bound == 2
    put(crowded, ({"A", "B"} - holders(crowded)).pop(), "even", share=True)
    assert (verdict(crowded).placed, verdict(crowded).bound) == (3, None)
    assert "No fewer" not in str(verdict(crowded))


def test_a_needless_turn_loses_the_proof_of_the_fewest(access, crowded, solve, put):
    proposals.accept(access, solve(crowded, objective="turns"))
    put(crowded, "C", "odd")
    assert verdict(crowded).optimal and not verdict(crowded).fewest_turns


def tiered():
    return instance(monday("Long", 8, 12) | {"tier": 1}, monday("B", 8, 10), monday("C", 10, 12))


def test_the_verdict_says_what_the_tiers_cost(access, make_term, solve):
    term = make_term(tiered())
    solve(term)
    assert str(verdict(term)) == (
        "1 of 3 lessons placed. No timetable that serves the tiers in order can place more. "
        "The tiers cost 1 lesson."
    )
    move(access, term, "Long", None)
    assert (verdict(term).placed, verdict(term).bound) == (2, None)


@pytest.mark.parametrize("objective", ["lessons", "conflicts"])
def test_a_new_tier_takes_a_contested_room_at_the_next_solve(access, make_term, solve, objective):
    term = make_term(tiered())
    change(access, term, "Long", tier=None)
    solve(term, objective=objective)
    assert holders(term) == {"B", "C"}
    change(access, term, "Long", tier=1)
    run = solve(term, objective=objective)
    assert not proposals.gains_nothing(run, timetables.draft(term), proposals.of_run(run).outcome())
    proposals.accept(access, run)
    assert holders(term) == {"Long"}


def test_a_vacated_room_goes_to_the_earlier_tier(access, make_term):
    waiting = {"was": "Lab", "was_overflow": True}
    first = monday("First", 8, 10, **waiting) | {"tier": 1}
    term = make_term(instance(monday("A", 8, 10, was="Lab"), monday("B", 8, 9, **waiting), first))
    move(access, term, "A", None)
    assert holders(term) == {"First"}


def test_the_example_offers_turns(access, signed_in, finish):
    term = example.create(access.user)
    finish(term.runs.get())
    assert "Taking turns, all" in grid(signed_in, term)


def test_the_referee_accepts_a_draft_with_turns(shared, make_term, solve, tmp_path):
    term = make_term((shared / "instances/real/ufba-computing.json").read_text())
    solve(term, objective="turns", time_limit=5)
    for format in ("instance", "json"):
        (tmp_path / format).write_bytes(export(editions.draft(term), format).content)
    referee = [sys.executable, shared / "tools/referee.py", "instance", "json"]
    done = subprocess.run(referee, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert json.loads((tmp_path / "json").read_text())["placed"] == 52
