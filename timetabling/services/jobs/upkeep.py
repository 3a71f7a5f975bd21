"""What every web and worker process does every few seconds, so that any one of them is enough."""

import time
from datetime import timedelta

from django.conf import settings
from django.contrib.sessions.models import Session
from django.db.models import F, Window
from django.db.models.functions import RowNumber
from django.utils import timezone

from timetabling.models import Run, Worker
from timetabling.services.jobs import runs, workers

RUNS_KEPT = 20
PRUNING_SECONDS = 3600
_BATCH = 500


class Upkeep:
    def __init__(self) -> None:
        self._since = self._last = self._pruned = time.time()

    def __call__(self) -> None:
        silence = settings.SILENCE.total_seconds()
        workers.any_alive()  # Raises while the database is away.
        now = time.time()
        # After an outage, or a laptop's sleep, every run looks silent. Let them speak first.
        if now - self._last > silence / 2:
            self._since = now
        self._last = now
        if now - self._since >= silence / 3:
            runs.sweep()
        if now - self._pruned >= PRUNING_SECONDS:
            self._pruned = now
            prune()


def prune() -> None:
    """Forget dead workers, expired sessions, and old runs that nothing came of."""
    now = timezone.now()
    Worker.objects.filter(heartbeat__lt=now - timedelta(days=1)).delete()
    Session.objects.filter(expire_date__lt=now).delete()
    if not settings.KEEP_RUNS_DAYS:
        return
    age = Window(RowNumber(), partition_by=["term", "kind"], order_by=F("pk").desc())
    surplus = Run.unscoped.annotate(age=age).filter(age__gt=RUNS_KEPT).values("pk")
    old = Run.unscoped.filter(
        pk__in=surplus, finished__lt=now - timedelta(days=settings.KEEP_RUNS_DAYS)
    ).exclude(decision=Run.Decision.ACCEPTED)
    while batch := list(old.values_list("pk", flat=True)[:_BATCH]):
        Run.unscoped.filter(pk__in=batch).only("pk").delete()
