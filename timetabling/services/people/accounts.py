"""People's accounts, and links that sign someone in once."""

import hashlib
import secrets
from datetime import timedelta

from allauth.account.models import EmailAddress
from allauth.socialaccount.models import SocialAccount
from django.contrib.auth.hashers import make_password
from django.db import IntegrityError, transaction
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Invitation, SignInLink, User
from timetabling.models.units import OWNER

LONGEST_NAME = 150
LINK_LIFE = timedelta(hours=24)


def digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def owner() -> User:
    defaults = {"is_superuser": True, "password": make_password(None)}
    return User.objects.get_or_create(username=OWNER, defaults=defaults)[0]


def create(name: str, email: str, password: str | None = None) -> User:
    # Nobody chooses a username, so nobody can become the owner.
    user = User(username=secrets.token_hex(16), password=make_password(password))
    describe(user, name, email)
    return user


def describe(user: User, name: str, email: str) -> None:
    user.first_name, user.email = name, email.lower()
    try:
        with transaction.atomic():
            user.save(update_fields=["first_name", "email"] if user.pk else None)
            # allauth keeps a copy, by which a former address would still sign in.
            EmailAddress.objects.filter(user=user).exclude(email=user.email).delete()
    except IntegrityError:
        raise InputError("email", _("This address already has an account.")) from None


def uses_provider(user: User) -> bool:
    return bool(SocialAccount.objects.filter(user=user).exists())


def disconnect(user: User) -> bool:
    """Frees its subject at the provider for another account. False if it had none."""
    return bool(SocialAccount.objects.filter(user=user).delete()[0])


@transaction.atomic
def set_password(user: User, password: str, *, forgotten: bool = False) -> None:
    """Ends other sessions. After a forgotten password every other way in is closed too."""
    user.set_password(password)
    user.save(update_fields=["password"])
    SignInLink.objects.filter(user=user).delete()
    if forgotten:
        user.api_tokens.all().delete()
        disconnect(user)


@transaction.atomic
def close(user: User) -> None:
    """Its work and its roles stay. Reopening brings back no old session, token or password."""
    user.is_active = False
    user.set_unusable_password()
    user.save(update_fields=["is_active", "password"])
    user.api_tokens.all().delete()
    SignInLink.objects.filter(user=user).delete()
    Invitation.unscoped.filter(inviter=user).delete()


def reopen(user: User) -> None:
    user.is_active = True
    user.save(update_fields=["is_active"])


def sign_in_path(user: User) -> str:
    token = secrets.token_urlsafe(32)
    SignInLink.objects.filter(expires__lt=timezone.now()).delete()
    SignInLink.objects.create(user=user, digest=digest(token), expires=timezone.now() + LINK_LIFE)
    return reverse("sign-in-link", args=[token])


def redeem(token: str) -> User | None:
    links = SignInLink.objects.filter(
        digest=digest(token), expires__gt=timezone.now(), user__is_active=True
    )
    link = links.select_related("user").first()
    # The delete's count settles a race between two uses of one link.
    return link.user if link and links.delete()[0] else None
