"""Tokens with which a program uses the API as the person who made them."""

import secrets
from datetime import timedelta

from django.utils import timezone

from timetabling.models import ApiToken, User
from timetabling.services.people.accounts import digest

# Lets the log, and scanners of leaked secrets, recognise one.
PREFIX = "ensala_"
# A busy script must not turn each of its reads into a write.
PRECISION = timedelta(minutes=1)


def create(user: User, name: str) -> str:
    secret = PREFIX + secrets.token_urlsafe(32)
    user.api_tokens.create(name=name, digest=digest(secret))
    return secret


def use(secret: str) -> ApiToken | None:
    tokens = ApiToken.objects.filter(digest=digest(secret), user__is_active=True)
    token, now = tokens.select_related("user").first(), timezone.now()
    if token and (token.last_used is None or now - token.last_used > PRECISION):
        tokens.update(last_used=now)
    return token
