"""Solving before the inner loops are compiled, and where they cannot be kept."""

import os
import shutil
import subprocess
import sys

import pytest

from solver import warm
from solver.native import store
from tests.solver.sample_jobs import ROOT

PRELUDE = """
import sys
from benchmarks.shapes import SHAPES, Shape, term
from solver import native, read_instance, solve
from solver.runtime.budget import Budget
department = read_instance(term(SHAPES["department"], 1))
"""


def python(code, **environment):
    command = [sys.executable, "-c", PRELUDE + code]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen(command, cwd=ROOT, env=os.environ | environment, **pipes)


@pytest.fixture
def cold(tmp_path, monkeypatch):
    """The machine code, which the cache in use no longer has."""
    code = store.read()
    monkeypatch.setenv("ENSALA_CACHE", str(tmp_path))
    return code


def test_nothing_has_to_wait_for_the_compiler(cold):
    code = """
solution = solve(department, objective="conflicts")
large = read_instance(term(Shape(900, 48), 1))
print(solution.optimal, solve(large, time_limit=0.2).placed > 0, end=" ")
print(solve(large, stop=lambda: True).placed > 0, native.ready(), flush=True)
print(native.ready(Budget(600)), solve(large, polish=False).optimal, "numba" in sys.modules)
"""
    # While this process has the turn, the child's compiler cannot start.
    with store.turn():
        child = python(code)
        first = child.stdout.readline()
        store.write(cold)
    assert first.split() == ["True", "True", "True", "False"]
    assert child.communicate()[0].split() == ["True", "True", "False"]


@pytest.mark.slow
def test_a_limited_solve_is_the_same_in_every_process_even_with_no_cache():
    code = """
for problem in read_instance(term(Shape(900, 48, room_lists=True), 1)), department:
    for objective in "conflicts", "lessons":
        solution = solve(problem, objective=objective, seed=3, iteration_limit=500, time_limit=600)
        print(solution.assignments, solution.overflow, solution.bound)
"""
    children = python(code, PYTHONHASHSEED="1"), python(code, ENSALA_CACHE=os.devnull)
    first, second = (child.communicate()[0] for child in children)
    assert first.count("\n") == 4
    assert first == second


@pytest.mark.parametrize("fault", ["no linker", "damaged", "cannot be loaded"])
def test_without_the_shared_library_llvm_gives_the_same_solve(cold, fault, monkeypatch):
    code = """
print(solve(department, objective="conflicts", iteration_limit=500).assignments)
print(native.ready(), "llvmlite" in sys.modules)
"""
    if sys.platform != "linux" or not shutil.which("ld"):
        pytest.skip("there is no linker")
    store.write(cold)
    warm.machine_code()
    solution, state = python(code).communicate()[0].splitlines()
    assert state == "True False"

    library = store.library()
    if fault == "no linker":
        library.unlink()
        monkeypatch.setenv("PATH", "")
        assert (warm.machine_code(), store.library()) == (cold, None)
    elif fault == "damaged":
        library.write_bytes(library.read_bytes()[:5000])
    else:
        store.write(b"not a library", store.LIBRARY)
    assert python(code).communicate()[0].splitlines() == [solution, "True True"]


def test_damaged_machine_code_is_not_run(cold, tmp_path):
    store.write(cold)
    assert store.read() == cold
    (path,) = tmp_path.iterdir()
    path.write_bytes(path.read_bytes()[:-1])
    assert store.read() is None
