"""Who changed what, with enough kept to undo it."""

from django.db import models
from django.utils import timezone

from timetabling.models.scoping import Scoped
from timetabling.models.terms import Term
from timetabling.models.units import Role, Unit, User


class Change(Scoped):
    unit = models.ForeignKey(Unit, models.CASCADE, related_name="changes")
    term = models.ForeignKey(Term, models.CASCADE, null=True, related_name="changes")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)
    # The code of an `Action`.
    action = models.CharField(max_length=200)
    subject = models.TextField(blank=True)
    # The role that the edit needed, and that undoing it needs.
    role = models.CharField(max_length=20, choices=Role)
    # [model, primary key, before, after]; a side is null where the row did not exist, and an
    # update keeps only the fields that differ.
    rows = models.JSONField(default=list)
    undoes = models.OneToOneField("self", models.CASCADE, null=True, related_name="undone_by")

    class Meta:
        ordering = ["-pk"]
