"""Relocation, held to a search of every possibility."""

from itertools import combinations, product
from random import Random

import pytest

from solver.model.problem import Class, Meeting, Problem, Room
from solver.model.solution import Lesson, Sitting
from solver.model.times import Period
from solver.relocate import relocate

SHUT = Room(id="Shut", capacity=40, closed=(Period(0, 0, 1440), Period(1, 0, 1440)))


def klass(name, students, *meetings):
    return Class(id=name, students=students, meetings=meetings, lessons=1)


def week(rooms, *classes):
    rooms = [Room(id=name, capacity=seats) for name, seats in rooms.items()]
    return Problem(days=(0, 1), rooms=(SHUT, *rooms), classes=classes)


def moved(problem, *stranded):
    found = relocate(problem, [Sitting(name, 0) for name in stranded], 60)
    return sorted(map(tuple, found.values()))


def test_another_room_comes_before_another_day():
    both = klass("A", 20, Meeting(0, 480, 600), Meeting(1, 480, 600))
    other = klass("B", 20, Meeting(0, 480, 600, was="Small"))
    assert moved(week({"Small": 20, "Big": 40}, both, other), "A") == [("A", 0, "Big")]
    assert moved(week({"Small": 20}, both, other), "A") == [("A", 1, "Small")]


def test_another_lesson_makes_way_unless_it_is_pinned():
    rooms = {"Small": 20, "Big": 40}
    large = klass("A", 40, Meeting(0, 480, 600))
    free = klass("B", 20, Meeting(0, 480, 600, was="Big"))
    pinned = klass("B", 20, Meeting(0, 480, 600, was="Big", pin="Big"))
    assert moved(week(rooms, large, free), "A") == [("A", 0, "Big"), ("B", 0, "Small")]
    assert moved(week(rooms, large, pinned), "A") == []


def test_a_long_lesson_is_not_traded_for_two_short_ones():
    early = klass("A", 20, Meeting(0, 480, 600))
    late = klass("B", 20, Meeting(0, 600, 720))
    long = klass("C", 20, Meeting(0, 480, 720, was="Lab"))
    assert moved(week({"Lab": 20}, early, late, long), "A", "B") == []


def is_sound(problem, lessons):
    rooms, classes = problem.room_by_id, problem.class_by_id
    return all(
        classes[x.klass].students <= rooms[x.room].capacity and x.room != "Shut" for x in lessons
    ) and not any(
        a.room == b.room and problem.meeting_of(a).overlaps(problem.meeting_of(b))
        for a, b in combinations(lessons, 2)
    )


def random_week(seed):
    random = Random(seed)
    rooms = {"Small": 20, "Middle": 30, "Big": 40}

    def when(day, was=None):
        start = random.choice((480, 540))
        return Meeting(day, start, start + random.choice((60, 120)), was=was)

    classes = []
    for name, room in zip("STUVW", [None, None, *rooms], strict=True):
        students = random.choice([n for n in rooms.values() if n <= rooms.get(room, 40)])
        spare = [when(1)] if random.random() < 0.3 else []
        classes.append(klass(name, students, when(0, room), *spare))
    return week(rooms, *classes)


@pytest.mark.parametrize("seed", range(25))
def test_it_seats_the_most_and_disturbs_the_fewest(seed):
    problem = random_week(seed)
    held = {Lesson(k.id, 0, k.meetings[0].was) for k in problem.classes if k.meetings[0].was}

    def places(k):
        found = [Lesson(k.id, i, r.id) for i in range(len(k.meetings)) for r in problem.rooms[1:]]
        return found if k.meetings[0].was else [*found, None]

    def score(lessons):
        return -len(lessons), len(held.difference(lessons))

    every = ([x for x in choice if x] for choice in product(*map(places, problem.classes)))
    best = min(score(lessons) for lessons in every if is_sound(problem, lessons))

    found = relocate(problem, [Sitting("S", 0), Sitting("T", 0)], 60)
    lessons = [*found.values(), *(x for x in held if x.sitting not in found)]
    assert is_sound(problem, lessons)
    assert score(lessons) == best
