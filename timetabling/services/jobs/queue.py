"""Which waiting run starts next. The broker is told of a run only when its turn has come."""

import logging
from collections import Counter
from datetime import timedelta

from django.conf import settings
from django.db.models import Max, Q, QuerySet
from django.db.models.functions import Now
from django.utils import timezone

from timetabling.models import Run
from timetabling.services.base import broker, quotas, transactions
from timetabling.services.jobs import workers

log = logging.getLogger(__name__)

TASK = "timetabling.work"
QUICK_MEETINGS = 1000
QUICK_SECONDS = 60
# A run that overstays its time limit by this much is stuck, and its process is killed.
GRACE_SECONDS = 900
# Units whose last turn was longer ago than this are equals.
MEMORY = timedelta(hours=6)


def lane_of(run: Run) -> Run.Lane:
    if run.instance is None:
        return Run.Lane.FILES
    meetings = sum(len(klass["meetings"]) for klass in run.instance["classes"])
    quick = meetings <= QUICK_MEETINGS and run.options.get("time_limit", 0) <= QUICK_SECONDS
    return Run.Lane.QUICK if quick else Run.Lane.LONG


class _Places:
    """The workers' processes. A lane leaves one of each worker's to every lighter lane."""

    def __init__(self) -> None:
        sizes = list(workers.alive().values_list("processes", flat=True))
        # A worker that is starting takes messages before its first beat.
        sizes = sizes or [settings.CELERY_WORKER_CONCURRENCY]
        self._free = [sum(size - lane for size in sizes) for lane in Run.Lane]
        self.held: Counter[tuple[int, int]] = Counter()
        running = Run.unscoped.filter(status=Run.Status.RUNNING)
        for unit, lane in running.values_list("term__unit", "lane"):
            self.take(unit, lane)

    def take(self, unit: int, lane: int) -> None:
        self.held[unit, lane] += 1
        for lighter in range(lane + 1):
            self._free[lighter] -= 1

    def at_limit(self, run: Run) -> bool:
        return 0 < quotas.of(run.term.unit).running <= self.held[run.term.unit_id, run.lane]

    def admit(self, run: Run) -> bool:
        return min(self._free[: run.lane + 1]) > 0 and not self.at_limit(run)


def _waiting() -> QuerySet[Run]:
    return Run.unscoped.filter(status=Run.Status.QUEUED)


def due() -> list[Run]:
    """The waiting runs that have a place now. Units take turns, however many each has queued."""
    waiting = list(_waiting().select_related("term__unit").defer(*Run.BULKY, "pins"))
    if not waiting:
        return []
    recent = Run.unscoped.filter(started__gt=timezone.now() - MEMORY).order_by()
    starts = recent.values_list("term__unit", "lane").annotate(last=Max("started"))
    served = {(unit, lane): last.timestamp() for unit, lane, last in starts}
    places, chosen = _Places(), []

    def turn(run: Run) -> tuple[bool, int, float, int]:
        queue = run.term.unit_id, run.lane
        return run.sent is None, places.held[queue], served.get(queue, 0), run.pk

    while waiting := [run for run in waiting if places.admit(run)]:
        run = min(waiting, key=turn)
        waiting.remove(run)
        places.take(run.term.unit_id, run.lane)
        chosen.append(run)
    return chosen


def behind_own(run: Run) -> bool:
    """Whether it waits because its unit already runs all that it may."""
    return _Places().at_limit(run)


def dispatch(patience: timedelta = settings.SILENCE / 3) -> None:
    """Send the runs that are due. A message that nobody acts on in time counts as lost."""
    unsent = _waiting().filter(Q(sent=None) | Q(sent__lte=Now() - patience))
    for run in due():
        if unsent.filter(pk=run.pk).update(sent=Now()):
            longest = run.options.get("time_limit", 0) + GRACE_SECONDS
            try:
                broker.send(TASK, run.pk, time_limit=longest)
            except broker.ERRORS as error:
                log.warning(
                    "Run %s did not reach the broker, and will be sent again: %s", run.pk, error
                )
                _waiting().filter(pk=run.pk).update(sent=None)
                return


def claim(run_id: int) -> Run | None:
    """The run, now running; None if it has been taken, stopped, or has lost its place."""
    row = _waiting().filter(pk=run_id)
    with transactions.claiming():
        if not (run := row.select_related("term__unit", "user").first()):
            return None
        if not _Places().admit(run):
            row.update(sent=None)
            return None
        run.status, run.started = Run.Status.RUNNING, timezone.now()
        # Conditional, because Stop does not take the lock.
        return run if row.update(status=run.status, started=run.started, heartbeat=Now()) else None
