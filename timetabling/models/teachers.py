"""The people behind the names that classes list."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from timetabling.models.scoping import Scoped
from timetabling.models.units import Unit


class Teacher(Scoped):
    """Never deleted, since published addresses lead here. No edit adds a row or changes `email`,
    so that history holds no address."""

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="teachers")
    name = models.TextField(_("name"))
    # A person chose the name, so no file respells it.
    named = models.BooleanField(default=False)
    email = models.EmailField(_("e-mail address"), blank=True)
    merged_into = models.ForeignKey("self", models.CASCADE, null=True, related_name="+")
    # Files give this teacher the other's name, in the classes with these ids.
    namesake_of = models.ForeignKey("self", models.CASCADE, null=True, related_name="+")
    namesake_in = models.JSONField(default=list)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def topic(self) -> str:
        """Of the notices to this teacher in the outbox."""
        return f"teacher:{self.pk}"


class TeacherSpelling(Scoped):
    """One way in which a class has written the name, letter for letter."""

    unit_path = "teacher__unit"

    teacher = models.ForeignKey(Teacher, models.CASCADE, related_name="spellings")
    text = models.TextField()

    class Meta:
        ordering = ["pk"]
