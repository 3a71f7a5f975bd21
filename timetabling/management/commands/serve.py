"""`serve`: the web server and the worker, in one command."""

import argparse
import os
import subprocess
import sys
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, call_command
from django.db import DatabaseError
from django.utils.translation import gettext as _
from kombu.exceptions import OperationalError

from solver.native import store
from timetabling import environment
from timetabling.services import accounts
from timetabling.serving import address, health
from timetabling.serving.supervisor import Supervisor


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(
            _('a port is a number from 0 to 65535, not "%(value)s"') % {"value": text}
        )
    return int(text)


def _check_servers() -> None:
    try:
        health.reach_database()
    except DatabaseError as error:
        name = "DATABASE_URL" if environment.postgresql() else settings.DATABASES["default"]["NAME"]
        message = _("%(name)s: cannot open the database: %(cause)s")
        raise CommandError(message % {"name": name, "cause": error}, returncode=2) from None
    try:
        health.reach_broker()
    except (OperationalError, OSError) as error:
        name = "REDIS_URL" if environment.redis_url() else "ENSALA_DATA"
        message = _("%(name)s: cannot reach the queue of runs: %(cause)s")
        raise CommandError(message % {"name": name, "cause": error}, returncode=2) from None


def _compile_solver() -> None:
    """Once per installation, and in a child, so that the compiler's memory is given back."""
    if store.read() is None:
        print(_("Preparing the solver. This happens only once."), file=sys.stderr)
        subprocess.run([sys.executable, "-m", "solver.warm"], cwd=settings.PACKAGE.parent)


class Command(BaseCommand):
    help = _("Runs the web server and the worker until Ctrl-C.")

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument(
            "--port",
            type=_port,
            default=address.DEFAULT_PORT,
            metavar="N",
            help=_("the port on this computer (default 8000; 0 takes a free one)"),
        )

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        with address.listen(port) as listener:
            supervisor = Supervisor(listener)
            print(
                _("Starting Ensala. Its data is in %(folder)s") % {"folder": settings.DATA},
                file=sys.stderr,
            )
            if os.geteuid() == 0:
                print(_("Ensala is running as root. An ordinary user is safer."), file=sys.stderr)
            _check_servers()
            call_command("migrate", interactive=False, verbosity=0)
            _compile_solver()
            supervisor.run(when_ready=self._invite)

    def _invite(self) -> None:
        if settings.HOSTED_URL:
            # No link here: a hosted server's output ends up in logs.
            ready = _("Ensala is ready at %(url)s.") % {"url": settings.HOSTED_URL.geturl()}
            print(ready, flush=True)
            return
        link = address.last_url() + accounts.sign_in_path(accounts.owner())
        self.stdout.write(_("Ensala is ready. Open this link to sign in (it works once):"))
        self.stdout.write(f"\n    {link}\n\n")
        self.stdout.write(_("Press Ctrl-C to stop."))
        self.stdout.flush()
