"""What `serve`, `web` and `worker` do before they start, and what they then run."""

import os
import subprocess
import sys
from collections.abc import Sequence
from typing import NoReturn

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, connections
from django.db.migrations.exceptions import MigrationSchemaMissing
from django.utils.translation import gettext as _
from psycopg.errors import InsufficientPrivilege, InvalidSchemaName

from solver.native import store
from timetabling import environment
from timetabling.models import Worker
from timetabling.services.base import broker, faults, transactions
from timetabling.services.jobs import queue
from timetabling.serving import health


def _database_refusal(
    message: str, error: BaseException | None = None, **facts: str
) -> CommandError:
    name = "DATABASE_URL" if environment.postgresql() else settings.DATABASES["default"]["NAME"]
    if faults.of(error) is faults.Fault.DISK:
        message = _("%(name)s: the disk is full. Free some space, and start again.")
    cause = str(error).strip().partition("\nLINE ")[0]
    return CommandError(message % {"name": name, "cause": cause, **facts}, returncode=2)


def check_database() -> None:
    try:
        health.reach_database()
    except DatabaseError as error:
        message = _("%(name)s: cannot open the database: %(cause)s")
        raise _database_refusal(message, error) from None


def check_tables() -> None:
    """For a command that may be typed before the first start has made them."""
    check_database()
    if Worker._meta.db_table not in connection.introspection.table_names():
        raise _database_refusal(_("%(name)s: the database is empty. Start Ensala first."))


def check_storage() -> None:
    """Whether it can hold what people type. `backup` asks less, since it is the way out."""
    check_database()
    if connection.vendor != "postgresql":
        return
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT current_setting('server_encoding'), current_setting('transaction_read_only')"
        )
        encoding, read_only = cursor.fetchone()
    if encoding != "UTF8":
        message = _(
            "%(name)s: the database's encoding is %(encoding)s, and Ensala needs UTF8. Make one "
            "with createdb --encoding UTF8 --template template0, and move any data to it with "
            "backup and restore."
        )
        raise _database_refusal(message, encoding=encoding)
    if read_only == "on":
        raise _database_refusal(_("%(name)s: the database is read-only, as a standby is."))


def _migrate() -> None:
    try:
        with transactions.migrating():
            call_command("migrate", interactive=False, verbosity=0)
    except (DatabaseError, MigrationSchemaMissing) as failure:
        error = failure.__context__ if isinstance(failure, MigrationSchemaMissing) else failure
        if error and isinstance(error.__cause__, InsufficientPrivilege | InvalidSchemaName):
            message = _(
                "%(name)s: the role must own the database and its tables (%(cause)s). "
                "For a new database: ALTER DATABASE name OWNER TO role."
            )
        else:
            message = _("%(name)s: cannot bring the database up to date: %(cause)s")
        raise _database_refusal(message, error) from None


def prepare() -> None:
    """Check the servers and migrate. Of processes that start together, one does it."""
    check_storage()
    try:
        broker.reach()
    except broker.ERRORS as error:
        name = "REDIS_URL" if environment.redis_url() else "ENSALA_DATA"
        message = _("%(name)s: cannot reach the queue of runs: %(cause)s")
        raise CommandError(message % {"name": name, "cause": error}, returncode=2) from None
    broker.clear_common_queue(queue.TASK)
    _migrate()


def compile_solver() -> None:
    """Once per installation, and in a child, so that the compiler's memory is given back."""
    if store.read() is None:
        print(_("Preparing the solver. This happens only once."), file=sys.stderr)
        subprocess.run(python(["solver.warm"]), env=variables())


def web(bind: str, processes: int = 1) -> list[str]:
    config = "python:timetabling.serving.gunicorn"
    return ["gunicorn", "--config", config, "--bind", bind, "--workers", str(processes)]


def worker(name: str) -> list[str]:
    alone = ["--without-gossip", "--without-mingle", "--without-heartbeat"]
    return ["celery", "--quiet", "--app", "timetabling.celery", "worker", "-n", name, *alone]


def python(arguments: Sequence[str]) -> list[str]:
    # -P: files in the folder that the user happens to be in are not our modules.
    return [sys.executable, "-P", "-m", *arguments]


def variables() -> dict[str, str]:
    paths = [*map(str, settings.CHECKOUT), os.environ.get("PYTHONPATH", "")]
    # Variables meant for another project's Celery or Gunicorn would override our settings.
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("CELERY_", "GUNICORN_"))}
    # Django's checks load every page, which a worker has no use for.
    ours = {"PYTHONPATH": os.pathsep.join(filter(None, paths)), "CELERY_SKIP_CHECKS": "1"}
    return inherited | ours


def become(arguments: Sequence[str]) -> NoReturn:
    """Replace this process, so that the server itself gets the container's signals."""
    connections.close_all()
    os.execve(sys.executable, python(arguments), variables())
