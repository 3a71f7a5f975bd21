"""Uploads on their way into a term, and what imports remember for the next one."""

from django.db import models
from django.utils import timezone

from timetabling.models.classes import Class
from timetabling.models.history import Change
from timetabling.models.runs import Run
from timetabling.models.scoping import Scoped
from timetabling.models.terms import Term
from timetabling.models.units import Unit, User


class Import(Scoped):
    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="imports")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)
    source = models.TextField()
    # The fields of `importers.Choices` that a person decides.
    choices = models.JSONField(default=dict)
    # Null until the worker has read the files with these choices.
    preview = models.JSONField(null=True)
    run = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")
    stored = models.BooleanField(default=False)
    change = models.ForeignKey(Change, models.SET_NULL, null=True, related_name="+")

    class Meta:
        ordering = ["-pk"]


class ImportFile(Scoped):
    unit_path = "batch__term__unit"

    batch = models.ForeignKey(Import, models.CASCADE, related_name="files")
    name = models.TextField()
    role = models.CharField(max_length=20, blank=True)
    content = models.BinaryField()

    class Meta:
        ordering = ["pk"]


class ImportHabits(Scoped):
    """The mapping and the answers of a unit's earlier imports."""

    unit = models.OneToOneField(Unit, models.CASCADE, primary_key=True, related_name="+")
    columns = models.JSONField(default=dict)
    answers = models.JSONField(default=dict)


class Origin(Scoped):
    """What the last file said of a class's demands, to tell its changes from a person's."""

    unit_path = "klass__term__unit"

    klass = models.OneToOneField(Class, models.CASCADE, primary_key=True, related_name="origin")
    said = models.JSONField(default=dict)
