"""The life of a run, of any kind: queued, claimed once, watched, finished."""

import logging
import threading
from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

from django.db import DatabaseError, connection, transaction
from django.utils import timezone, translation
from django.utils.translation import gettext_noop
from kombu.exceptions import OperationalError

from solver import InputError
from solver.formats import Json
from timetabling import logs
from timetabling.celery import app
from timetabling.models import Role, Run, Term
from timetabling.services import workers
from timetabling.services.access import Access

log = logging.getLogger(__name__)

PULSE_SECONDS = 0.4
SILENCE = timedelta(seconds=30)

CRASHED = gettext_noop("The run failed because of a fault in Ensala. The server's log has details.")
ABANDONED = gettext_noop("The worker stopped in the middle of this run.")


def enqueue(access: Access, term: Term, kind: str, options: Json, **fields: Any) -> Run:
    options = options | {"language": translation.get_language()}
    run = Run.unscoped.create(term=term, user=access.user, kind=kind, options=options, **fields)
    log.info("Queued run %s", run.pk)
    transaction.on_commit(lambda: _send(run.pk))
    return run


def _send(run_id: int) -> None:
    try:
        app.send_task("timetabling.work", args=[run_id])
    except (OperationalError, OSError):
        log.warning("Run %s could not reach the broker; it will be sent again", run_id)


def stop(access: Access, run: Run) -> None:
    access.require(Role.COORDINATOR)
    rows = Run.objects.of(access.unit).filter(pk=run.pk)
    rows.filter(status=Run.Status.QUEUED).update(status=Run.Status.STOPPED, finished=timezone.now())
    rows.filter(status=Run.Status.RUNNING).update(stop_requested=True)


def sweep(patience: timedelta = SILENCE, silence: timedelta = SILENCE) -> None:
    """Fail the runs whose worker died, keeping their best, and resend what the broker lost."""
    now = timezone.now()
    Run.unscoped.filter(status=Run.Status.RUNNING, heartbeat__lt=now - silence).update(
        status=Run.Status.FAILED, error=ABANDONED, finished=now
    )
    waiting = Run.unscoped.filter(status=Run.Status.QUEUED, heartbeat__lt=now - patience)
    for run_id in waiting.order_by("pk").values_list("pk", flat=True):
        if waiting.filter(pk=run_id).update(heartbeat=now):
            _send(run_id)


def recover() -> None:
    """At start-up the broker may have lost what was waiting, and with no worker nothing runs."""
    sweep(patience=timedelta(0), silence=SILENCE if workers.any_alive() else timedelta(0))


class Job:
    """A claimed run. A thread saves its progress, so that the work never waits for the database."""

    def __init__(self, run: Run) -> None:
        self.run = run
        self._row = Run.unscoped.filter(pk=run.pk, status=Run.Status.RUNNING)
        self._latest: tuple[Json, Callable[[], Json] | None] | None = None
        self._saved: object = None
        self._stop = threading.Event()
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
        error = ""
        try:
            handler(self)
        except InputError as refusal:
            error = str(refusal)
        except Exception:
            log.exception("Run %s failed", self.run.pk)
            error = CRASHED
        finally:
            self._over.set()
            self._watcher.join()
        self._finish(error)

    def _finish(self, error: str) -> None:
        status = Run.Status.STOPPED if self.stopped() else Run.Status.DONE
        status = Run.Status.FAILED if error else status
        # One transaction, so that nobody sees a finished run whose effects are missing.
        with transaction.atomic():
            ours = self._save(status=status, error=error, finished=timezone.now())
            if ours and self.on_finish and not error:
                self.run.refresh_from_db()
                self.on_finish()

    def _save(self, **fields: object) -> bool:
        """False if the run is no longer this worker's."""
        latest = self._latest
        if latest is not None and latest is not self._saved:
            fields["progress"], result = latest
            if result:
                fields["result"] = result()
        ours = self._row.update(heartbeat=timezone.now(), **fields)
        self._saved = latest
        return bool(ours)

    def _watch(self) -> None:
        with translation.override(self.run.options.get("language")):
            while not self._over.wait(PULSE_SECONDS):
                try:
                    if not self._save() or self._row.filter(stop_requested=True).exists():
                        self._stop.set()
                except DatabaseError:
                    log.warning("Run %s could not save its progress", self.run.pk)
                    connection.close()
        connection.close()


def work(run_id: int, handlers: Mapping[str, Callable[[Job], None]]) -> None:
    """Do the run unless another delivery of the same message already has."""
    now = timezone.now()
    waiting = Run.unscoped.filter(pk=run_id, status=Run.Status.QUEUED)
    if waiting.update(status=Run.Status.RUNNING, started=now, heartbeat=now):
        run = Run.unscoped.select_related("term__unit", "user").get(pk=run_id)
        with logs.about(run=run_id), translation.override(run.options.get("language")):
            Job(run).perform(lambda job: handlers[run.kind](job))
