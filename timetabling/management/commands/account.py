"""`account`: shuts a person out, or lets them back in."""

import argparse
from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db.models import Q
from django.utils.translation import gettext as _

from timetabling.models import User
from timetabling.services.people import accounts
from timetabling.serving import starting


class Command(BaseCommand):
    help = _("Closes an account, which ends its sessions and API tokens, or reopens it.")
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("action", choices=("close", "reopen"))
        parser.add_argument(
            "who",
            metavar="WHO",
            help=_("the account's e-mail address, or its subject at the provider"),
        )

    def handle(self, *args: Any, action: str, who: str, **options: Any) -> None:
        starting.check_database()
        named = User.objects.filter(Q(email=who.lower()) | Q(socialaccount__uid=who)).distinct()
        if not who or len(named) != 1:
            message = _("“%(who)s” is not the address or subject of exactly one account.")
            raise CommandError(message % {"who": who}, returncode=2)
        if action == "close":
            accounts.close(named[0])
            done = _("The account of %(name)s is closed.")
        else:
            accounts.reopen(named[0])
            done = _("The account of %(name)s is open. For a new password, use link.")
        self.stdout.write(done % {"name": named[0]})
