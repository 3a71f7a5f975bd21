"""`worker`: one worker alone. Any number may share a database."""

import secrets
import socket
from typing import Any

from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from timetabling.serving import starting


class Command(BaseCommand):
    help = _("Migrates the database and runs a worker.")
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        starting.prepare()
        starting.compile_solver()
        starting.become(starting.worker(f"{secrets.token_hex(4)}@{socket.gethostname()}"))
