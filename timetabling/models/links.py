"""Rows that someone without an account reaches through a private link."""

import secrets

from django.db import models

from timetabling.models.scoping import Scoped


def new_token() -> str:
    return secrets.token_urlsafe(24)


class Linked(Scoped):
    """The token itself is kept, and not a digest: a reminder has to give the same link again."""

    # Null: revoked.
    token = models.CharField(max_length=64, unique=True, null=True, default=new_token)

    class Meta:
        abstract = True
