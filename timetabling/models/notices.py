"""What a term's teachers were last told, from which the next notices are worked out."""

from django.db import models

from timetabling.models.releases import Release
from timetabling.models.scoping import Scoped
from timetabling.models.terms import Term


class Announcement(Scoped):
    unit_path = "term__unit"

    term = models.OneToOneField(Term, models.CASCADE, related_name="+")
    release = models.ForeignKey(Release, models.SET_NULL, null=True, related_name="+")
    # The lessons and bookings that differed from the plan: see `services/notices/dated.py`.
    dates = models.JSONField(default=dict)
