"""Ensala's rules for django-allauth."""

import logging
from contextlib import suppress
from typing import Any, NoReturn

from allauth.account.adapter import DefaultAccountAdapter
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from allauth.socialaccount.providers.base import AuthProcess
from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from solver import InputError
from timetabling.models import User
from timetabling.services.people import accounts, mail

log = logging.getLogger(__name__)

# In the session: where someone who left for the provider was going, such as to an invitation.
DESTINATION = "destination"


def turn_back(request: HttpRequest, cause: str) -> HttpResponse:
    """Return to where the attempt to sign in or connect began."""
    then = request.session.pop(DESTINATION, None)
    messages.error(request, cause)
    if request.user.is_authenticated:
        return redirect("account")
    return redirect(reverse("sign-in", query={"next": then} if then else None))


class Accounts(DefaultAccountAdapter):  # type: ignore[misc]
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": gettext_lazy("The e-mail address or the password is wrong."),
        "too_many_login_attempts": gettext_lazy(
            "Too many failed attempts. Try again in five minutes."
        ),
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def add_message(self, *args: Any, **kwargs: Any) -> None:
        """The page that follows says enough."""

    def respond_user_inactive(self, request: HttpRequest, user: User) -> HttpResponse:
        return turn_back(request, _("This account has been closed."))

    def set_password(self, user: User, password: str) -> None:
        accounts.set_password(user, password, forgotten=True)

    def send_password_reset_mail(self, user: User, email: str, context: dict[str, Any]) -> None:
        # A mailbox must not open an account that only the provider opens.
        if user.has_usable_password():
            details = {
                "link": context["password_reset_url"],
                "hours": settings.PASSWORD_RESET_TIMEOUT // 3600,
            }
            mail.send(user.email, _("A new password for Ensala"), "accounts/reset.txt", details)


class Provider(DefaultSocialAccountAdapter):  # type: ignore[misc]
    """The provider's subject identifies a person. An e-mail address never does."""

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        process = sociallogin.state.get("process")
        if process == AuthProcess.CONNECT:
            if sociallogin.is_existing and sociallogin.user != request.user:
                _refuse(request, _("That sign-in already opens another account in Ensala."))
        elif not sociallogin.is_existing:
            self._create_account(request, sociallogin)
        elif not sociallogin.user.email and (email := _verified_address(sociallogin)):
            # The provider may not have been trusted when the account was made.
            person = User.objects.get(pk=sociallogin.user.pk)
            with suppress(InputError):
                accounts.describe(person, person.first_name, email)

    def _create_account(self, request: HttpRequest, login: SocialLogin) -> None:
        email = _verified_address(login)
        name = login.user.get_full_name() or login.user.username or email or login.account.uid
        try:
            with transaction.atomic():
                login.connect(request, accounts.create(name[: accounts.LONGEST_NAME], email))
        except InputError:
            cause = _(
                "%(email)s already has an account. Sign in with its password, "
                "then connect the two on your account page."
            )
            _refuse(request, cause % {"email": email})

    def get_connect_redirect_url(self, request: HttpRequest, socialaccount: object) -> str:
        return reverse("account")

    def on_authentication_error(
        self, request: HttpRequest, provider: object, exception: Exception | None, **details: Any
    ) -> NoReturn:
        if exception:
            log.warning("A sign-in through the provider failed: %s", exception)
        _refuse(request, _("The sign-in was not completed. Try again."))


def _verified_address(login: SocialLogin) -> str:
    return next((str(each.email) for each in login.email_addresses if each.verified), "")


def _refuse(request: HttpRequest, cause: str) -> NoReturn:
    raise ImmediateHttpResponse(turn_back(request, cause))
