"""A command finds the service's data, or says that it has not."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.stack import ROOT, Stack
from timetabling import environment, settings_file


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    monkeypatch.setattr(os, "environ", {"KEPT": "mine"})
    return tmp_path / "ensala.env"


@pytest.mark.parametrize(
    "command", ["link a@example.org --site-administrator", "backup b", "worker"]
)
def test_without_variables_a_command_makes_no_second_ensala(tmp_path, command):
    stack = Stack(tmp_path, ENSALA_DATA="", XDG_DATA_HOME=str(tmp_path))
    done = stack.manage(*command.split(), check=False)
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith(f"There is no Ensala in {tmp_path}/ensala")
    assert list(tmp_path.iterdir()) == []


def test_migrate_and_restore_begin_one_and_say_where(tmp_path):
    old, new = (
        Stack(tmp_path, ENSALA_DATA="", XDG_DATA_HOME=str(tmp_path / name)) for name in "ab"
    )
    assert old.manage("migrate").stderr.startswith(f"Beginning a new Ensala in {tmp_path}/a/ensala")
    old.manage("backup", tmp_path / "backup")
    said = new.manage("restore", tmp_path / "backup").stderr
    assert said.startswith(f"Beginning a new Ensala in {tmp_path}/b/ensala")
    assert "Rows restored" in said


def test_serve_begins_one_which_other_commands_then_find(tmp_path):
    stack = Stack(tmp_path, ENSALA_DATA="", XDG_DATA_HOME=str(tmp_path))
    assert "65536" in stack.manage("serve", "--port", 65536, check=False).stderr
    for command in ("health worker", "account list"):
        done = stack.manage(*command.split(), check=False)
        assert done.returncode == 2
        assert done.stderr.endswith("ensala.sqlite3: the database is empty. Start Ensala first.\n")


def test_the_file_is_read_as_written(file):
    file.write_text("# A=0\n\nA=$b#c=d\r\nexport B = 'x y'\nC=\"E <e@x.org>\"\nD=\nKEPT=theirs\n")
    settings_file.load(needed=True)
    read = {name: value for name, value in os.environ.items() if not name.startswith("PYTEST")}
    assert read == {"A": "$b#c=d", "B": "x y", "C": "E <e@x.org>", "D": "", "KEPT": "mine"}


def test_a_bad_line_is_numbered_and_not_quoted(file):
    file.write_text("A=1\nSECRET_KEY hunter2\n")
    with pytest.raises(environment.SettingError, match=r"line 2: write NAME=VALUE\.$"):
        settings_file.load(needed=True)


def test_a_file_that_cannot_be_read_stops_all_that_needs_data(file):
    file.mkdir()  # Permissions would not stop root.
    settings_file.load(needed=False)
    with pytest.raises(environment.SettingError, match="Cannot read"):
        settings_file.load(needed=True)


def test_systemd_finds_no_fault_in_the_service_files(tmp_path):
    if not shutil.which("systemd-analyze"):
        pytest.skip("systemd is not installed")
    for source in (ROOT / "deploy").iterdir():
        text = source.read_text().replace("/opt/ensala/bin/ensala", sys.executable)
        (tmp_path / source.name).write_text(text)
    units = [tmp_path / "ensala-web.service", tmp_path / "ensala-worker@1.service"]
    done = subprocess.run(["systemd-analyze", "verify", *units], capture_output=True, text=True)
    assert (done.returncode, "ensala-" in done.stderr) == (0, False), done.stderr
