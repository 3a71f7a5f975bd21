"""Work for the worker. The database holds its state; the broker only carries its id."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from timetabling.models.scoping import Scoped
from timetabling.models.terms import Term
from timetabling.models.units import User


class Run(Scoped):
    class Status(models.TextChoices):
        QUEUED = "queued", _("Waiting")
        RUNNING = "running", _("Running")
        DONE = "done", _("Finished")
        STOPPED = "stopped", _("Stopped")
        FAILED = "failed", _("Failed")

    class Decision(models.TextChoices):
        ACCEPTED = "accepted", _("Accepted")
        DISCARDED = "discarded", _("Discarded")

    class Failure(models.TextChoices):
        CRASHED = (
            "crashed",
            _("The run failed because of a fault in Ensala. The server's log has details."),
        )
        ABANDONED = "abandoned", _("The worker stopped in the middle of this run.")
        DATABASE = "database", _("The database stopped answering during this run. Start it again.")
        DISK = (
            "disk",
            _("Ensala's disk is full. Ask whoever runs Ensala to free some space, and try again."),
        )

    class Lane(models.IntegerChoices):
        """From the lightest work to the heaviest."""

        FILES = 0
        QUICK = 1
        LONG = 2

    ACTIVE = (Status.QUEUED, Status.RUNNING)
    BULKY = ("instance", "keys", "result")

    unit_path = "term__unit"

    term = models.ForeignKey(Term, models.CASCADE, related_name="runs")
    user = models.ForeignKey(User, models.SET_NULL, null=True, related_name="+")
    kind = models.CharField(max_length=20)
    options = models.JSONField(default=dict)
    lane = models.PositiveSmallIntegerField(choices=Lane, default=Lane.FILES)

    # The term as it was at the start, so that later edits change nothing here.
    instance = models.JSONField(null=True)
    keys = models.JSONField(null=True)
    fingerprint = models.CharField(max_length=64, blank=True)
    pins = models.JSONField(default=list)

    status = models.CharField(max_length=20, choices=Status, default=Status.QUEUED, db_index=True)
    stop_requested = models.BooleanField(default=False)
    progress = models.JSONField(default=dict)
    result = models.JSONField(null=True)
    # The code of a `Failure`, or why the input was refused, in the language of whoever gave it.
    error = models.TextField(blank=True)
    decision = models.CharField(max_length=20, choices=Decision, blank=True)

    created = models.DateTimeField(default=timezone.now)
    # When the broker was last told of it. Null while it waits for its turn.
    sent = models.DateTimeField(null=True)
    started = models.DateTimeField(null=True, db_index=True)
    finished = models.DateTimeField(null=True)
    heartbeat = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["-pk"]

    @property
    def number(self) -> int:
        """What people call it. Its key counts every run of the site, and stands in for old ones."""
        return int(self.options.get("number", self.pk))

    @property
    def active(self) -> bool:
        return self.status in self.ACTIVE

    @property
    def error_text(self) -> str:
        return str(dict(self.Failure.choices).get(self.error, self.error))

    @property
    def elapsed(self) -> float:
        if self.started is None:
            return 0.0
        return ((self.finished or timezone.now()) - self.started).total_seconds()


class Worker(models.Model):
    name = models.CharField(max_length=255, unique=True)
    processes = models.PositiveSmallIntegerField()
    heartbeat = models.DateTimeField()
