"""A term's named holidays, part days, and dates that follow another weekday's timetable."""

from django.db import models

from solver.model.times import MIDNIGHT
from timetabling.models.scoping import Scoped
from timetabling.models.terms import Term


class SpecialDay(Scoped):
    """Holidays given as bare dates, by a file or the API, are in `Term.holidays` instead."""

    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="special_days")
    name = models.CharField(max_length=200, blank=True)
    first = models.DateField()
    last = models.DateField()
    start = models.PositiveSmallIntegerField(default=0)
    end = models.PositiveSmallIntegerField(default=MIDNIGHT)
    follows = models.PositiveSmallIntegerField(null=True)

    class Meta:
        ordering = ["first", "start", "pk"]
