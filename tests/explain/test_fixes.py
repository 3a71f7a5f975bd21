import json
import subprocess
import sys
from collections import Counter
from dataclasses import replace
from random import Random

import pytest

import solver
from benchmarks.generator import generate
from solver.explain import baseline, fixes
from solver.explain.changes import KINDS, AddSeats, Move, changed
from solver.explain.fixes import find_fixes, read_fix, write_fix
from tests.explain.recount import Rules, with_changes
from tests.solver.instances import at, instance, klass, room, tiny_instance
from tests.solver.oracle import Oracle
from tests.stack import ROOT

SIGN = {"lessons": 1, "conflicts": -1}


def after(data, fix):
    return with_changes(data, write_fix(fix)["changes"])


def more_demand(problem, fix):
    """The lessons that groups ask for beyond their class's, which are no gain to place."""
    return solver.read_instance(after(solver.write_instance(problem), fix)).demand - problem.demand


def gains(data, **options):
    return {fix.text: fix.gain for fix in find_fixes(solver.read_instance(data), **options).fixes}


def obstructed(random):
    """One room takes any class, so that every lesson counts in conflicts; the others are fussy."""
    data = tiny_instance(random)
    data["rooms"][0] = room("R0", 35, features=["linux"])
    for other in data["rooms"][1:]:
        other["capacity"] = random.choice([9, 19, 30])
        if not any(m.get("pin") == other["id"] for c in data["classes"] for m in c["meetings"]):
            other["closed"] = random.choice([[], [at(8, 14)]])
    for each in data["classes"]:
        each |= random.choice([{}, {"needs": ["linux"]}, {"rooms": ["R0"]}])
    return data


@pytest.mark.parametrize("objective", SIGN)
@pytest.mark.parametrize("nearby", [2, fixes.NEARBY])
def test_gains_agree_with_brute_force(monkeypatch, objective, nearby):
    """With `nearby` at 2 most lessons are frozen, as they are on a large term."""
    monkeypatch.setattr(fixes, "NEARBY", nearby)
    monkeypatch.setattr(fixes, "WHOLE", 0)
    kinds, exact = Counter(), Counter()
    for seed in range(45):
        data = (obstructed if seed % 3 else tiny_instance)(Random(seed))
        problem, before = solver.read_instance(data), Oracle(data).optimum(objective)
        # A poor start must not flatter a fix.
        poor = solver.solve(problem, objective=objective, method="const2", time_limit=0)
        found = find_fixes(problem, poor if seed % 2 else None, objective=objective)
        assert found.value == found.bound == before
        assert [fix.gain for fix in found.fixes] == sorted(f.gain for f in found.fixes)[::-1]
        for fix in found.fixes:
            oracle = Oracle(after(data, fix))
            asked = more_demand(problem, fix) if objective == "lessons" else 0
            truth = SIGN[objective] * (oracle.optimum(objective) - before) - asked
            assert 0 < fix.gain <= truth
            assert fix.gain == truth or not fix.exact
            assert read_fix(json.loads(json.dumps(write_fix(fix)))) == fix
            assert changed(problem, fix.changes) == solver.read_instance(after(data, fix))
            Rules(after(data, fix)).check_timetable(fix.proof)
            shown = len(fix.proof) if objective == "lessons" else oracle.conflicts(fix.proof)
            assert SIGN[objective] * (shown - before) - asked == fix.gain
            kinds.update(change.kind for change in fix.changes)
            exact[fix.exact] += 1
    assert kinds.keys() == KINDS.keys()
    assert exact[nearby > 2] > 20


def test_gains_on_a_term_too_large_to_solve_whole_for_each(monkeypatch):
    monkeypatch.setattr(fixes, "TRIED_OF_A_KIND", 2)
    monkeypatch.setattr(fixes, "NEARBY", 30)
    monkeypatch.setattr(fixes, "WHOLE", 0)
    data = generate(1, classes=150, rooms=8)
    problem = solver.read_instance(data)
    best = solver.solve(problem, method="mip", polish=False)
    found = find_fixes(problem)
    assert best.optimal
    assert len(found.fixes) >= 3
    assert not all(fix.exact for fix in found.fixes)
    for fix in found.fixes:
        rules = Rules(after(data, fix))
        rules.check_timetable(fix.proof)
        assert not rules.clashing(fix.proof)
        assert len(fix.proof) - best.placed - more_demand(problem, fix) == fix.gain > 0


