"""A unit's request page, and the requests for a room that come through it."""

from django.db import models
from django.utils import timezone

from timetabling.models.dates import Booking
from timetabling.models.links import Linked
from timetabling.models.rooms import Room
from timetabling.models.units import Unit


class RequestPage(Linked):
    unit = models.OneToOneField(Unit, models.CASCADE, related_name="request_page")
    # Closed, it keeps its address, which may be printed on a door.
    open = models.BooleanField(default=False)
    # A date can be asked for from `notice_days` to `horizon_days` after today.
    notice_days = models.PositiveSmallIntegerField(default=2)
    horizon_days = models.PositiveSmallIntegerField(default=180)
    note = models.TextField(blank=True)
    # Of the mail to the coordinators.
    language = models.CharField(max_length=10, default="en")


class RoomRequest(Linked):
    """Edits change only its state, reason and booking, so that history holds no contact."""

    class State(models.TextChoices):
        PENDING = "pending"
        APPROVED = "approved"
        REFUSED = "refused"
        CANCELLED = "cancelled"

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="room_requests")
    # As YYYY-MM-DD, in order.
    dates = models.JSONField()
    start = models.PositiveSmallIntegerField()
    end = models.PositiveSmallIntegerField()
    seats = models.PositiveIntegerField()
    needs = models.JSONField(default=list)
    # The one that the requester would like, if any.
    room = models.ForeignKey(Room, models.SET_NULL, null=True, related_name="+")
    activity = models.CharField(max_length=200)
    remark = models.TextField(blank=True)
    # Both are empty once erased.
    name = models.CharField(max_length=150, blank=True)
    email = models.EmailField(blank=True)
    language = models.CharField(max_length=10, default="en")
    state = models.CharField(max_length=20, choices=State, default=State.PENDING)
    reason = models.TextField(blank=True)
    # It outlives a cancelled booking, which an undo brings back under the same key.
    booking = models.ForeignKey(
        Booking, models.DO_NOTHING, null=True, db_constraint=False, related_name="+"
    )
    # By date, the [start, end, room] that the requester was last told of.
    told = models.JSONField(default=dict)
    created = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    @property
    def topic(self) -> str:
        return f"request:{self.pk}"
