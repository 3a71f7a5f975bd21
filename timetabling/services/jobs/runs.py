"""The life of a run, of any kind: queued, claimed once, watched, finished."""

import logging
import threading
import time
from collections.abc import Callable, Iterable, Mapping
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import connection, transaction
from django.db.models.functions import Now
from django.utils import timezone, translation

from solver import InputError
from solver.io.formats import Json
from timetabling import logs
from timetabling.models import Role, Run, Term
from timetabling.services.base import faults, quotas
from timetabling.services.base.access import Access
from timetabling.services.history import edits
from timetabling.services.jobs import queue, workers

log = logging.getLogger(__name__)

PULSE_SECONDS = 0.4
# How long a finished run waits for a database that is away.
OUTAGE_SECONDS = 300
_FAILURES = {faults.Fault.DATABASE: Run.Failure.DATABASE, faults.Fault.DISK: Run.Failure.DISK}


def enqueue(access: Access, term: Term, kind: str, options: Json, **fields: Any) -> Run:
    """Raises InputError beyond the unit's limits."""
    options = options | {"language": translation.get_language()}
    run = Run(term=term, user=access.user, kind=kind, options=options, **fields)
    run.lane = queue.lane_of(run)
    quotas.check_run(access.unit, run)
    run.save()
    log.info("Queued run %s", run.pk)
    transaction.on_commit(queue.dispatch, robust=True)
    return run


def stop(access: Access, run: Run) -> None:
    access.require(Role.COORDINATOR)
    rows = Run.objects.of(access.unit).filter(pk=run.pk)
    rows.filter(status=Run.Status.QUEUED).update(status=Run.Status.STOPPED, finished=timezone.now())
    rows.filter(status=Run.Status.RUNNING).update(stop_requested=True)


def vouch(run_ids: Iterable[int]) -> None:
    """A worker speaks for its processes, whose own threads starve while C code holds the GIL."""
    Run.unscoped.filter(pk__in=run_ids, status=Run.Status.RUNNING).update(heartbeat=Now())


def sweep(silence: timedelta = settings.SILENCE) -> None:
    """Fail the runs whose worker died, keeping their best."""
    silent = Run.unscoped.filter(status=Run.Status.RUNNING, heartbeat__lt=Now() - silence)
    for run_id in silent.values_list("pk", flat=True):
        failure = {
            "status": Run.Status.FAILED,
            "error": Run.Failure.ABANDONED,
            "finished": timezone.now(),
        }
        if silent.filter(pk=run_id).update(**failure):
            with logs.about(run=run_id):
                log.warning("The run's worker has gone silent")


def recover() -> None:
    """At start-up the broker may have lost what was waiting, and with no worker nothing runs."""
    if not workers.any_alive():
        sweep(silence=timedelta(0))
    queue.dispatch(patience=timedelta(0))


class Job:
    """A claimed run. A thread saves its progress, so that the work never waits for the database."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self._row = Run.unscoped.filter(pk=run.pk, status=Run.Status.RUNNING)
        self._latest: tuple[Json, Callable[[], Json] | None] | None = None
        self._saved: object = None
        self._stop = threading.Event()
        self._cut_short = False
        self._over = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self.on_finish: Callable[[], object] | None = None

    def report(self, progress: Json, result: Callable[[], Json] | None = None) -> None:
        """`result` is a function because most reports are replaced before they are saved."""
        self._latest = progress, result

    def stopped(self) -> bool:
        return self._stop.is_set()

    def perform(self, handler: Callable[["Job"], None]) -> None:
        self._watcher.start()
        try:
            error = _error_of(lambda: handler(self))
        finally:
            self._over.set()
            self._watcher.join()
        if self._cut_short:
            error = error or Run.Failure.ABANDONED
        if fault := _error_of(lambda: _patiently(lambda: self._finish(error))):
            # The last report cannot be stored, so the one before it stands.
            self._latest = None
            _patiently(lambda: self._finish(fault))

    def _finish(self, error: str) -> None:
        status = Run.Status.STOPPED if self.stopped() else Run.Status.DONE
        effects = None if error else self.on_finish
        # An attempt that was rolled back has saved nothing.
        self._saved = None
        # One transaction, so that nobody sees a finished run whose effects are missing.
        with transaction.atomic():
            if effects:
                # Before the run's row, which is the order in which requests take the two.
                edits.lock(self.run.term.unit)
            status = Run.Status.FAILED if error else status
            if self._save(status=status, error=error, finished=timezone.now()) and effects:
                self.run.refresh_from_db()
                if error := _error_of(transaction.atomic(effects), but=faults.DATABASE_ERRORS):
                    row = Run.unscoped.filter(pk=self.run.pk)
                    row.update(status=Run.Status.FAILED, error=error)

    def _save(self, **fields: object) -> bool:
        """False if the run is no longer this worker's."""
        latest = self._latest
        if latest is not None and latest is not self._saved:
            fields["progress"], result = latest
            if result:
                fields["result"] = result()
        ours = self._row.update(heartbeat=Now(), **fields)
        self._saved = latest
        return bool(ours)

    def _watch(self) -> None:
        failing = False
        with logs.about(run=self.run.pk), translation.override(self.run.options.get("language")):
            while not self._over.wait(PULSE_SECONDS):
                # A solve may take an hour. An import or export is soon over, and is waited for.
                if workers.this_one_is_stopping() and self.run.lane != Run.Lane.FILES:
                    self._cut_short = True
                    self._stop.set()
                try:
                    # Asked first, so that a report that cannot be saved does not disable Stop.
                    if not self._row.filter(stop_requested=False).exists():
                        self._stop.set()
                    self._save()
                    failing = False
                except Exception as error:
                    if not failing:
                        log.warning("The run cannot save its progress: %r", error)
                    failing = True
                    connection.close()
        connection.close()


def _error_of(action: Callable[[], object], but: tuple[type[Exception], ...] = ()) -> str:
    """What to store as the run's error if the action fails, and otherwise nothing."""
    try:
        action()
    except but:
        raise
    except InputError as refusal:
        return str(refusal)
    except Exception as error:
        if (fault := faults.of(error)) in _FAILURES:
            log.error("%s: %s", fault.value, error)
            return _FAILURES[fault]
        log.exception("The run failed")
        return Run.Failure.CRASHED
    return ""


def _patiently(action: Callable[[], None]) -> None:
    deadline = time.monotonic() + OUTAGE_SECONDS
    while True:
        try:
            return action()
        except faults.DATABASE_ERRORS:
            if time.monotonic() > deadline:
                raise
            connection.close()
            time.sleep(1)


def work(run_id: int, handlers: Mapping[str, Callable[[Job], None]]) -> None:
    """Do the run unless another delivery of the same message already has."""
    with logs.about(run=run_id):
        if not workers.this_one_is_stopping() and (run := queue.claim(run_id)):
            log.info("Started")
            with translation.override(run.options.get("language")):
                Job(run).perform(lambda job: handlers[run.kind](job))
        else:
            log.info("Already taken, or not its turn")
