"""Reasons, fixes and outlooks where lessons take turns or classes have tiers."""

from random import Random

import pytest

from solver import Lesson, i18n, read_instance, solve, write_instance
from solver.explain import fixes, reasons
from solver.explain.changes import changed
from solver.explain.outlook import what_tiers_cost, what_turns_give
from tests.solver.instances import at, instance, klass
from tests.solver.ranked_oracle import crowded, with_exemptions, with_tiers

ODD, EVEN = Lesson("A", 0, "R").on("odd"), Lesson("B", 0, "R").on("even")


@pytest.fixture(autouse=True)
def english(monkeypatch):
    monkeypatch.setattr(i18n, "_current_language", lambda: "en")


def why(classes, lessons, **options):
    return reasons(read_instance(instance(*classes)), lessons, **options)[-1].text


def test_a_room_that_is_free_every_other_week_is_offered():
    text = why([klass("A"), klass("B")], [ODD])
    assert text.endswith("R is free in even weeks, and can take it then.")


def test_such_a_room_is_offered_only_where_turns_are_allowed():
    classes, lessons = [klass("A", at(weeks=[1])), klass("B")], [ODD.on(None)]
    assert "even weeks" not in why(classes, lessons)
    assert "even weeks" in why(classes, lessons, turns=True)


def test_both_holders_of_a_shared_room_are_named():
    text = why([klass("A"), klass("B"), klass("C")], [ODD, EVEN])
    assert text.endswith("could use is taken: R by A (odd weeks) and R by B (even weeks).")


def test_an_exemption_is_named_when_it_is_what_keeps_a_class_out():
    text = why([klass("A"), klass("B", every_week=True)], [ODD])
    assert text.endswith("R is free in even weeks, but this class never takes turns.")


@pytest.mark.parametrize(
    ("holder", "is_named"),
    [
        (klass("A", tier=1), True),
        (klass("A", tier=3), False),
        (klass("A", at(pin="R"), tier=1), False),
    ],
)
def test_an_earlier_tier_is_named(holder, is_named):
    text = why([holder, klass("B", tier=2)], [ODD.on(None)])
    assert ("A is in an earlier tier" in text) == is_named


def test_the_outlooks_give_what_turns_gain_and_what_tiers_cost():
    classes = klass("long", at(8, 12), tier=1), klass("early"), klass("late", at(10, 12))
    problem = read_instance(instance(*classes))
    assert what_turns_give(problem)[:3] == (3, 3, True)
    assert what_tiers_cost(problem, solve(problem)) == (1, True)
    assert what_tiers_cost(problem, solve(problem, objective="turns")) == (0, True)
    assert what_tiers_cost(problem, solve(problem, time_limit=0), time_limit=0) == (0, False)


@pytest.mark.parametrize("nearby", [2, fixes.NEARBY])
@pytest.mark.parametrize(("objective", "tiered"), [("turns", False), ("lessons", True)])
def test_no_fix_gains_less_than_it_says(objective, tiered, nearby, monkeypatch):
    monkeypatch.setattr(fixes, "NEARBY", nearby)
    monkeypatch.setattr(fixes, "WHOLE", nearby)
    monkeypatch.setattr(fixes, "TRIED_OF_A_KIND", 2)
    random = Random(objective)
    checked = 0
    while checked < 12:
        data = with_exemptions(crowded(random), random)
        problem = read_instance(with_tiers(data, random) if tiered else data)
        before = solve(problem, objective=objective, polish=False)
        for fix in fixes.find_fixes(problem, before, objective=objective).fixes:
            after = solve(changed(problem, fix.changes), objective=objective, polish=False)
            gain = before.unplaced - after.unplaced
            assert gain == fix.gain if fix.exact else gain >= fix.gain, write_instance(problem)
            checked += 1
