"""What release c488ada stored opens whole.

That release made the database, its backup and the answers in this folder, so they are never made
again. They hold two units with loans, five terms (one deleted), every kind of change and event,
undos, runs that were accepted, wait or failed, scenarios, imports, releases and public links.
"""

import gzip
import json
from pathlib import Path

import pytest

from tests.stack import ROOT

HERE = Path(__file__).parent
# First, because they look at a new row's key, and PostgreSQL rolls no counter back.
EDITS = ["an undo after a new class", "undos"]
SCENES = [
    *EDITS,
    "data",
    "proofs",
    "history",
    "links and feeds",
    "a waiting run",
    "a waiting scenario",
    "a waiting import",
    "a deleted term",
    "a release restored",
]


def upgraded(stack):
    stack.data.mkdir(mode=0o700)
    database = gzip.decompress((HERE / "c488ada.sqlite3.gz").read_bytes())
    (stack.data / "ensala.sqlite3").write_bytes(database)
    stack.manage("migrate")


def restored(stack):
    stack.manage("restore", HERE / "c488ada.backup")


WAYS = {
    "database": (upgraded, "sqlite"),
    "backup": (restored, "sqlite"),
    "backup on postgresql": (restored, "postgresql"),
}


@pytest.fixture
def opened(request, copy_of):
    return copy_of(*WAYS[request.param], PYTHONPATH=str(ROOT))


def assert_as_released(stack, scenes, first="pass"):
    code = f"from tests.released import later, replay; {first}; replay.main({scenes})"
    found = json.loads(stack.shell(code))
    assert list(found) == scenes
    assert not (lines := [f"{n}: {text}" for n in scenes for text in found[n]]), "\n".join(lines)


@pytest.mark.parametrize("opened", ["database", "backup", "backup on postgresql"], indirect=True)
def test_every_answer_is_as_released(opened):
    assert_as_released(opened, SCENES)


@pytest.mark.parametrize("opened", ["database", "backup on postgresql"], indirect=True)
def test_old_changes_undo_after_their_models_gain_fields(opened):
    assert_as_released(opened, EDITS, first="later.migrate()")


@pytest.mark.parametrize("opened", ["database"], indirect=True)
def test_every_teacher_gets_a_record(opened):
    found = opened.shell("""
from timetabling.models import Class
from timetabling.services.catalog.teachers import Directory
rows = [row for row in Class.unscoped.all() if row.teachers]
print(bool(rows), all(Directory(row.term.unit).of(row.teachers) for row in rows))""")
    assert found.split() == ["True", "True"]
