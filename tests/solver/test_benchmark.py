"""The speed benchmark's table, and its check that the contenders agree."""

import json
import sys

import pytest

from benchmarks import speed
from tests.solver.instances import instance, klass


@pytest.fixture
def table(tmp_path, capsys):
    def beside(answer, *rivals):
        path, script = tmp_path / "pair.json", tmp_path / "baseline.py"
        path.write_text(json.dumps(instance(klass("A"), klass("B"))))
        script.write_text(f"print({json.dumps(answer)!r})")
        baseline = f"{sys.executable} {script} {{instance}}"
        speed.main(
            [str(path), "--objectives", "conflicts", "--baseline", baseline, "--rivals", *rivals]
        )
        return capsys.readouterr().out.splitlines()[2].strip("| ").split(" | ")

    return beside


def test_a_rival_without_a_proof_is_shown_as_such(table):
    row = table({"value": 4, "bound": 1, "seconds": 900}, "highs")
    assert row[:3] == ["pair", "conflicts", "2"]
    assert row[-2].endswith("×)")
    assert "bound" not in row[-2]
    assert row[-1].startswith("4, bound 1, 900.00 s (> ")


def test_a_bound_that_a_timetable_beats_ends_the_run(table):
    with pytest.raises(SystemExit, match="auto found 2, but baseline proved 3"):
        table({"value": 3, "bound": 3, "seconds": 1})


def test_the_plain_model_agrees_on_turns(tmp_path, capsys):
    path = tmp_path / "three.json"
    path.write_text(json.dumps(instance(klass("A"), klass("B"), klass("C"))))
    speed.main([str(path), "--objectives", "turns", "--rivals", "mip-paper", "highs"])
    row = capsys.readouterr().out.splitlines()[2].strip("| ").split(" | ")
    assert row[:3] == ["three", "turns", "2 (2)"]
    assert row[-2] == "-"
    assert "bound" not in row[-1]


def test_fewer_turns_than_a_rival_proved_end_the_run():
    row = {
        "auto": speed.Result(4, 4, 1.0, fortnightly=2, least_fortnightly=2),
        "highs": speed.Result(4, 4, 1.0, fortnightly=3, least_fortnightly=3),
    }
    with pytest.raises(SystemExit, match=r"auto found 4 \(2\), but highs proved 3 turns"):
        speed.check_agreement("term", "turns", row)
