"""A unit's share of one web process, so that a busy unit leaves threads and time to the others."""

import threading
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import OperationalError
from django.utils.translation import gettext as _

from timetabling.models import Unit
from timetabling.services.base import quotas

# How long a request waits for rows that another has locked.
PATIENCE_SECONDS = 2
# A page and its polling overlap. Each request beyond these first waits a pause longer.
_UNHINDERED = 2
_PAUSE_SECONDS = 0.5
# Or this many times the processor's time of the unit's last request, which holds a flood of
# costly requests to about a quarter of the process.
_PAUSE_FACTOR = 8
_LONGEST_PAUSE_SECONDS = 3
_LOCK_NOT_AVAILABLE = "55P03"

_serving: Counter[int] = Counter()
_last_cost: dict[int, float] = {}
_counting = threading.Lock()


@contextmanager
def admitted(unit: Unit) -> Iterator[None]:
    """Around a member's request. Raises BusyError if the unit has had its share."""
    quotas.count_request(unit)
    most = quotas.of(unit).threads
    with _counting:
        if 0 < most <= _serving[unit.pk]:
            raise _busy()
        _serving[unit.pk] += 1
        beyond = _serving[unit.pk] - _UNHINDERED
    begun = time.thread_time()
    try:
        if most and beyond > 0:
            # Threads share one core, so a few that never rest would slow all the others.
            pause = max(_PAUSE_SECONDS, _PAUSE_FACTOR * _last_cost.get(unit.pk, 0))
            time.sleep(min(beyond * pause, _LONGEST_PAUSE_SECONDS))
        yield
    finally:
        with _counting:
            _serving[unit.pk] -= 1
            _last_cost[unit.pk] = time.thread_time() - begun


def limit_waiting(connection: Any, **signal: object) -> None:
    """For each connection of a web process. A worker has nobody waiting, and waits its turn."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SET lock_timeout = '{PATIENCE_SECONDS}s'")


def as_busy(error: BaseException | None) -> quotas.BusyError | None:
    """The refusal that the error is, or stands for if it is a wait for a lock that ran out."""
    if isinstance(error, OperationalError):
        cause = error.__cause__
        codes = {getattr(cause, "sqlstate", ""), getattr(cause, "sqlite_errorname", "")}
        return _busy() if codes & {_LOCK_NOT_AVAILABLE, "SQLITE_BUSY"} else None
    return error if isinstance(error, quotas.BusyError) else None


def _busy() -> quotas.BusyError:
    cause = _(
        "This unit is busy with other work, such as an import, so this request was not carried "
        "out. Try again in a few seconds."
    )
    return quotas.BusyError(cause, PATIENCE_SECONDS)
