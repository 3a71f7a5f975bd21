"""`web`: the web server alone, for a host that runs its workers apart."""

from typing import Any

from django.conf import settings
from django.core.management import BaseCommand
from django.utils.translation import gettext as _

from timetabling import environment
from timetabling.serving import starting


class Command(BaseCommand):
    help = _("Migrates the database and runs the web server at ENSALA_BIND.")
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        host, port = environment.bind()
        starting.prepare()
        starting.become(starting.web(f"{host}:{port}", settings.WEB_PROCESSES))
