"""The guards between a search's figures and a claim of proof."""

from dataclasses import replace
from unittest.mock import Mock

import highspy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solver import read_instance, solve
from solver.bounds.combinatorial import least_loss
from solver.bounds.matching import Matching
from solver.bounds.regular import regular_subset
from solver.exact import compact
from solver.exact.cells import positions_of
from solver.exact.driver import Task
from solver.exact.highs import Search
from solver.explain import baseline
from solver.explain.changes import AddSeats, Move
from solver.explain.trials import Trials
from solver.model.solution import METHODS, PAPER_OBJECTIVES
from solver.model.times import Period
from solver.runtime.budget import Budget
from solver.search.chaining import Chains
from solver.search.component import ComponentSearch
from solver.state.demands import demands_of
from tests.solver.instances import (
    EXACT,
    at,
    instance,
    klass,
    room,
    seeded,
    tiny_instance,
    tiny_instances,
)
from tests.solver.oracle import Oracle
from tests.solver.test_kernels import relaxed, started, true_loss

both_objectives = pytest.mark.parametrize("objective", PAPER_OBJECTIVES)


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


@pytest.mark.parametrize(
    ("objective", "bound", "optimal"),
    [("lessons", 5, True), ("lessons", 6, False), ("conflicts", 3, True), ("conflicts", 2, False)],
)
def test_optimal_means_that_the_objectives_figure_equals_the_bound(objective, bound, optimal):
    solution = solve(read_instance(instance()), objective=objective)
    assert replace(solution, placed=5, conflicts=3, bound=bound).optimal == optimal


def test_a_weaker_floor_never_replaces_a_stronger_one():
    run, _chains = started(instance(klass("A"), klass("B"), klass("C")), "lessons")
    for floor in 2, 1:
        run.prove(run.parts[0], floor)
    assert run.solution().bound == 1


def test_the_cheapest_clash_may_be_shorter_than_any_lesson():
    classes = klass("A", at(8, 11)), klass("B", at(10, 13))
    assert least_loss(demands_of(read_instance(instance(*classes))), "conflicts", Budget(60)) == 1


def floors_from(dual_bounds, status=highspy.HighsModelStatus.kSolutionLimit, value=9.0):
    """The floors that are claimed when HiGHS reports those bounds, and then ends that way."""
    findings = []
    highs = Mock()
    highs.getModelStatus.return_value = status
    highs.getInfo().objective_function_value = value
    highs.getSolution().col_value = [1.0]

    def run():
        (on_poll,) = highs.cbMipInterrupt.subscribe.call_args.args
        for bound in dual_bounds:
            on_poll(Mock(data_out=Mock(mip_dual_bound=bound, mip_primal_bound=value)))

    highs.run = run
    demands = demands_of(read_instance(instance(klass("A"))))
    task = Task(demands, "conflicts", seed=0, start={}, node_limit=None)
    Search(task, positions_of(demands, "conflicts"), findings.append, lambda: False).run(highs, [0])
    options = dict(call.args for call in highs.setOptionValue.call_args_list)
    # Only then does "optimal" from HiGHS mean that no whole number lies lower.
    assert options["mip_rel_gap"] == 0
    assert options["mip_abs_gap"] < 1
    return [finding.floor for finding in findings]


def test_a_bound_from_highs_is_rounded_up_but_not_for_a_rounding_error():
    assert floors_from([-np.inf, 2.00001, 1.0, 2.2, np.inf]) == [2, 3]


@pytest.mark.parametrize("value", [8.99999, 9.0, 9.00001])
def test_highs_proves_its_own_figure_only_when_it_ends_at_the_optimum(value):
    assert floors_from([], highspy.HighsModelStatus.kOptimal, value) == [9]
    assert floors_from([], highspy.HighsModelStatus.kSolutionLimit, value) == []


