"""`serve`: the web server and the worker, in one command."""

import argparse
import os
import sys
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from timetabling.services.base import site
from timetabling.services.people import accounts
from timetabling.serving import address, starting
from timetabling.serving.supervisor import Supervisor


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(
            _('a port is a number from 0 to 65535, not "%(value)s"') % {"value": text}
        )
    return int(text)


class Command(BaseCommand):
    help = _("Runs the web server and the worker until Ctrl-C.")
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument(
            "--port",
            type=_port,
            default=site.DEFAULT_PORT,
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
            starting.prepare()
            starting.compile_solver()
            supervisor.run(when_ready=self._invite)

    def _invite(self) -> None:
        if settings.HOSTED_URL:
            # No link here: a hosted server's output ends up in logs.
            ready = _("Ensala is ready at %(url)s.") % {"url": settings.HOSTED_URL.geturl()}
            print(ready, flush=True)
            return
        link = site.url(accounts.sign_in_path(accounts.owner()))
        self.stdout.write(_("Ensala is ready. Open this link to sign in (it works once):"))
        self.stdout.write(f"\n    {link}\n\n")
        self.stdout.write(_("Press Ctrl-C to stop."))
        self.stdout.flush()
