"""`python -m solver`, run as a user runs it."""

import json
import os
import signal
import subprocess
import sys

import pytest

from benchmarks.generator import generate
from solver.io.formats import read_solution
from tests.solver.instances import instance, klass
from tests.solver.oracle import Oracle
from tests.solver.sample_jobs import ROOT

PAIR = instance(klass("A"), klass("Ação"))


def start(*arguments, language="en"):
    return subprocess.Popen(
        [sys.executable, "-m", "solver", *map(str, arguments)],
        cwd=ROOT,
        env=os.environ | {"LANGUAGE": language},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    )


def run(*arguments, **options):
    with start(*arguments, **options) as process:
        out, err = process.communicate(timeout=120)
    return process.returncode, out, err


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "term.json"
    path.write_text(json.dumps(PAIR))
    return path


def test_the_result_goes_to_stdout_and_the_rest_to_stderr(path):
    path.write_text(json.dumps(PAIR | {"comment": "draft"}))
    status, out, err = run(path, "--objective", "conflicts", "--no-polish", "--seed", 3)
    solution = json.loads(out)
    assert status == 0
    assert (solution["method"], solution["conflicts"], solution["optimal"]) == ("auto", 2, True)
    Oracle(PAIR).check(read_solution(solution))
    assert "“comment” is not part of the format" in err
    assert "placed 1, conflicts 2, bound 2" in err


@pytest.mark.parametrize(
    "flags",
    [
        ["--time-limit", "nan"],
        ["--time-limit", "-1"],
        ["--time-limit", "soon"],
        ["--seed", "-4"],
        ["--method", "guess"],
        ["--iteration-limit", "-1"],
        ["--objective", "joy"],
        ["--fast"],
    ],
    ids=" ".join,
)
def test_a_bad_flag_is_named(path, flags):
    status, out, err = run(path, *flags)
    assert (status, out) == (2, "")
    assert flags[0] in err.splitlines()[-1]
    assert "Traceback" not in err


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "the file cannot be read"),
        ("{", "line 1, column 2"),
        (json.dumps(instance(klass("A", students=-1))), "class “A”: students must be"),
    ],
    ids=["missing", "syntax", "rule"],
)
def test_a_bad_file_is_named(tmp_path, content, message):
    path = tmp_path / "bad.json"
    if content:
        path.write_text(content)
    status, out, err = run(path)
    assert (status, out) == (2, "")
    assert err.startswith(f"{path}: {message}")


def test_messages_follow_the_language(tmp_path):
    assert "não foi possível ler o arquivo" in run(tmp_path / "none.json", language="pt_BR")[2]


def test_ctrl_c_prints_the_best_so_far(path):
    path.write_text(json.dumps(generate(1, classes=300, rooms=12, regular=0.26)))
    flags = "--method", "mip-paper", "--objective", "conflicts", "--time-limit", 600
    with start(path, *flags) as process:
        assert "placed" in process.stderr.readline()
        process.send_signal(signal.SIGINT)
        out, err = process.communicate(timeout=120)
    solution = json.loads(out)
    assert process.returncode == 0
    assert solution["placed"] > 0
    assert not solution["optimal"]
    assert "Traceback" not in err


def test_a_reader_that_leaves_causes_no_traceback(path):
    with start(path, "--method", "const1") as process:
        process.stdout.close()
        assert "Error" not in process.stderr.read()
    assert process.returncode == 141
