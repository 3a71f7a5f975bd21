"""Rooms that units share, and the hours that each has published in them."""

from django.db import models
from django.utils import timezone

from timetabling.models.rooms import Room
from timetabling.models.scoping import Scoped
from timetabling.models.terms import Term, Weekly
from timetabling.models.units import Unit


class Loan(Scoped):
    """Scoped to the lender. The borrower reaches it through `unit.borrowings`."""

    unit_path = "room__unit"

    room = models.ForeignKey(Room, models.CASCADE, related_name="loans")
    borrower = models.ForeignKey(Unit, models.CASCADE, related_name="borrowings")
    start = models.DateField(null=True)
    end = models.DateField(null=True)
    created = models.DateTimeField(default=timezone.now)
    withdrawn = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]


class LoanHours(Weekly):
    unit_path = "loan__room__unit"

    loan = models.ForeignKey(Loan, models.CASCADE, related_name="hours")

    class Meta:
        ordering = ["day", "start"]


class RoomClaim(Scoped):
    """A lesson of a term's latest release, without its class: all that other units may learn."""

    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="room_claims")
    room = models.ForeignKey(Room, models.CASCADE, related_name="room_claims")
    day = models.PositiveSmallIntegerField()
    start = models.PositiveSmallIntegerField()
    end = models.PositiveSmallIntegerField()
    # ISO dates, because week numbers mean nothing outside their term. Null: the term has none.
    dates = models.JSONField(null=True)
