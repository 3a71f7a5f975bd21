"""The first user of an installation, and links that sign someone in once."""

import hashlib
import secrets
from datetime import timedelta

from django.contrib.auth.hashers import make_password
from django.urls import reverse
from django.utils import timezone

from timetabling.models import SignInLink, User

LINK_LIFE = timedelta(hours=24)


def digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()


def owner() -> User:
    defaults = {"is_superuser": True, "password": make_password(None)}
    return User.objects.get_or_create(username="owner", defaults=defaults)[0]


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
