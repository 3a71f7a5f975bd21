"""Every method and every bound against enumeration, on tiny instances with all the rules."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import Lesson, read_instance, solve, write_instance
from solver.bounds.combinatorial import least_loss, paper_bound, peak_bound
from solver.bounds.regular import regular_subset
from solver.heuristics.greedy import const1
from solver.model.occupancy import Occupancy
from solver.model.solution import METHODS, PAPER_OBJECTIVES
from solver.runtime.budget import Budget
from solver.state.decompose import components
from solver.state.demands import candidates_of, demands_of, lessons_of
from tests.solver.instances import EXACT, seeded, tiny_instances
from tests.solver.oracle import Oracle


@pytest.mark.parametrize("objective", PAPER_OBJECTIVES)
@seeded(120)
@given(tiny_instances)
def test_every_report_of_every_method_is_valid_and_brackets_the_optimum(objective, data):
    oracle, problem = Oracle(data), read_instance(data)
    optimum = oracle.optimum(objective)
    for method in METHODS:
        reports = []
        final = solve(problem, objective=objective, method=method, on_progress=reports.append)
        for solution in [*reports, final]:
            oracle.check(solution)
            if objective == "lessons":
                assert solution.placed <= optimum <= solution.bound, method
            else:
                assert solution.bound <= optimum <= solution.conflicts, method
        assert final.optimal or method not in EXACT


@seeded(400)
@given(tiny_instances)
def test_no_bound_exceeds_the_true_loss(data):
    oracle, demands = Oracle(data), demands_of(read_instance(data))
    left_over = lessons_of(demands) - oracle.most_placed()
    assert paper_bound(demands, Budget(60)) <= left_over
    assert peak_bound(demands, Budget(60)) <= left_over
    assert least_loss(demands, "conflicts", Budget(60)) <= oracle.fewest_conflicts()


@seeded(150)
@given(tiny_instances, st.integers(0, 30))
def test_a_bound_cut_short_at_any_point_is_still_true(data, polls):
    demands, answers = demands_of(read_instance(data)), iter([False] * polls)
    bound = least_loss(demands, "lessons", Budget(60, lambda: next(answers, True)))
    assert bound <= lessons_of(demands) - Oracle(data).most_placed()


@seeded(100)
@given(tiny_instances)
def test_const3_and_the_bound_are_exact_on_regular_classes(data):
    for klass in data["classes"]:
        for meeting in klass["meetings"]:
            meeting.pop("pin", None)
    names = {demand.klass for demand in regular_subset(demands_of(read_instance(data)))}
    data["classes"] = [klass for klass in data["classes"] if klass["id"] in names]
    solution = solve(read_instance(data), method="const3")
    assert solution.placed == solution.bound == Oracle(data).most_placed()


@seeded(100)
@given(tiny_instances)
def test_components_never_compete(data):
    demands = demands_of(read_instance(data))
    parts = components(demands)
    assert sorted(map(id, demands)) == sorted(id(demand) for part in parts for demand in part)
    for first, second in combinations(map(candidates_of, parts), 2):
        assert not any(
            a.rooms & b.rooms and a.when.conflicts(b.when) for a in first for b in second
        )


@seeded(100)
@given(tiny_instances, st.randoms(use_true_random=True))
def test_a_timetable_keeps_count_through_changes_and_undoes_them(data, random):
    demands = demands_of(read_instance(data))
    timetable = const1(demands)
    before = timetable.copy()
    for _ in range(10 if demands else 0):
        lesson = random.choice([*timetable.placed, *timetable.overflow])
        timetable.take(lesson)
        timetable.add(*random.choice(list(timetable.positions(lesson.demand))))
        pairs = combinations((timetable.placed | timetable.overflow).items(), 2)
        assert timetable.conflicts == sum(
            a.when.conflicts(b.when) for (a, here), (b, there) in pairs if here == there
        )
    timetable.undo()
    assert (timetable.placed, timetable.overflow) == (before.placed, before.overflow)
    assert timetable.conflicts == before.conflicts
    for candidate in candidates_of(demands):
        assert timetable.free_rooms(candidate) == before.free_rooms(candidate)


@seeded(100)
@given(tiny_instances, st.randoms(use_true_random=True))
def test_the_evaluator_counts_conflicts_as_the_rules_do(data, random):
    oracle = Oracle(data)
    lessons = [Lesson(*key, random.choice(data["rooms"])["id"]) for key in oracle.meetings]
    assert Occupancy(read_instance(data), lessons).conflicts == oracle.conflicts(lessons)


@seeded(50)
@given(tiny_instances)
def test_an_instance_survives_writing_and_reading(data):
    problem = read_instance(data)
    assert read_instance(write_instance(problem)) == problem
