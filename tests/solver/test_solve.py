"""The call itself: its arguments, progress, time limit and Stop."""

import os
import subprocess
import sys
import threading
import time
from functools import partial
from itertools import pairwise

import pytest

from benchmarks.generator import generate
from benchmarks.shapes import SHAPES, Shape, term
from solver import InputError, methods, read_instance, solve
from solver.model.solution import METHODS, PAPER_OBJECTIVES
from solver.native import store
from solver.runtime import jobs
from solver.runtime.budget import Budget
from tests.solver import sample_jobs
from tests.solver.instances import EXACT, instance, klass, room
from tests.solver.oracle import Oracle

DATA = generate(201, regular=0.26)
PROBLEM = read_instance(DATA)
ORACLE = Oracle(DATA)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("objective", "joy"),
        ("objective", ["lessons"]),
        ("method", "guess"),
        *(("iteration_limit", value) for value in (-1, 2**31, 0.5, "1", True)),
        *(("time_limit", v) for v in (-1, float("nan"), float("inf"), 10**400, "5", None, True)),
        *(("seed", value) for value in (-1, 2**31, 0.5, "1", True)),
        ("on_progress", 3),
        ("stop", True),
    ],
    ids=lambda value: repr(value)[:12],
)
def test_a_bad_argument_is_named(option, value):
    with pytest.raises(InputError) as error:
        solve(PROBLEM, **{option: value})
    assert error.value.place == option


def test_json_data_is_not_a_problem():
    with pytest.raises(InputError, match="read_instance"):
        solve(DATA)


@pytest.mark.parametrize("objective", PAPER_OBJECTIVES)
def test_progress_only_improves_and_ends_at_the_result(objective):
    reports = []

    def note(solution):
        assert threading.current_thread() is threading.main_thread()
        reports.append(solution)

    final = solve(PROBLEM, objective=objective, on_progress=note)
    gaps = [abs(report.value - report.bound) for report in reports]
    assert gaps[0] > 0
    assert gaps == sorted(gaps, reverse=True)
    figures = [(r.placed, r.conflicts, r.bound, r.assignments, r.overflow) for r in reports]
    assert all(before != after for before, after in pairwise(figures))
    assert (reports[-1].assignments, reports[-1].bound) == (final.assignments, final.bound)
    assert final.optimal


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"stop": lambda: True}], ids=["time", "stop"])
def test_with_no_time_at_all_there_is_still_a_timetable(method, limit):
    solution = solve(PROBLEM, method=method, **limit)
    ORACLE.check(solution)
    assert solution.placed < solution.bound == PROBLEM.demand


@pytest.mark.parametrize("method", EXACT)
def test_stop_keeps_the_best_so_far(method):
    reports = []
    solution = solve(
        PROBLEM,
        method=method,
        objective="conflicts",
        on_progress=reports.append,
        stop=lambda: len(reports) >= 2,
    )
    assert len(reports) == 2
    assert (solution.assignments, solution.bound) == (reports[1].assignments, reports[1].bound)
    assert not solution.optimal


def test_stop_reaches_the_threads_of_a_large_term():
    problem, reports = read_instance(term(Shape(1500, 84, room_lists=True), 1)), []
    threads = threading.active_count()

    def stop():
        assert threading.current_thread() is threading.main_thread()
        return threading.active_count() > threads

    solution = solve(problem, on_progress=reports.append, stop=stop)
    assert not solution.optimal
    assert (solution.assignments, solution.bound) == (reports[-1].assignments, reports[-1].bound)
    assert threading.active_count() == threads


@pytest.mark.parametrize("method", ["auto", "search", "mip"])
def test_an_iteration_limit_ends_a_solve_early(method):
    problem = read_instance(term(SHAPES["faculty"], 1))
    limited = solve(problem, method=method, iteration_limit=0)
    assert limited.placed == solve(problem, method="const1").placed < limited.bound


def test_a_solve_that_runs_out_of_time_is_still_polished(monkeypatch):
    def use_it_all(run):
        run.budget._start -= run.budget.remaining
        assert run.budget.spent()

    monkeypatch.setattr(methods, "prove_the_rest", use_it_all)
    wish = instance(klass("A", preferred_rooms=["S"]), rooms=[room("R"), room("S", 40)])
    assert solve(read_instance(wish)).criteria["unmet_preferences"] == 0


def test_an_error_in_the_callback_reaches_the_caller():
    def fail(solution):
        if solution.optimal:
            raise KeyError("from the callback")

    with pytest.raises(KeyError, match="from the callback"):
        solve(PROBLEM, method="mip", on_progress=fail)


