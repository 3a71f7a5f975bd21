"""The evaluator says who clashes with whom, and why a room will not do."""

import pytest

from solver import Lesson, read_instance
from solver.model.occupancy import Clash, Occupancy
from solver.model.rules import objections
from tests.solver.instances import at, instance, klass, room


def test_a_clash_names_both_lessons_and_the_slots_they_share():
    problem = read_instance(
        instance(
            klass("long", at(8, 12)),
            klass("late", at(10, 13)),
            klass("after", at(13, 14)),
            klass("tuesday", at(8, 12, "Tue")),
            klass("next door", at(8, 12)),
            rooms=[room("R"), room("S")],
        )
    )
    lessons = [Lesson(c.id, 0, "S" if c.id == "next door" else "R") for c in problem.classes]
    assert Occupancy(problem, reversed(lessons)).clashes == [Clash(lessons[0], lessons[1], 2)]


@pytest.mark.parametrize(
    ("fields", "closed", "expected"),
    [
        ({"students": 33}, [at(10, 12)], []),
        ({"students": 34}, [], [("capacity", "takes 33 students, and the class has 34")]),
        ({"needs": ["sink", "gpu", "linux"]}, [], [("needs", "lacks gpu, sink")]),
        ({"rooms": []}, [], [("rooms", "is not on the class's list of rooms")]),
        ({}, [at(9, 12)], [("closed", "is closed at that time")]),
    ],
)
def test_objections(fields, closed, expected):
    rooms = [room(features=["linux"], closed=closed)]
    problem = read_instance(instance(klass("A", **fields), rooms=rooms, overfill_percent=10))
    (subject,) = problem.classes
    assert objections(problem, subject, problem.rooms[0], subject.meetings[0]) == expected
