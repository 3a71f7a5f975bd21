"""Polishing on terms too large to enumerate, and the benchmark that measures it."""

import json
import sys
from dataclasses import replace

import pytest

from benchmarks import criteria as benchmark
from benchmarks import lexicographic, programmes, shapes
from benchmarks.programmes import Programmes
from solver import native, read_instance, solve
from solver.model.holders import revised
from solver.polishing import halves
from solver.polishing.attempt import Attempt
from solver.polishing.halves import Halves
from solver.search.chaining import Chains
from tests.solver.instances import at, instance, klass, room
from tests.solver.oracle import Oracle

SCHOOL = Programmes(36, 9, in_cohorts=0.5, choosy=0.4)


def school(seed, **fields):
    data = programmes.term(SCHOOL, seed) | fields
    data["rooms"][0]["building"] = data["rooms"][1]["building"] = "Annexe"
    return read_instance(data)


def timetable(solution):
    return solution.assignments, solution.overflow


@pytest.mark.parametrize(
    ("seed", "order"), [(1, []), (2, ["room_cost", "cohort_rooms"]), (3, ["empty_seats"])]
)
def test_the_proven_optima_are_those_of_the_plain_model(seed, order):
    problem = school(seed, criteria_order=order)
    solution = solve(problem, iteration_limit=20_000)
    plain = lexicographic.solve(problem, 600)
    assert solution.criteria == plain["criteria"] == plain["criteria_bounds"]
    assert solution.criteria_bounds == solution.criteria


def test_three_classes_that_clash_two_by_two_cannot_halve_a_room(monkeypatch):
    monkeypatch.setattr(Attempt, "finish", lambda _attempt, patience: patience)
    monkeypatch.setattr(Chains, "descend", lambda *arguments: None)
    times = [at(), at(10, 12), at(day="Tue")]
    classes = [klass(f"C{n}", times[n - 1], times[n]) for n in range(3)]
    rooms = [room("Snug", 20), room("Hall", 50), room("Other hall", 50)]
    solution = solve(read_instance(instance(*classes, rooms=rooms)))
    assert solution.criteria["extra_rooms"] == 0
    assert solution.criteria["empty_seats"] == solution.criteria_bounds["empty_seats"] == 120


def test_a_seed_repeats_and_solving_again_changes_nothing():
    problem = school(4)
    first, second = (solve(problem, seed=7, iteration_limit=2000) for _twice in range(2))
    assert replace(first, seconds=0) == replace(second, seconds=0)
    again = solve(revised(problem, *timetable(first)), seed=8)
    assert timetable(again) == timetable(first)
    assert again.criteria_bounds == again.criteria


def test_a_stop_at_any_point_leaves_true_bounds():
    problem = school(1)
    best = solve(problem, iteration_limit=20_000).criteria
    for polls in 1, 5, 20, 60, 150:
        answers = iter([False] * polls)
        cut = solve(problem, stop=lambda answers=answers: next(answers, True))
        for name, optimum in best.items():
            assert cut.criteria_bounds[name] <= optimum
            if cut.criteria[name] != optimum:
                break


def test_without_machine_code_highs_gives_the_proofs(monkeypatch):
    monkeypatch.setattr(native, "ready", lambda wait=None: False)
    wish = {"preferred_rooms": ["S"]}
    classes = klass("A", at(), at(day="Tue"), **wish), klass("B", **wish)
    data = instance(*classes, rooms=[room("R"), room("S", 40)])
    solution = solve(read_instance(data), iteration_limit=1000)
    assert solution.criteria["unmet_preferences"] == 1
    assert solution.criteria_bounds == solution.criteria


def test_halves_side_by_side_give_a_valid_timetable_that_repeats(monkeypatch):
    monkeypatch.setattr(halves, "SMALL", 5)
    levels, descend = [], Halves.descend

    def noting(self, level, *others):
        levels.append(level)
        return descend(self, level, *others)

    monkeypatch.setattr(Halves, "descend", noting)
    data = shapes.term(shapes.Shape(60, 3, regular=1), 1)
    problem = read_instance(data)
    first, second = (solve(problem, iteration_limit=500) for _twice in range(2))
    assert levels
    assert timetable(first) == timetable(second)
    Oracle(data).check(first)
    plain = solve(problem, polish=False)
    assert list(first.criteria.values()) < list(plain.criteria.values())


def test_the_benchmark_ends_when_a_timetable_beats_a_rivals_bound(tmp_path, capsys):
    path, script = tmp_path / "one.json", tmp_path / "rival.py"
    path.write_text(json.dumps(instance(klass("A"))))
    benchmark.main([str(path)])
    assert "| one | empty_seats 10 |" in capsys.readouterr().out
    wrong = solve(read_instance(path.read_bytes())).criteria | {"empty_seats": 11}
    script.write_text(f"print({json.dumps({'criteria': wrong, 'criteria_bounds': wrong})!r})")
    with pytest.raises(SystemExit, match="empty_seats is 10, but 11 was proven"):
        benchmark.main([str(path), "--rival", f"{sys.executable} {script}"])