def test_an_unproven_start_is_not_taken_for_the_optimum(monkeypatch):
    """With the solver held to a greedy start, only gains above the bound are claimed."""
    data = instance(
        klass("A", at(), at(day="Tue"), lessons=1, students=10),
        klass("B", students=20),
        rooms=[room(capacity=20), room("Tiny", 9)],
    )
    problem = solver.read_instance(data)
    best = solver.solve(problem, polish=False)
    poor = replace(best, placed=1, unplaced=1, assignments=(solver.Lesson("A", 0, "R"),))
    real, answers = baseline.solve, [poor]
    monkeypatch.setattr(
        baseline, "solve", lambda *a, **k: answers.pop() if answers else real(*a, **k)
    )
    found = find_fixes(problem)
    assert (found.value, found.bound, found.fixes) == (1, 2, ())
    assert found.tried > 0


def test_each_kind_in_words():
    data = instance(
        klass("A", needs=["gpu"], rooms=["Held", "Shut", "Plain", "Small"]),
        klass("P", at(pin="Held"), students=5),
        klass("Later", at(10, 12)),
        rooms=[
            room("Held", features=["gpu"]),
            room("Shut", features=["gpu"], closed=[at(8, 12)]),
            room("Plain"),
            room("Small", 17, features=["gpu"]),
            room("Far", features=["gpu"]),
        ],
        overfill_percent=10,
    )
    assert list(gains(data)) == [
        "Unpin P from Held on Monday from 08:00 to 10:00.",
        "Add Far to the rooms allowed for A.",
        "Lift the closure of Shut on Monday from 08:00 to 12:00.",
        "Let A do without gpu.",
        "Add 2 seats to Small, going from 17 to 19.",
        "Equip Plain with gpu.",
        "Have A meet on Monday from 10:00 to 12:00 instead of Monday from 08:00 to 10:00.",
        "Split A into 2 groups that have the lab in alternate weeks.",
        "Open one more lab like Held, with 30 seats and gpu.",
    ]


def test_a_class_with_two_obstacles_gets_one_fix_for_both():
    found = gains(instance(klass("A", students=32, needs=["gpu"])))
    assert found == {
        "Open one more lab, with 32 seats and gpu.": 1,
        "Let A do without gpu. Add 2 seats to R, going from 30 to 32.": 1,
    }


def test_another_time_suits_the_teacher_and_is_offered_once():
    data = instance(
        *(klass(name, teachers=["Ana"] if name == "B" else []) for name in "ABC"),
        klass("Hers", at(10, 12), teachers=["Ana"], lessons=0),
        klass("Other", at(12, 14, "Tue"), at(8, 9, "Tue"), lessons=0),
    )
    problem = solver.read_instance(data)
    moves = [c for fix in find_fixes(problem).fixes for c in fix.changes if isinstance(c, Move)]
    assert len({move.to for move in moves}) == len(moves) >= 2
    assert not any(move.klass == "B" and (move.to.day, move.to.start) == (0, 600) for move in moves)
    assert solver.solve(changed(problem, moves), polish=False).unplaced == 0


def test_progress_and_stop():
    problem, reports = solver.read_instance(generate(1)), []
    found = find_fixes(problem, on_progress=reports.append, stop=lambda: len(reports) == 3)
    assert [report.tried for report in reports] == [1, 2, 3]
    assert found == reports[-1]
    assert found.ideas > 3
    assert not found.complete
    assert find_fixes(problem).complete
    assert not find_fixes(problem, solver.solve(problem, polish=False), time_limit=0).complete


def test_a_change_refuses_a_problem_that_has_moved_on():
    with pytest.raises(solver.InputError, match=r"no longer applies.*Add 5 seats to R"):
        changed(solver.read_instance(instance(klass("A"))), [AddSeats("R", 20, 25)])


def test_the_command_explains(tmp_path):
    file = tmp_path / "instance.json"
    file.write_text(json.dumps(instance(klass("A", students=31))))
    command = [sys.executable, "-m", "solver", str(file), "--explain"]
    printed = json.loads(subprocess.check_output(command, cwd=ROOT, env={"LANGUAGE": "en"}))
    assert [(r["class"], r["kind"]) for r in printed["reasons"]] == [("A", "no-room")]
    assert printed["fixes"][0]["text"] == "Add 1 seat to R, going from 30 to 31."
    assert printed["fixes"][0]["gain"] == 1
