"""Puts a backup in the database's place, in one transaction: a failure changes nothing."""

import gzip
import json
import zlib
from collections.abc import Collection, Iterator
from typing import IO, Any

from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.core.management.commands import migrate
from django.db import DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.backups import tables
from timetabling.models import Unit, User
from timetabling.services.base import transactions
from timetabling.services.jobs import workers

_BATCH_BYTES = 2**20
_UNREADABLE = (gzip.BadGzipFile, zlib.error, EOFError, StopIteration)
_MISSHAPEN = (ValueError, LookupError, TypeError, ValidationError, IntegrityError)


def restore(file: IO[bytes], *, replace: bool) -> int:
    """Returns the number of rows."""
    try:
        with gzip.GzipFile(fileobj=file, mode="rb") as lines:
            applied = _migrations(json.loads(next(lines)))
            models = tables.after(applied)
            # SQLite changes tables only with its checks off, which a transaction cannot arrange.
            with (
                transactions.migrating(),
                connection.constraint_checks_disabled(),
                transaction.atomic(),
            ):
                _clear(replace)
                _build(applied)
                count = _fill(models, lines)
                _migrate()
                return count
    except InputError:
        raise
    except (*_UNREADABLE, *_MISSHAPEN) as error:
        cause = _("This file is damaged, or is no backup of Ensala (%(cause)s).")
        raise InputError("", cause % {"cause": str(error) or type(error).__name__}) from None


def _migrations(header: Any) -> set[tables.Migration]:
    if header["kind"] != tables.KIND:
        raise ValueError(header["kind"])
    if header["format"] > tables.FORMAT:
        cause = _("This backup has format %(format)s, which needs a later Ensala. Upgrade.")
        raise InputError("", cause % header)
    return {(app, name) for app, name in header["migrations"]}


def _clear(replace: bool) -> None:
    recorder = MigrationRecorder(connection)
    if not (applied := recorder.applied_migrations()):
        return
    tables.after(applied)  # Refuses a later release's tables, not all of which we would find.
    _migrate()
    if not replace and (User.objects.exists() or Unit.objects.exists()):
        cause = _("This database already has people or units. Add --replace to discard them all.")
        raise InputError("", cause)
    if workers.any_at_work():
        cause = _(
            "Ensala is running on this database. Stop it first, or if you just have, try again "
            "in %(seconds)d seconds."
        )
        raise InputError("", cause % {"seconds": workers.UNHEARD.total_seconds()})
    connection.check_constraints()  # PostgreSQL drops no table that has checks pending.
    with connection.schema_editor() as editor:
        for name in tables.after(recorder.applied_migrations()):
            editor.execute(editor.sql_delete_table % {"table": editor.quote_name(name)})
    recorder.flush()


class _CheckedMigration(migrate.Command):
    """Checks after each step, because PostgreSQL alters no table that has checks pending."""

    def migration_progress_callback(self, action: str, *step: Any, **options: Any) -> None:
        if action == "apply_success":
            connection.check_constraints()


def _migrate() -> None:
    connection.check_constraints()
    call_command(_CheckedMigration(), interactive=False, verbosity=0)
    connection.check_constraints()


def _build(applied: Collection[tables.Migration]) -> None:
    executor = MigrationExecutor(connection)
    latest = executor.loader.graph.leaf_nodes()
    steps = executor.migration_plan(latest, clean_start=True)
    plan = [step for step in steps if (step[0].app_label, step[0].name) in applied]
    executor.migrate(latest, plan=plan)
    # Defers again the foreign keys that PostgreSQL's migrations have made immediate.
    connection.check_constraints()


class _Table:
    def __init__(self, model: type[Model], head: Any) -> None:
        fields = tables.columns(model)
        self._model, self._last_key = model, head["last_key"]
        self._fields = [fields[name] for name in head["columns"]]
        self._rows: list[list[Any]] = []
        self._bytes = 0
        self._name = connection.ops.quote_name(model._meta.db_table)
        with connection.cursor() as cursor:  # A migration may have put rows there.
            cursor.execute(f"DELETE FROM {self._name}")

    def add(self, row: list[Any], size: int) -> None:
        self._rows.append(row)
        self._bytes += size
        if self._bytes > _BATCH_BYTES:
            self._insert()

    def close(self) -> None:
        self._insert()
        if self._last_key:
            tables.set_last_key(self._model, self._last_key)

    def _insert(self) -> None:
        # Not bulk_create, which would give `auto_now` fields the present time.
        names = ", ".join(connection.ops.quote_name(str(field.column)) for field in self._fields)
        marks = ", ".join(["%s"] * len(self._fields))
        rows = [
            [
                field.get_db_prep_save(field.to_python(value), connection)
                for field, value in zip(self._fields, row, strict=True)
            ]
            for row in self._rows
        ]
        try:
            with connection.cursor() as cursor:
                cursor.executemany(f"INSERT INTO {self._name} ({names}) VALUES ({marks})", rows)
        except DataError as error:
            cause = _("This database cannot hold a value of the table %(table)s: %(cause)s")
            raise InputError("", cause % {"table": self._name, "cause": error}) from None
        self._rows, self._bytes = [], 0


def _fill(models: dict[str, type[Model]], lines: Iterator[bytes]) -> int:
    count, missing = 0, dict(models)
    value = json.loads(next(lines))
    while "table" in value:
        table = _Table(missing.pop(value["table"]), value)
        while isinstance(value := json.loads(line := next(lines)), list):
            table.add(value, len(line))
            count += 1
        table.close()
    # Reading to the end makes gzip compare its checksum.
    if next(lines, None) or missing or value["rows"] != count:
        raise ValueError(_("it does not hold what it says it does"))
    return count
