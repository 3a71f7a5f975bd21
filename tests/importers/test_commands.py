import csv
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from django.core.management import call_command

from tests.importers.helpers import xlsx

ROOT = Path(__file__).parents[2]
FILES = ("classes.csv", "rooms.csv")


@pytest.fixture(autouse=True)
def sheets(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("classes.csv").write_text("class,students,big,schedule\nA,9,99,Mon 8-10\nB,9,99,Mon 9-11")
    Path("rooms.csv").write_text("room,capacity\nLAB,30")
    Path("codes.csv").write_text("class,students,schedule\nA,9,2M1\nB,x,2M1")


@pytest.fixture
def run(capsys):
    def command(*arguments):
        call_command(*arguments)
        return json.loads(capsys.readouterr().out)

    return command


def test_plan_needs_no_data_folder_or_key(tmp_path):
    environment = {"PATH": os.environ["PATH"], "ENSALA_DATA": str(tmp_path / "data")}
    command = [sys.executable, ROOT / "manage.py", "plan", *FILES]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=True)
    solution = json.loads(done.stdout)
    assert (solution["placed"], solution["unplaced"], solution["optimal"]) == (1, 1, True)
    assert "rows read 2, imported 2" in done.stderr
    assert not (tmp_path / "data").exists()


def test_what_convert_prints_can_be_planned(run):
    dates = ("--term-start", "2027-03-01", "--term-end", "2027-07-03")
    instance = run("convert", *FILES, "--column", "students=BIG", *dates)
    assert instance["term"] == {"start": "2027-03-01", "end": "2027-07-03"}
    Path("term.json").write_text(json.dumps(instance))
    solution = run("plan", "term.json", "--output", "out.json")
    assert solution["unplaced"] == 2
    assert json.loads(Path("out.json").read_text()) == solution


def test_the_timetable_is_written_as_csv(run):
    run("plan", *FILES, "--output", "OUT.CSV")
    rows = csv.DictReader(Path("OUT.CSV").read_text(encoding="utf-8-sig").splitlines())
    assert [(row["Class"], row["Room"], row["Waiting for room"]) for row in rows] == [
        ("A", "LAB", ""),
        ("B", "No room yet", "LAB"),
    ]


def test_one_workbook_serves_for_both_sheets(run):
    header = ["class", "students", "schedule"]
    old, new = ([header, [name, 9, "Mon 8-10"]] for name in "AB")
    Path("b").write_bytes(xlsx(Old=old, New=new, Labs=[["room", "capacity"], ["LAB", 30]]))
    solution = run("plan", "b", "--sheet", "classes=new")
    assert solution["assignments"] == [{"class": "B", "meeting": 0, "room": "LAB"}]


def test_errors_are_skipped_only_on_request(run):
    instance = run("convert", "codes.csv", "--slots", "unb", "--skip-errors")
    assert [klass["meetings"][0]["start"] for klass in instance["classes"]] == ["08:00"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("convert none.csv", "none.csv: the file cannot be read"),
        ("convert rooms.csv", "no sheet lists classes"),
        ("convert codes.csv", "--slots"),
        ("convert codes.csv --slots ufba", "codes.csv, row 3, column “students”, value “x”"),
        ("convert classes.csv --column students", "--column: expected"),
        ("convert classes.csv --column pupils=big", "no field “pupils”"),
        ("convert classes.csv --column students=small", "no column “small”"),
        ("convert classes.csv --sheet classes=X", "--sheet"),
        ("convert classes.csv --term-start 2027-03-01", "--term-end"),
        ("convert classes.csv --term-start 2027-03-01 --term-end 2027-01-01", "ends before"),
        ("plan classes.csv", "no sheet lists rooms"),
        ("plan classes.csv rooms.csv --output a.doc", "must end in"),
        ("plan classes.csv rooms.csv --output none/a.json", "does not exist"),
        ("plan a.json --output ./a.json", "overwrite"),
    ],
)
def test_bad_input_is_status_2_with_a_message(arguments, message, capsys):
    with pytest.raises(SystemExit) as stop:
        call_command(*arguments.split())
    printed = capsys.readouterr()
    assert (stop.value.code, printed.out) == (2, "")
    assert message in printed.err
