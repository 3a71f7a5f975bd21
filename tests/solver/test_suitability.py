"""A rule is written once, and every method, reason and page follows it."""

import pytest
from hypothesis import given

from solver import read_instance, solve, suggest
from solver.explain import reasons
from solver.explain.fixes import find_fixes
from solver.model import rules
from solver.model.fingerprint import fingerprint
from solver.model.solution import METHODS, PAPER_OBJECTIVES
from tests.solver.instances import at, instance, klass, room, seeded, tiny_instances
from timetabling.services.catalog.class_search import Supply


class OwnBuilding(rules.Rule):
    """On two fields that are otherwise no part of the fingerprint."""

    kind = "building"
    class_field = "name"
    room_field = "building"

    def allows(self, asked, offered):
        return asked == offered

    def objection(self, asked, offered):
        return f"is not in {asked}"


@pytest.fixture
def new_rule():
    rules.RULES.append(OwnBuilding())
    yield
    rules.RULES.pop()


def campus(building="North"):
    """Without the rule all three fit."""
    classes = klass("A", name="North"), klass("B", name="North"), klass("C", at(10, 12), name="Sea")
    rooms = [room("S", 20, building="South"), room("N", 30, building=building)]
    return read_instance(instance(*classes, rooms=rooms))


@pytest.mark.parametrize("objective", PAPER_OBJECTIVES)
@pytest.mark.parametrize("method", METHODS)
def test_every_method_obeys_a_new_rule(new_rule, method, objective):
    solution = solve(campus(), method=method, objective=objective)
    assert (solution.placed, solution.conflicts) == (1, 2)
    assert {lesson.room for lesson in solution.assignments + solution.overflow} == {"N"}


def test_reasons_fixes_and_suggestions_follow_it(new_rule):
    problem = campus()
    solution = solve(problem)
    (reason,) = reasons(problem, solution.assignments, only=["C"])
    assert reason.text == "No room suits it. The one that comes nearest, S, is not in Sea."
    why = Supply(problem).why(problem.class_by_id["C"])
    assert why == "No room can take it. The nearest, S, is not in Sea."
    assert suggest.chains(problem, solution.assignments, (), "C") == []
    assert {change.kind for fix in find_fixes(problem).fixes for change in fix.changes} == {"time"}


def test_what_it_reads_is_in_the_fingerprint(request):
    def prints():
        keys = {"S": 1, "N": 2}, {"A": 1, "B": 2, "C": 3}
        return {fingerprint(campus(building), *keys) for building in ("North", "East")}

    assert len(prints()) == 1
    request.getfixturevalue("new_rule")
    assert len(prints()) == 2


@seeded(100)
@given(tiny_instances)
def test_all_rooms_at_once_is_each_room_in_turn(data):
    problem = read_instance(data)
    table = problem.suitability
    for each in problem.classes:
        nearly = [r for r in table.rooms if len(rules.objections(problem, each, r)) <= 1]
        assert table.listed(table.nearly_suiting(each)) == nearly
        for meeting, found in zip(each.meetings, table.usable(each), strict=True):
            usable = [r for r in table.rooms if not rules.objections(problem, each, r, meeting)]
            assert table.listed(found) == usable


def test_the_table_and_the_reasons_name_the_same_nearest_room():
    rooms = [room("Tiny", 10, features=["gpu", "mac"]), room("Large", 40, features=["gpu"])]
    problem = read_instance(instance(klass("A", needs=["gpu", "mac"]), rooms=rooms))
    assert "nearest, Large, lacks mac" in reasons(problem, [])[0].text
    assert "nearest, Large, lacks mac" in Supply(problem).why(problem.classes[0])