@pytest.mark.parametrize("method", ["const3", "mip", "mip-paper"])
def test_a_child_process_gives_the_same_figure_as_a_thread(method, monkeypatch):
    problem = read_instance(generate(3, classes=20, rooms=1))
    in_thread = solve(problem, method=method)
    monkeypatch.setattr(jobs, "LARGE", 0)
    in_child = solve(problem, method=method)
    assert in_thread.unplaced > 0
    assert (in_child.placed, in_child.bound) == (in_thread.placed, in_thread.bound)


def test_a_large_job_that_ignores_stop_is_killed():
    pids = []
    jobs.run_job(sample_jobs.hang, jobs.LARGE + 1, Budget(600, lambda: bool(pids)), pids.append)
    with pytest.raises(ProcessLookupError):
        os.kill(pids[0], 0)


def test_a_small_job_is_told_to_stop():
    seen, stopped = [], threading.Event()
    job = partial(sample_jobs.wait_for_cancel, stopped)
    jobs.run_job(job, 1, Budget(600, lambda: bool(seen)), seen.append)
    assert stopped.wait(60)


@pytest.mark.parametrize("size", [1, jobs.LARGE + 1])
def test_the_error_of_a_job_is_raised(size):
    with pytest.raises(ZeroDivisionError):
        jobs.run_job(sample_jobs.fail, size, Budget(600), print)


def test_a_child_that_dies_is_an_error_and_not_a_wait():
    with pytest.raises(RuntimeError, match="ended early"):
        jobs.run_job(sample_jobs.die, jobs.LARGE + 1, Budget(600), print)


def python(code, **environment):
    command, env = [sys.executable, "-c", code], os.environ | environment
    root = sample_jobs.ROOT
    return subprocess.run(command, cwd=root, env=env, capture_output=True, check=True, timeout=120)


def test_a_child_does_not_outlive_its_parent():
    # The child holds the same stderr, so this returns only when the child has gone too.
    result = python(
        "import os; from solver.runtime import jobs, budget\n"
        "from tests.solver import sample_jobs\n"
        "def leave(pid): print(pid, flush=True); os._exit(0)\n"
        "jobs.run_job(sample_jobs.hang, jobs.LARGE + 1, budget.Budget(600), leave)"
    )
    assert int(result.stdout) > 0


def test_a_seed_gives_the_same_timetable_in_every_process():
    code = (
        "import solver; from benchmarks.generator import generate\n"
        "problem = solver.read_instance(generate(201, regular=0.26))\n"
        "print(solver.solve(problem, method='const3-ls', seed=7).assignments)"
    )
    first, second = (python(code, PYTHONHASHSEED=seed).stdout for seed in "12")
    assert b"Lesson(" in first
    assert first == second


def test_libraries_load_only_when_needed_and_django_never():
    result = python(
        "import sys, solver, solver.options; from benchmarks.generator import generate\n"
        "watched = {'django', 'highspy', 'llvmlite', 'networkx', 'numba', 'numpy', 'pulp'}\n"
        "print(sorted(watched & set(sys.modules)))\n"
        f"for method in {METHODS}:\n"
        "    solver.solve(solver.read_instance(generate(1, classes=9, rooms=1)), method=method)\n"
        "print(sorted(watched - set(sys.modules)))"
    )
    unused = ["django", "llvmlite", "numba"] if store.library() else ["django", "numba"]
    assert result.stdout.decode().splitlines() == ["[]", str(unused)]


def test_a_report_that_was_held_back_comes_while_the_search_is_stuck(monkeypatch):
    bounds, seen_while_stuck = [], []

    class Stuck:
        def __init__(self, run, part, budget):
            self.part, self.budget = part, budget

        def findings(self, with_relaxation):
            yield self.part.best, self.part.floor + 1
            while len(bounds) < 2 and not self.budget.spent():
                pass
            seen_while_stuck.append(len(bounds))

    def slowly(solution):
        bounds.append(solution.bound)
        time.sleep(0.02)

    monkeypatch.setattr("solver.search.main.ComponentSearch", Stuck)
    monkeypatch.setattr("solver.search.main._bound_by_flow", lambda run: None)
    problem = read_instance(generate(1, classes=120, rooms=3, regular=0.2))
    solve(problem, method="search", polish=False, time_limit=20, on_progress=slowly)
    assert (seen_while_stuck[0], bounds[1]) == (2, bounds[0] - 1)
