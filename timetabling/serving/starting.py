"""What `serve`, `web` and `worker` do before they start, and what they then run."""

import os
import subprocess
import sys
from collections.abc import Sequence
from typing import NoReturn

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connections
from django.utils.translation import gettext as _
from kombu.exceptions import OperationalError

from solver.native import store
from timetabling import environment
from timetabling.services.base import transactions
from timetabling.serving import health


def check_database() -> None:
    try:
        health.reach_database()
    except DatabaseError as error:
        name = "DATABASE_URL" if environment.postgresql() else settings.DATABASES["default"]["NAME"]
        message = _("%(name)s: cannot open the database: %(cause)s")
        raise CommandError(message % {"name": name, "cause": error}, returncode=2) from None


def prepare() -> None:
    """Check the servers and migrate. Of processes that start together, one does it."""
    check_database()
    try:
        health.reach_broker()
    except (OperationalError, OSError) as error:
        name = "REDIS_URL" if environment.redis_url() else "ENSALA_DATA"
        message = _("%(name)s: cannot reach the queue of runs: %(cause)s")
        raise CommandError(message % {"name": name, "cause": error}, returncode=2) from None
    with transactions.migrating():
        call_command("migrate", interactive=False, verbosity=0)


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
