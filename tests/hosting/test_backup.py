"""`backup` and `restore`, as commands, on SQLite and on PostgreSQL."""

import gzip
import json
import stat
import subprocess
from types import SimpleNamespace

import pytest

from tests.stack import ROOT, migrated

NEXT_CLASS = """
from django.db import transaction
with transaction.atomic():
    row = Class.unscoped.first()
    row.pk, row.code = None, "NEXT"
    row.save()
    print(row.pk)
    transaction.set_rollback(True)
"""

RESTORE_EACH = """
from django.core.management import CommandError, call_command
for number in range(%d):
    try:
        call_command("restore", f"{number}.backup", "--replace")
    except CommandError as error:
        print(repr(error))
"""

# Each transaction adds to a table that is written early and to one that is written late.
KEEP_WRITING = """
import itertools
from django.contrib.auth.models import Group
from django.db import transaction
for number in itertools.count():
    with transaction.atomic():
        Group.objects.create(name=f"pair {number}")
        Unit.objects.create(name=f"pair {number}")
    if number == 0:
        print("writing", flush=True)
"""

OPEN_AND_UNDO = """
from timetabling.services.base import access
from timetabling.services.history import edits
from timetabling.services.people import accounts
from timetabling.services.publishing import editions
from timetabling.services.timetable import proofs, timetables
who, term = access.to_term(accounts.owner(), Term.unscoped.get().pk)
draft = timetables.draft(term)
print(list(draft.problem.class_by_id), proofs.of_draft(term, draft))
release = Release.unscoped.get()
published = editions.released(release).timetable
print(release.number, published.placed, published.conflicts)
edits.undo(who, term.changes.first())
print(list(timetables.draft(term).problem.class_by_id))
"""


def rows(stack):
    return json.loads(stack.shell("from tests.hosting import filling; filling.rows()"))


def lines(file):
    return [json.loads(line) for line in gzip.decompress(file.read_bytes()).splitlines()]


def packed(values):
    return gzip.compress("".join(json.dumps(value) + "\n" for value in values).encode())


@pytest.fixture(scope="module")
def empty(copy_of):
    return lambda database, prepare=None: copy_of(prepare, database, PYTHONPATH=str(ROOT))


@pytest.fixture(scope="module")
def laptop(empty):
    stack = empty("sqlite", migrated)
    stack.shell("from tests.hosting import filling; filling.fill()")
    file = stack.folder / "ensala.backup"
    stack.manage("backup", file)
    return SimpleNamespace(stack=stack, file=file, rows=rows(stack))


def refusal(stack, *arguments):
    done = stack.manage(*arguments, check=False)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False), done.stderr
    return done.stderr


def test_every_row_goes_from_sqlite_to_postgresql_and_back(laptop, empty):
    assert [model for model, found in laptop.rows.items() if not found] == [], "extend `fill`"
    assert stat.S_IMODE(laptop.file.stat().st_mode) == 0o600
    server, home = empty("postgresql"), empty("sqlite")
    server.manage("restore", laptop.file)
    assert rows(server) == laptop.rows

    backup = [*server.command, "backup", "-"]
    stream = subprocess.run(backup, env=server.environment, capture_output=True, check=True).stdout
    subprocess.run([*home.command, "restore", "-"], env=home.environment, input=stream, check=True)
    assert rows(home) == laptop.rows

    # The deleted class's key stays unused, so that undoing its deletion overwrites nothing.
    newest = max(json.loads(row)["id"] for row in laptop.rows["timetabling.Class"])
    assert [int(stack.shell(NEXT_CLASS)) for stack in (server, home)] == [newest + 2] * 2


@pytest.mark.slow
@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_data_is_replaced_only_when_told_and_never_by_a_damaged_file(laptop, empty, database):
    target = empty(database, migrated)
    target.shell("Unit.objects.create(name='Already here')")
    before = rows(target)
    assert "Add --replace" in refusal(target, "restore", laptop.file)

    whole, values = laptop.file.read_bytes(), lines(laptop.file)
    header, *body, end = values
    units = next(i for i, v in enumerate(values) if "timetabling_unit" in str(v)[:30])
    orphans = [*values[: units + 1], *values[units + 2 : -1], {"rows": end["rows"] - 1}]
    damaged = {
        "damaged": [b"", whole[:-20], whole[:-8] + bytes(8), packed(values[:-1]), packed(orphans)],
        "later Ensala": [
            packed([header | {"format": 2}, *body, end]),
            packed([header | {"migrations": [["timetabling", "9999_later"]]}, *body, end]),
        ],
    }
    cases = [(cause, content) for cause, contents in damaged.items() for content in contents]
    for number, (_, content) in enumerate(cases):
        (target.folder / f"{number}.backup").write_bytes(content)
    said = target.shell(RESTORE_EACH % len(cases)).splitlines()
    for (cause, _), refused in zip(cases, said, strict=True):
        assert cause in refused
    assert rows(target) == before

    (target.folder / "whole.backup").write_bytes(packed(values))
    target.manage("restore", "whole.backup", "--replace")
    assert rows(target) == laptop.rows


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_a_backup_is_of_one_instant_while_others_write(empty, database):
    stack = empty(database, migrated)
    stack.shell("from tests.hosting import filling; filling.fill()")
    code = "from timetabling.models import Unit" + KEEP_WRITING
    command = [*stack.command, "shell", "--no-imports", "-c", code]
    with subprocess.Popen(command, env=stack.environment, stdout=subprocess.PIPE) as writer:
        try:
            assert writer.stdout.readline() == b"writing\n"
            stack.manage("backup", stack.folder / "live.backup")
            assert writer.poll() is None
        finally:
            writer.kill()
    pairs = [row[1] for row in lines(stack.folder / "live.backup") if "'pair " in str(row)]
    assert len(pairs) == 2 * len(set(pairs)) > 0


def test_a_backup_of_older_tables_is_migrated(empty):
    old, new = empty("sqlite"), empty("postgresql")
    old.manage("migrate", "timetabling")
    # The next migration of this application puts addresses in lower case.
    old.manage("migrate", "account", "0005")
    old.shell("User.objects.create(username='ana', email='Ana@Example.org')")
    old.manage("backup", old.folder / "old.backup")
    new.manage("restore", old.folder / "old.backup")
    new.manage("migrate", "--check")
    assert new.shell("print(User.objects.get().email)") == "ana@example.org"


def test_what_cannot_be_done_is_named(laptop, empty):
    before = laptop.file.read_bytes()
    assert "already exists" in refusal(laptop.stack, "backup", laptop.file)
    assert laptop.file.read_bytes() == before
    fresh = empty("sqlite")
    assert "nothing to back up" in refusal(fresh, "backup", "new.backup")
    assert [path.name for path in fresh.folder.iterdir()] == ["data"]
    assert "No such file" in refusal(fresh, "restore", "absent.backup")
    used = empty("sqlite", migrated)
    used.shell("from timetabling.services.jobs import workers; workers.beat('busy', 4)")
    assert "Stop it first" in refusal(used, "restore", laptop.file, "--replace")


def test_a_backup_of_the_first_release_restores_whole(empty):
    """The file stands for what users have stored, so it is never made again."""
    file, stack = ROOT / "tests/hosting/format-1.backup", empty("sqlite")
    stack.manage("restore", file)
    assert stack.shell(OPEN_AND_UNDO).splitlines() == [
        "['A', 'B', 'C', 'D', 'E', 'NEW'] 5 of 6 lessons placed. No timetable can place more.",
        "1 5 2",
        "['A', 'B', 'C', 'D', 'E', 'NEW', 'GONE']",
    ]
