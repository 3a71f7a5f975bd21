"""A unit's share of one web process, so that a busy unit leaves threads and time to the others."""

import threading
import time
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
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
# A unit floods while it has this many refusals within one `Retry-After`, as only programs do.
_FLOOD = 10
# It then has one request at a time, and rests this many times the processor's time of each.
_REST_FACTOR = 25
_LOCK_NOT_AVAILABLE = "55P03"


@dataclass
class _Share:
    serving: int = 0
    last_cost: float = 0
    last_end: float = 0
    refusals: deque[float] = field(default_factory=lambda: deque(maxlen=_FLOOD))
    # Who has been refused in this flood, and is thus known to be a member.
    callers: set[str] = field(default_factory=set)

    def must_rest(self) -> bool:
        now = time.monotonic()
        if len(self.refusals) < _FLOOD or now - self.refusals[0] > PATIENCE_SECONDS:
            self.callers.clear()
            return False
        rest = min(_REST_FACTOR * self.last_cost, _LONGEST_PAUSE_SECONDS)
        return self.serving > 0 or now < self.last_end + rest

    def refusal(self, caller: str) -> quotas.BusyError:
        self.refusals.append(time.monotonic())
        self.callers.add(caller)
        return _busy()


_shares: defaultdict[int, _Share] = defaultdict(_Share)
_counting = threading.Lock()


@contextmanager
def admitted(unit: Unit, caller: str = "") -> Iterator[None]:
    """Around a member's request. Raises BusyError if the unit has had its share."""
    quotas.count_request(unit)
    most = quotas.of(unit).threads
    with _counting:
        share = _shares[unit.pk]
        if most and (share.must_rest() or most <= share.serving):
            raise share.refusal(caller)
        share.serving += 1
        beyond = share.serving - _UNHINDERED
    begun = time.thread_time()
    try:
        if most and beyond > 0:
            # Threads share one core, so a few that never rest would slow all the others.
            pause = max(_PAUSE_SECONDS, _PAUSE_FACTOR * share.last_cost)
            time.sleep(min(beyond * pause, _LONGEST_PAUSE_SECONDS))
        yield
    finally:
        with _counting:
            share.serving -= 1
            share.last_cost = time.thread_time() - begun
            share.last_end = time.monotonic()


def turn_away(unit_key: int, caller: str) -> None:
    """Raises BusyError at a caller who floods, without the queries that `admitted` comes after."""
    with _counting:
        share = _shares.get(unit_key)
        if share and caller and share.must_rest() and caller in share.callers:
            raise share.refusal(caller)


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
