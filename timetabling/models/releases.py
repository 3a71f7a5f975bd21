"""Releases, which never change once made, and the links that show them to anyone."""

from django.db import models
from django.utils import timezone

from timetabling.models.scoping import Scoped
from timetabling.models.terms import Term
from timetabling.models.units import Unit, User


class Release(Scoped):
    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="releases")
    number = models.PositiveIntegerField()
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)
    # The first date on which it holds. Null: all of its term, in place of every earlier release.
    effective = models.DateField(null=True)
    note = models.TextField(blank=True)
    # Plain JSON that names no row, written and read by `services.publishing.editions`.
    content = models.JSONField()
    fingerprint = models.CharField(max_length=64)
    placed = models.PositiveIntegerField()
    unplaced = models.PositiveIntegerField()
    conflicts = models.PositiveIntegerField()

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["term", "number"], name="one_release_per_number")
        ]


class PublicLink(Scoped):
    unit_path = "term__unit"

    term = models.OneToOneField(Term, models.CASCADE, related_name="+")
    # Not a digest, because the link is shown again and printed on doors.
    token = models.CharField(max_length=64, unique=True)


class UnitLink(Scoped):
    """One address for all of a unit's terms: it shows the one that is running."""

    unit = models.OneToOneField(Unit, models.CASCADE, related_name="+")
    token = models.CharField(max_length=64, unique=True)
