"""Rooms that units share, and the hours that each has published in them."""

from datetime import date

from django.db import models
from django.db.models import Q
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

    def spans(self, day: date) -> bool:
        return (self.start or date.min) <= day <= (self.end or date.max)


class LoanHours(Weekly):
    unit_path = "loan__room__unit"

    loan = models.ForeignKey(Loan, models.CASCADE, related_name="hours")

    class Meta:
        ordering = ["day", "start"]


class RoomClaim(Scoped):
    """A published lesson's right to its room. It names no class, since other units see it."""

    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="room_claims")
    room = models.ForeignKey(Room, models.CASCADE, related_name="room_claims")
    day = models.PositiveSmallIntegerField()
    start = models.PositiveSmallIntegerField()
    end = models.PositiveSmallIntegerField()
    # ISO dates, because week numbers mean nothing outside their term. Null: the term has none.
    dates = models.JSONField(null=True)
    # The right spans these dates, holidays included. Null: it has no such limit.
    first = models.DateField(null=True)
    last = models.DateField(null=True)
    # A later release, or the withdrawal of a loan, ended it before its term's end.
    cut_short = models.BooleanField(default=False)
    # Its unit's terms up to this key were planned when a unit's terms did not clash. It leaves
    # their drafts alone, though the agenda still gives the room to one lesson.
    spares_up_to = models.BigIntegerField(default=0)

    @staticmethod
    def spanning(first: date, last: date) -> Q:
        """The claims that may hold on some date from one to the other."""
        return (Q(first=None) | Q(first__lte=last)) & (Q(last=None) | Q(last__gte=first))
