"""A criterion is written once: that is enough to count, label and polish it."""

from dataclasses import fields

import pytest

from solver import Lesson, read_instance, solve
from solver.model import criteria, problem
from tests.solver.instances import at, instance, klass, room


class FarFromTheGate(criteria.LessonCost):
    name = "walk"
    reads = ("building",)

    def label(self):
        return "Steps from the gate"

    def wanted(self, problem, klass, meeting):
        return None

    def cost(self, wanted, room):
        return len(room.building)


@pytest.fixture
def new_criterion():
    criteria.TABLED.append(FarFromTheGate())
    yield
    criteria.TABLED.pop()


@pytest.mark.parametrize("limit", [None, 10_000], ids=["as Python", "compiled"])
def test_a_new_cost_is_polished_after_preferences_and_before_empty_seats(new_criterion, limit):
    rooms = [room("Snug", 20, building="xxx"), room("Mid", 30, building="xx"), room("Near", 90)]
    classes = klass("A"), klass("B"), klass("C", at(10, 12), preferred_rooms=["Snug"])
    solution = solve(read_instance(instance(*classes, rooms=rooms)), iteration_limit=limit)
    assert sorted(lesson.room for lesson in solution.assignments[:2]) == ["Mid", "Near"]
    assert list(solution.criteria.items())[-2:] == [("walk", 5), ("empty_seats", 80)]
    assert solution.criteria["unmet_preferences"] == 0
    assert criteria.labels()["walk"] == "Steps from the gate"


@pytest.mark.parametrize("criterion", criteria.in_order(), ids=lambda each: each.name)
def test_a_criterion_names_the_fields_that_it_reads(criterion, monkeypatch):
    wishes = {"priority": 1, "preferred_rooms": ["R"], "preferred_days": ["Tue"]}
    wishes |= {"cohorts": ["Law 1"], "preferred_buildings": ["North"]}
    rooms = [room("R", building="North", cost=1), room("S", building="South")]
    lessons = klass("A", at(was="R"), at(10, 12), **wishes)
    term = read_instance(instance(lessons, rooms=rooms, spare_percent=10))
    seen = set()

    def noting(thing, name):
        seen.add(name)
        return object.__getattribute__(thing, name)

    kinds = problem.Class, problem.Meeting, problem.Room, problem.Problem
    for kind in kinds:
        monkeypatch.setattr(kind, "__getattribute__", noting, raising=False)
    criterion.count(term, [Lesson("A", 0, "R")], [Lesson("A", 1, "R")])
    monkeypatch.undo()
    named = {field.name for kind in kinds for field in fields(kind)}
    assert seen & named - {"id", "classes", "meetings", "rooms"} == set(criterion.reads)
