"""Instances with known optima, judged by an independent referee, where those are at hand."""

import csv
import json
import runpy
from functools import cache

import pytest

from solver import read_instance, solve, write_solution
from solver.model.solution import METHODS, PAPER_OBJECTIVES
from tests.solver.instances import EXACT
from tests.solver.sample_jobs import ROOT

SHARED = ROOT.parent / "shared"
PAPER = [f"paper/{group}{number}.json" for group in "ABC" for number in range(1, 6)]

pytestmark = pytest.mark.skipif(
    not (SHARED / "instances/optima.csv").exists(), reason="shared: ../shared is absent"
)


@cache
def referee():
    return runpy.run_path(str(SHARED / "tools/referee.py"))["judge"]


def optimum(name, objective):
    rows = csv.DictReader((SHARED / "instances/optima.csv").read_text().splitlines())
    row = next(row for row in rows if row["instance"] == name)
    known = row["most_placed" if objective == "lessons" else "fewest_conflicts"]
    return int(known) if known else None


def judged(name, method, objective, **options):
    data = json.loads((SHARED / "instances" / name).read_bytes())
    solution = solve(read_instance(data), method=method, objective=objective, **options)
    assert referee()(data, write_solution(solution))[1] == []
    low, high = sorted([solution.value, solution.bound])
    known = optimum(name, objective)
    assert known is None or low <= known <= high
    return solution


@pytest.mark.parametrize("objective", PAPER_OBJECTIVES)
@pytest.mark.parametrize("method", METHODS)
def test_the_referee_passes_every_method(method, objective):
    # The paper's conflicts model can take minutes to prove what it has found.
    slow = (method, objective) == ("mip-paper", "conflicts")
    for name in PAPER:
        solution = judged(name, method, objective, time_limit=0.15 if slow else 60)
        assert solution.optimal or slow or method not in EXACT, name


def test_const3_is_optimal_on_the_regular_set():
    assert all(judged(name, "const3", "lessons").optimal for name in PAPER if "/B" in name)


@pytest.mark.parametrize(("objective", "hits"), [("lessons", 11), ("conflicts", 12)])
def test_the_local_search_does_as_well_as_in_the_paper(objective, hits):
    gaps = [abs(judged(n, "const3-ls", objective).value - optimum(n, objective)) for n in PAPER]
    assert gaps.count(0) >= hits
    assert objective == "conflicts" or max(gaps) < 3


@pytest.mark.parametrize("objective", PAPER_OBJECTIVES)
def test_every_real_and_large_term_is_proven(objective):
    paths = sorted([*SHARED.glob("instances/real/*.json"), *SHARED.glob("instances/scale/*.json")])
    assert paths
    for path in paths:
        name = f"{path.parent.name}/{path.name}"
        assert judged(name, "auto", objective, polish=False).optimal, name


@pytest.mark.parametrize(
    ("name", "placed", "fortnightly"),
    [
        ("real/ufba-computing.json", 52, 18),
        ("paper/A1.json", 50, 14),
        ("paper/A2.json", 49, 20),
        ("scale/faculty-1.json", 516, 30),
        ("scale/faculty-2.json", 529, 58),
    ],
)
def test_turns_reach_and_prove_the_known_optima(name, placed, fortnightly):
    data = json.loads((SHARED / "instances" / name).read_bytes())
    solution = solve(read_instance(data), objective="turns", polish=placed < 100)
    assert referee()(data, write_solution(solution))[1] == []
    assert solution.placed == solution.bound == placed
    assert solution.criteria["fortnightly"] == fortnightly
    assert solution.is_proven("fortnightly")
