"""Messages to people, kept until the worker or a person has sent them."""

from django.db import models
from django.utils import timezone
from django.utils.translation import pgettext_lazy

from timetabling.models.scoping import Scoped
from timetabling.models.units import Unit


class Message(Scoped):
    class State(models.TextChoices):
        WAITING = "waiting", pgettext_lazy("message", "Waiting")
        SENDING = "sending", pgettext_lazy("message", "Being sent")
        SENT = "sent", pgettext_lazy("message", "Sent")
        FAILED = "failed", pgettext_lazy("message", "Failed")
        BY_HAND = "by_hand", pgettext_lazy("message", "To pass on")
        PASSED_ON = "passed_on", pgettext_lazy("message", "Passed on")

    unit = models.ForeignKey(Unit, models.CASCADE, related_name="outbox")
    # What it is about, from the general to the particular: "request:7".
    topic = models.CharField(max_length=200, blank=True)
    name = models.TextField(blank=True)
    to = models.EmailField(blank=True)
    reply_to = models.EmailField(blank=True)
    subject = models.TextField()
    body = models.TextField()
    link = models.TextField(blank=True)
    state = models.CharField(max_length=20, choices=State, default=State.WAITING, db_index=True)
    # How many times a worker has begun to send it since it was last queued.
    attempts = models.PositiveSmallIntegerField(default=0)
    # The mail server's own words.
    error = models.TextField(blank=True)
    created = models.DateTimeField(default=timezone.now)
    # When its state last changed.
    touched = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    @property
    def needs_someone(self) -> bool:
        return self.state in (self.State.FAILED, self.State.BY_HAND)
