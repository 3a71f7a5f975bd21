"""A thread that goes to the database every few seconds."""

import logging
import os
import threading
from collections.abc import Callable

from django.db import connections

from timetabling.services.base import faults
from timetabling.services.jobs import workers

logger = logging.getLogger(__name__)

_using_database = threading.Lock()
# A process that replaces a dead one must not inherit an open transaction.
os.register_at_fork(
    before=_using_database.acquire,
    after_in_parent=_using_database.release,
    after_in_child=_using_database.release,
)


def repeat(action: Callable[[], object]) -> threading.Event:
    """Do it now and at every beat, until the returned event is set."""
    stopped = threading.Event()

    def loop() -> None:
        while not stopped.is_set():
            attempt(lambda: stopped.is_set() or action())
            stopped.wait(workers.BEAT_SECONDS)

    threading.Thread(target=loop, daemon=True).start()
    return stopped


def attempt(action: Callable[[], object]) -> None:
    with _using_database:
        try:
            action()
        except Exception as error:  # The next round may go better.
            if fault := faults.of(error):
                logger.warning("%s: %s", fault.value, error)
            else:
                logger.exception("A round of upkeep failed")
        finally:
            connections.close_all()
