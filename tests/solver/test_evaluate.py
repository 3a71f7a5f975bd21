"""The evaluator says who clashes with whom, and why a room will not do."""

from random import Random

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


def test_clashes_counted_by_time_are_those_counted_pair_by_pair():
    random = Random(3)
    for _ in range(40):
        spans = [sorted(random.sample(range(10, 18), 2)) for _ in range(4)]
        meetings = [
            {"day": "Mon", "start": f"{start}:00", "end": f"{end}:00", **weeks}
            for start, end in random.choices(spans, k=9)
            for weeks in [random.choice([{}, {"weeks": [1]}, {"weeks": [2]}])]
        ]
        classes = [{"id": f"C{n}", "students": 1, "meetings": [m]} for n, m in enumerate(meetings)]
        rooms = [{"id": name, "capacity": 1} for name in "RS"]
        problem = read_instance({"format": 1, "days": ["Mon"], "rooms": rooms, "classes": classes})
        lessons = [Lesson(klass.id, 0, random.choice("RS")) for klass in problem.classes]
        occupancy = Occupancy(problem, lessons)
        rivals = {lesson: found for lesson in lessons if (found := occupancy.rivals(lesson))}
        assert {lesson: list(found) for lesson, found in occupancy.contested.items()} == rivals
        assert occupancy.conflicts == sum(clash.conflicts for clash in occupancy.clashes)
