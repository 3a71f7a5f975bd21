"""What happened in a unit besides edits, which `Change` records."""

from django.db import models
from django.utils import timezone

from timetabling.models.scoping import Scoped
from timetabling.models.units import Unit, User


class Event(Scoped):
    unit = models.ForeignKey(Unit, models.CASCADE, related_name="events")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)
    # The code of an `Action`.
    action = models.CharField(max_length=200)
    subject = models.TextField(blank=True)

    class Meta:
        ordering = ["-pk"]
