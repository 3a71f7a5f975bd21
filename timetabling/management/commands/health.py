"""`health`: a container's own health, which must not depend on the other containers of Ensala."""

import argparse
import socket
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.utils.translation import gettext as _

from timetabling import environment
from timetabling.services.jobs import workers
from timetabling.serving import health, starting


class Command(BaseCommand):
    help = _("Exits with status 0 if this computer's web server, or worker, is working.")
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("part", choices=("web", "worker"))

    def handle(self, *args: Any, part: str, **options: Any) -> None:
        if part == "web":
            host, port = environment.bind()
            here = {"0.0.0.0": "127.0.0.1", "[::]": "::1"}.get(host, host.strip("[]"))
            _status, report = health.ask_web(here, port, seconds=10)
            if '"database": "ok"' not in report:
                raise CommandError(report)
            return
        starting.check_tables()
        if not workers.alive().filter(name__endswith=f"@{socket.gethostname()}").exists():
            raise CommandError(_("No worker is running."))
