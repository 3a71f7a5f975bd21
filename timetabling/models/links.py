"""Rows that someone without an account reaches through a private link."""

import secrets

from django.db import models

from timetabling.models.scoping import Scoped

# Not a function of ours, which a migration would have to import.
new_token = secrets.token_urlsafe


class Linked(Scoped):
    """The token itself is kept, and not a digest: a reminder has to give the same link again."""

    # Null: revoked.
    token = models.CharField(max_length=64, unique=True, null=True, default=new_token)

    class Meta:
        abstract = True
