"""A worker's sign of life, given for as long as it takes messages from the broker."""

import logging
import os
import threading
from collections.abc import Callable
from typing import Any

from celery import bootsteps
from django.db import connections

from timetabling.services import runs, workers

SECONDS = 3

logger = logging.getLogger(__name__)
_using_database = threading.Lock()


class Heartbeat(bootsteps.StartStopStep):  # type: ignore[misc]
    """Celery stops this step when it loses the broker, and starts it again when it is back."""

    requires = ("celery.worker.consumer.tasks:Tasks",)

    def __init__(self, consumer: Any, **options: Any) -> None:
        super().__init__(consumer, **options)
        self._stopped = threading.Event()
        # A process that replaces a dead one must not inherit an open transaction.
        os.register_at_fork(
            before=_using_database.acquire,
            after_in_parent=_using_database.release,
            after_in_child=_using_database.release,
        )

    def start(self, consumer: Any) -> None:
        self._stopped = threading.Event()
        arguments = (consumer.hostname, self._stopped)
        threading.Thread(target=_keep_beating, args=arguments, daemon=True).start()

    def stop(self, consumer: Any) -> None:
        self._stopped.set()
        _in_database(lambda: workers.leave(consumer.hostname))

    shutdown = stop


def _keep_beating(name: str, stopped: threading.Event) -> None:
    def beat() -> None:
        if not stopped.is_set():
            workers.beat(name)
            runs.sweep()

    while not stopped.is_set():
        _in_database(beat)
        stopped.wait(SECONDS)


def _in_database(action: Callable[[], object]) -> None:
    with _using_database:
        try:
            action()
        except Exception:  # The database may be back by the next beat.
            logger.exception("The worker could not report to the database")
        finally:
            connections.close_all()
