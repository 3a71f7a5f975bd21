"""Which of the lessons that clash has the room."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import InputError, Lesson, read_instance, solve, write_instance
from solver.model.holders import holders_of, revised
from solver.model.occupancy import Occupancy, firm_pins
from solver.model.solution import METHODS, PAPER_OBJECTIVES
from tests.solver.instances import at, instance, klass, seeded, tiny_instances, wishful_instances
from tests.solver.oracle import Oracle


@pytest.mark.parametrize(
    ("pinned", "present", "expected"),
    [
        ("", "", "BC"),
        ("", "A", "A"),
        ("", "B", "BC"),
        ("A", "BC", "A"),
        ("AB", "A", "A"),
        ("AB", "B", "BC"),
        ("AB", "", "BC"),
        ("AB", "C", "BC"),
    ],
)
def test_a_firm_pin_comes_first_and_then_the_present_holder(pinned, present, expected):
    times = {"A": at(8, 12), "B": at(8, 10), "C": at(10, 12)}
    for name in pinned:
        times[name]["pin"] = "R"
    problem = read_instance(instance(*(klass(name, time) for name, time in times.items())))
    occupancy = Occupancy(problem, [Lesson(name, 0, "R") for name in times])
    found = holders_of(occupancy, {Lesson(name, 0, "R") for name in present})
    assert sorted(lesson.klass for lesson in found) == list(expected)


@seeded(150)
@given(tiny_instances, st.randoms(use_true_random=True))
def test_no_room_is_held_twice_or_left_idle_and_asking_again_changes_nothing(data, random):
    oracle = Oracle(data)
    problem = read_instance(data)
    lessons = [Lesson(*key, random.choice(rooms)) for key, rooms in oracle.rooms.items() if rooms]
    occupancy = Occupancy(problem, lessons)
    found = holders_of(occupancy, {lesson for lesson in lessons if random.random() < 0.4})
    assert set(firm_pins(problem)) == oracle.firm <= found
    assert not oracle.conflicts(found)
    assert all(oracle.against(lesson, found) for lesson in set(lessons) - found)
    assert holders_of(occupancy, found) == found


@pytest.mark.parametrize("objective", PAPER_OBJECTIVES)
@seeded(50)
@given(wishful_instances)
def test_a_solution_laid_out_as_a_draft_has_the_same_holders(objective, data):
    problem = read_instance(data)
    for method in METHODS:
        reports = []
        solve(problem, objective=objective, method=method, on_progress=reports.append)
        for solution in reports:
            occupancy = Occupancy(problem, solution.assignments + solution.overflow)
            assert holders_of(occupancy, solution.assignments) == set(solution.assignments)


def test_who_only_overflowed_is_written_and_read():
    problem = read_instance(instance(klass("A"), klass("B")))
    problem = revised(problem, [Lesson("B", 0, "R")], [Lesson("A", 0, "R")])
    data = write_instance(problem)
    meetings = [each["meetings"][0] for each in data["classes"]]
    assert meetings == [at(was="R", was_overflow=True), at(was="R")]
    assert read_instance(data) == problem
    meetings[0]["was_overflow"] = "yes"
    with pytest.raises(InputError, match=r"was_overflow.*true or false"):
        read_instance(data)
