"""`link`: a way in that needs no password and no mail."""

import argparse
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError
from django.utils.translation import gettext as _

from timetabling.forms.accounts import email_field
from timetabling.models import User
from timetabling.services.base import site
from timetabling.services.people import accounts


class Command(BaseCommand):
    help = _("Prints a new sign-in link, which works once.")
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: argparse.ArgumentParser) -> None:
        parser.add_argument(
            "email",
            nargs="?",
            default="",
            metavar="EMAIL",
            help=_("whose link it is (default: the owner of this computer's Ensala)"),
        )
        parser.add_argument(
            "--site-administrator",
            action="store_true",
            help=_("let this person create units, and make the account if there is none"),
        )

    def handle(self, *args: Any, email: str, site_administrator: bool, **options: Any) -> None:
        hosted = settings.HOSTED_URL
        if not email and (hosted or site_administrator):
            message = _("Say whose link it is: link EMAIL, or link EMAIL --site-administrator.")
            raise CommandError(message, returncode=2)
        try:
            user = self._person(email, site_administrator) if email else accounts.owner()
            path = accounts.sign_in_path(user)
        except DatabaseError as error:
            message = _("The database is not ready (%(cause)s). Start Ensala first.")
            raise CommandError(message % {"cause": str(error).strip()}, returncode=2) from None
        self.stdout.write(site.url(path))

    def _person(self, email: str, site_administrator: bool) -> User:
        try:
            email = email_field().clean(email).lower()
        except ValidationError:
            message = _("“%(email)s” is not an e-mail address.")
            raise CommandError(message % {"email": email}, returncode=2) from None
        user = User.objects.filter(email=email).first()
        if user and not user.is_active:
            raise CommandError(_("This account has been closed."), returncode=2)
        if site_administrator:
            if user:
                news = _("The existing account of %(name)s is now a site administrator's.")
                self.stderr.write(news % {"name": user})
            user = user or accounts.create("", email)
            User.objects.filter(pk=user.pk).update(is_superuser=True)
        if not user:
            message = _(
                "No account has the address %(email)s. "
                "Invite the person to a unit, or add --site-administrator."
            )
            raise CommandError(message % {"email": email}, returncode=2)
        return user