def test_the_relaxations_with_other_costs_prove_nothing(monkeypatch):
    """One overcharges weeks and one charges for moves. Both only guide a repair."""
    monkeypatch.setattr(Chains, "descend", lambda *arguments: None)
    # A floor is passed on only with a gain, so claim one.
    guess = ComponentSearch._guess
    monkeypatch.setattr(ComponentSearch, "_guess", lambda search: guess(search) or True)
    weeks = [[1, 2], [1, 2], [1], [2], [3], [3], [1, 3]]
    data = instance(*(klass(f"C{n}", at(weeks=each)) for n, each in enumerate(weeks)))
    solution = solve(read_instance(data), objective="conflicts", method="search")
    assert solution.bound <= solution.conflicts == Oracle(data).fewest_conflicts()

    either = klass("A", at(was="R"), at(day="Tue"), lessons=1)
    data = instance(either, klass("B", at(was="R")), klass("C", at(was="R")))
    solution = solve(read_instance(data), objective="conflicts", method="search")
    assert solution.bound == solution.conflicts == 2


@pytest.mark.parametrize(
    ("slack", "short_by", "exact"), [(0, 0, True), (1, 0, False), (0, 1, False)]
)
def test_a_gain_is_exact_only_between_two_proven_timetables(monkeypatch, slack, short_by, exact):
    problem = read_instance(instance(klass("A", students=31), klass("B", students=31)))
    judge = baseline.Judge("lessons", seed=0)
    parts = baseline.baseline(problem, judge, None, Budget(60))
    parts[0].ceiling += slack

    def unproven(*arguments, **options):
        solution = solve(*arguments, **options)
        return replace(solution, bound=solution.bound + short_by)

    monkeypatch.setattr(baseline, "solve", unproven)
    trial = Trials(problem, judge, parts).attempt([AddSeats("R", 30, 31)], ["A"], 9, Budget(60))
    assert (trial.gain, trial.exact) == (1 - slack, exact)


def test_fewer_conflicts_are_no_gain_if_a_lesson_loses_its_last_room():
    rooms = [room(closed=[at(day="Tue")])]
    problem = read_instance(instance(klass("A"), klass("B"), rooms=rooms))
    judge = baseline.Judge("conflicts", seed=0)
    trials = Trials(problem, judge, baseline.baseline(problem, judge, None, Budget(60)))
    monday, tuesday = (Period(day, 8 * 60, 10 * 60) for day in (0, 1))
    assert trials.attempt([Move("B", 0, monday, tuesday)], ["B"], 9, Budget(60)).gain == 0


def test_a_class_whose_own_meetings_overlap_is_not_regular():
    data = instance(klass("A", at(8, 10), at(9, 11)), klass("B", at(day="Tue")))
    assert [demand.klass for demand in regular_subset(demands_of(read_instance(data)))] == ["B"]


def test_one_question_to_the_flow_does_not_colour_the_next():
    def matching(*rooms):
        either = klass("A", at(), at(day="Tue"), lessons=1)
        demands = demands_of(read_instance(instance(either, rooms=list(rooms))))
        return Matching(demands, lambda candidate: candidate.when.day, Budget(60))

    flow = matching(room())
    questions = [[0], [1], [0, 1], [0, 1], [0]]
    assert [flow.can_spare(0, days) for days in questions] == [True, True, False, False, True]
    flow = matching(room("R", closed=[at(day="Tue")]), room("S", closed=[at(day="Tue")]))
    assert [flow.can_spare(number, [0]) for number in (0, 1, 0)] == [True] * 3


def test_the_rows_that_tighten_weeks_charge_a_pair_only_once():
    elsewhere = [klass(f"W{w}", at(weeks=[w]), at(day="Tue", weeks=[w]), lessons=1) for w in (1, 2)]
    data = instance(klass("A"), klass("B", at(weeks=[1])), *elsewhere)
    solution = solve(read_instance(data), objective="conflicts", method="mip", polish=False)
    assert solution.bound == solution.conflicts == 2
