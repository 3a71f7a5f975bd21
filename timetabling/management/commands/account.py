"""`account`: finds people, shuts one out, or lets them back in."""

import argparse
from typing import Any

from allauth.socialaccount.models import SocialAccount
from django.core.management import BaseCommand, CommandError
from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from timetabling import claims
from timetabling.models import User
from timetabling.services.people import accounts
from timetabling.serving import starting


class Command(BaseCommand):
    help = _(
        "Lists accounts; closes one, which ends its sessions and API tokens; reopens it; "
        "or disconnects it from the provider."
    )
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument("action", choices=("list", "close", "reopen", "disconnect"))
        parser.add_argument(
            "who",
            nargs="?",
            default="",
            metavar="WHO",
            help=_(
                "the account's e-mail address, or its subject at the provider; "
                "for list, any part of those or of a name"
            ),
        )

    def handle(self, *args: Any, action: str, who: str, **options: Any) -> None:
        starting.check_tables()
        if action == "list":
            self._list(who)
            return
        named = User.objects.filter(Q(email=who.lower()) | Q(socialaccount__uid=who)).distinct()
        if not who or len(named) != 1:
            message = _(
                "“%(who)s” is not the address or subject of exactly one account. "
                "Look for it with: account list"
            )
            raise CommandError(message % {"who": who}, returncode=2)
        facts = {"name": _printable(str(named[0]))}
        if action == "close":
            accounts.close(named[0])
            done = _("The account of %(name)s is closed.")
        elif action == "reopen":
            accounts.reopen(named[0])
            done = _("The account of %(name)s is open. For a new password, use link.")
        elif accounts.disconnect(named[0]):
            done = _("The university's sign-in no longer opens the account of %(name)s.")
        else:
            message = _("The account of %(name)s is not connected to the provider.")
            raise CommandError(message % facts, returncode=2)
        self.stdout.write(done % facts)

    def _list(self, sought: str) -> None:
        names = [
            _("Name"),
            _("E-mail"),
            pgettext("account", "Subject"),
            _("E-mail at the provider"),
        ]
        self.stdout.write("\t".join([*names, pgettext("account", "State"), _("Last sign-in")]))
        for user in User.objects.prefetch_related("socialaccount_set").order_by("pk"):
            connected: list[SocialAccount] = list(user.socialaccount_set.all())  # type: ignore[attr-defined]
            subjects = " ".join(each.uid for each in connected)
            cells = [str(user), user.email, subjects, " ".join(map(claims.address_of, connected))]
            if any(sought.casefold() in cell.casefold() for cell in cells):
                is_open = user.is_active
                state = pgettext("account", "open") if is_open else pgettext("account", "closed")
                seen = user.last_login.date().isoformat() if user.last_login else ""
                self.stdout.write("\t".join([*map(_printable, cells), state, seen]))


def _printable(text: str) -> str:
    """People choose their names, which must not steer the operator's terminal."""
    return "".join(each if each.isprintable() else " " for each in text).strip()
