"""`link`: a new way in, for a person who signed out or changed browsers."""

from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from timetabling.services import accounts
from timetabling.serving import address


class Command(BaseCommand):
    help = _("Prints a new sign-in link, which works once.")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            path = accounts.sign_in_path(accounts.owner())
        except DatabaseError as error:
            message = _("The database is not ready (%(cause)s). Start Ensala first.")
            raise CommandError(message % {"cause": str(error).strip()}, returncode=2) from None
        self.stdout.write(address.last_url() + path)
