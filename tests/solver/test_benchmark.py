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
