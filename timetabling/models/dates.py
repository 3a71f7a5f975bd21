"""What lies on top of the published week: outages, date changes and bookings."""

from datetime import date

from django.db import models
from django.utils import timezone

from solver.model.times import MIDNIGHT
from timetabling.models.rooms import Room
from timetabling.models.scoping import Scoped
from timetabling.models.terms import Term
from timetabling.models.units import Unit, User


class Outage(Scoped):
    """The room is out from `start` to `end` of each date, for every term and every borrower."""

    unit_path = "room__unit"

    room = models.ForeignKey(Room, models.CASCADE, related_name="outages")
    first = models.DateField()
    last = models.DateField()
    start = models.PositiveSmallIntegerField(default=0)
    end = models.PositiveSmallIntegerField(default=MIDNIGHT)
    note = models.TextField(blank=True)
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["first", "start", "pk"]

    def covers(self, day: date, start: int, end: int) -> bool:
        """It takes some of those hours."""
        return self.first <= day <= self.last and self.start < end and start < self.end


class DateChange(Scoped):
    """What happens instead to one meeting, on those of its dates from `first` to `last`.

    What is null stays as the weekly plan says. Of two changes to one date, the later counts.
    """

    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="date_changes")
    # Meetings' keys and not relations, since a release outlives the draft's meetings.
    meeting = models.BigIntegerField()
    first = models.DateField()
    # Null: to the end of the term.
    last = models.DateField(null=True)
    cancelled = models.BooleanField(default=False)
    room = models.ForeignKey(Room, models.CASCADE, null=True, related_name="date_changes")
    start = models.PositiveSmallIntegerField(null=True)
    end = models.PositiveSmallIntegerField(null=True)
    # Days later, or earlier if negative.
    shift = models.SmallIntegerField(default=0)
    # The class's other meeting, when that is where `shift`, `start` and `end` put the lesson.
    to_meeting = models.BigIntegerField(null=True)
    note = models.TextField(blank=True)
    # From this date it has no room: its owner changed the room, which stopped suiting the class.
    room_lost = models.DateField(null=True)
    # The unit's own outage, when this change is part of its relocation and goes with it.
    outage = models.ForeignKey(Outage, models.CASCADE, null=True, related_name="date_changes")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]


class Booking(Scoped):
    """`unit` made it, and may have only borrowed the room."""

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="bookings")
    room = models.ForeignKey(Room, models.CASCADE, related_name="bookings")
    title = models.CharField(max_length=200)
    responsible = models.CharField(max_length=200, blank=True)
    start = models.PositiveSmallIntegerField()
    end = models.PositiveSmallIntegerField()
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.title


class BookingDate(Scoped):
    unit_path = "booking__unit"

    booking = models.ForeignKey(Booking, models.CASCADE, related_name="dates")
    date = models.DateField(db_index=True)
    # A release took this date. It stays lost, since its people have been told so.
    displaced = models.BooleanField(default=False)

    class Meta:
        ordering = ["date"]
        constraints = [models.UniqueConstraint(fields=["booking", "date"], name="booked_once")]
