"""The guards between a search's figures and a claim of proof."""

import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import read_instance, solve
from solver.bounds.combinatorial import least_loss
from solver.exact import compact
from solver.model.solution import METHODS, OBJECTIVES
from solver.runtime.budget import Budget
from tests.solver.instances import EXACT, at, instance, klass, seeded, tiny_instance, tiny_instances
from tests.solver.oracle import Oracle
from tests.solver.test_kernels import relaxed, true_loss

both_objectives = pytest.mark.parametrize("objective", OBJECTIVES)


def starts_given_to_highs(data, **options):
    """Each start, as the model and the values by column."""
    starts = []
    set_solution = highspy.Highs.setSolution

    def spy(highs, count, columns, values):
        starts.append((highs.getLp(), dict(zip(columns, values, strict=True))))
        return set_solution(highs, count, columns, values)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(highspy.Highs, "setSolution", spy)
        solve(read_instance(data), **options)
    return starts


def assert_whole_and_feasible(model, start):
    """Otherwise HiGHS searches a restricted problem first, and reports that problem's bounds."""
    assert list(start) == list(range(model.num_col_))
    values = np.array(list(start.values()), float)
    assert np.all(values <= model.col_upper_)
    matrix = model.a_matrix_
    major = np.repeat(np.arange(len(matrix.start_) - 1), np.diff(matrix.start_))
    minor = np.array(matrix.index_, int)
    by_row = matrix.format_ == highspy.MatrixFormat.kRowwise
    rows, columns = (major, minor) if by_row else (minor, major)
    sums = np.bincount(rows, values[columns] * matrix.value_, model.num_row_)
    assert np.all((model.row_lower_ <= sums) & (sums <= model.row_upper_))


@both_objectives
@pytest.mark.parametrize("method", ["mip", "mip-paper"])
@seeded(40)
@given(tiny_instances)
def test_highs_gets_a_whole_start_or_none(objective, method, data):
    for start in starts_given_to_highs(data, objective=objective, method=method):
        assert_whole_and_feasible(*start)


def test_the_start_pays_for_a_very_crowded_cell_and_for_other_weeks():
    weekly = [klass(f"W{week}", at(weeks=[week])) for week in (1, 2)]
    crowd = [klass(f"C{number}") for number in range(compact.FIRST_DEPTH + 3)]
    data = instance(*crowd, *weekly)
    starts = starts_given_to_highs(data, objective="conflicts", method="mip", polish=False)
    assert len(starts) == 2
    for start in starts:
        assert_whole_and_feasible(*start)


def heavily_pinned(random):
    """A tiny instance in which at least two pins clash, and others may stand beside them."""
    data = tiny_instance(random)
    del data["classes"][4:]
    target = data["rooms"][0]
    target["closed"] = []
    for number in range(random.randint(2, 3)):
        start = random.randint(8, 9) if number < 2 else random.randint(8, 12)
        pinned = at(start, max(start + 1, random.randint(10, 12)), pin=target["id"])
        spare = [at(day="Tue")] * random.randint(0, 1)
        students = random.choice([10, 99])
        data["classes"].append(klass(f"P{number}", pinned, *spare, students=students))
    return data


pinned_instances = st.randoms(use_true_random=True).map(heavily_pinned)


@both_objectives
@seeded(60)
@given(pinned_instances)
def test_every_bound_holds_with_clashing_pins(objective, data):
    oracle = Oracle(data)
    assert oracle.pins > oracle.firm
    problem = read_instance(data)
    _encoding, relaxation, demands = relaxed(data, objective)
    loss = true_loss(data, demands, objective)
    relaxation.advance(300)
    assert relaxation.floor <= loss
    assert least_loss(demands, objective, Budget(60)) <= loss
    optimum = oracle.optimum(objective)
    for method in METHODS:
        reports = []
        final = solve(problem, objective=objective, method=method, on_progress=reports.append)
        for solution in reports:
            oracle.check(solution)
            least, most = solution.value, solution.bound
            assert least <= optimum <= most if objective == "lessons" else most <= optimum <= least
            assert solution.optimal == (solution.bound == solution.value)
        assert final.optimal or method not in EXACT


@pytest.mark.parametrize("method", METHODS)
def test_a_pin_that_clashes_no_longer_keeps_others_out(method):
    def bound_and_placed(**pin):
        classes = klass("A", at(8, 12, pin="R")), klass("B", at(**pin)), klass("C", at(10, 12))
        solution = solve(read_instance(instance(*classes)), method=method)
        return solution.bound, solution.placed

    assert bound_and_placed() == (1, 1)
    assert bound_and_placed(pin="R") == (2, 2)
