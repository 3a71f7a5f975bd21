"""The guards between a search's figures and a claim of proof."""

import highspy
import numpy as np
import pytest
from hypothesis import given

from solver import read_instance, solve
from solver.exact import compact
from solver.model.solution import OBJECTIVES
from tests.solver.instances import at, instance, klass, seeded, tiny_instances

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
