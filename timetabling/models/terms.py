"""Terms and their grid of days and slots."""

from typing import Self
from uuid import uuid4

from django.db import models
from django.utils.translation import gettext_lazy as _

from solver.model.times import Period
from timetabling.models.scoping import Scoped
from timetabling.models.units import Unit


class Term(Scoped):
    unit = models.ForeignKey(Unit, models.CASCADE, related_name="terms")
    uid = models.UUIDField(default=uuid4, unique=True, editable=False)
    name = models.CharField(_("name"), max_length=200)
    start = models.DateField(_("first day"), null=True, blank=True)
    end = models.DateField(_("last day"), null=True, blank=True)
    timezone = models.CharField(_("time zone"), max_length=64, blank=True)
    holidays = models.JSONField(default=list, blank=True)
    overfill_percent = models.PositiveSmallIntegerField(default=0)
    spare_percent = models.PositiveSmallIntegerField(default=0)
    trust_was = models.BooleanField(default=False)
    criteria_order = models.JSONField(default=list, blank=True)
    # A flag, so that deleting a term with all its runs and history can be undone.
    deleted = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


class Day(Scoped):
    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="days")
    weekday = models.PositiveSmallIntegerField()

    class Meta:
        ordering = ["weekday"]
        constraints = [models.UniqueConstraint(fields=["term", "weekday"], name="one_day_each")]


class Slot(Scoped):
    """Times are minutes after midnight, because a day can end at 24:00."""

    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="slots")
    code = models.CharField(max_length=8, blank=True)
    start = models.PositiveSmallIntegerField()
    end = models.PositiveSmallIntegerField()

    class Meta:
        ordering = ["start", "end"]


class Weekly(Scoped):
    """A stored `Period`."""

    day = models.PositiveSmallIntegerField()
    start = models.PositiveSmallIntegerField()
    end = models.PositiveSmallIntegerField()
    weeks = models.JSONField(null=True, blank=True)

    class Meta:
        abstract = True

    @classmethod
    def at(cls, period: Period, **fields: object) -> Self:
        row = cls(**fields)
        row.period = period
        return row

    @property
    def period(self) -> Period:
        weeks = None if self.weeks is None else frozenset(self.weeks)
        return Period(self.day, self.start, self.end, weeks)

    @period.setter
    def period(self, period: Period) -> None:
        self.day, self.start, self.end = period.day, period.start, period.end
        self.weeks = None if period.weeks is None else sorted(period.weeks)
