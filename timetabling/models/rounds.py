"""Collecting demands: a term's round, each teacher's questionnaire, and what was accepted."""

from django.db import models
from django.utils import timezone

from timetabling.models.links import Linked
from timetabling.models.scoping import Scoped
from timetabling.models.teachers import Teacher
from timetabling.models.terms import Term


class Round(Scoped):
    unit_path = "term__unit"

    term = models.OneToOneField(Term, models.CASCADE, related_name="+")
    # The last date for answers, where the term is held.
    deadline = models.DateField()
    note = models.TextField(blank=True)
    created = models.DateTimeField(default=timezone.now)

    @property
    def topic(self) -> str:
        """Of its messages in the outbox."""
        return f"round:{self.pk}"


class Questionnaire(Linked):
    unit_path = "round__term__unit"

    round = models.ForeignKey(Round, models.CASCADE, related_name="questionnaires")
    teacher = models.ForeignKey(Teacher, models.CASCADE, related_name="+")
    # A latecomer's own deadline.
    until = models.DateField(null=True)
    reminded = models.DateTimeField(null=True)
    answered = models.DateTimeField(null=True)
    # How many times it was answered.
    revision = models.PositiveIntegerField(default=0)
    # For each class, the fields of an `Answer` (`planning.demands.answers`).
    answers = models.JSONField(default=list)

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["round", "teacher"], name="one_questionnaire_each")
        ]

    @property
    def topic(self) -> str:
        return f"{self.round.topic}:{self.pk}"


class Acceptance(Scoped):
    """Part of the change that accepted an answer, so that an undo takes it back too."""

    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="acceptances")
    # A key and no relation: this outlasts the round, since imports go on reading it.
    questionnaire = models.BigIntegerField()
    revision = models.PositiveIntegerField()
    # As in the questionnaire, with no remarks, and only the values that the classes then had.
    answers = models.JSONField(default=list)

    class Meta:
        ordering = ["pk"]
