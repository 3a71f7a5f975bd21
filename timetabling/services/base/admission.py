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
from timetabling.services.base import quotas, rates

# How long a request waits for rows that another has locked.
PATIENCE_SECONDS = 2
# A page and its polling overlap. Each request beyond these first waits a pause longer.
_UNHINDERED = 2
_PAUSE_SECONDS = 0.5
# Or this many times the processor's time of the unit's last request, which holds a flood of
# costly requests to about a quarter of the process.
_PAUSE_FACTOR = 8
_LONGEST_PAUSE_SECONDS = 3
# This many refusals within one `Retry-After`, as only programs get, make a flood for some seconds.
_FLOOD = 10
_FLOOD_SECONDS = 3
# The unit then has one request at a time, and rests this many times the processor's time of each.
_REST_FACTOR = 50
_LOCK_NOT_AVAILABLE = "55P03"


@dataclass
class _Share:
    serving: int = 0
    last_cost: float = 0
    last_end: float = 0
    refusals: deque[float] = field(default_factory=lambda: deque(maxlen=_FLOOD))
    flood_ends: float = 0
    # Who has been refused in this flood, and is thus known to be a member.
    callers: set[str] = field(default_factory=set)

    def must_rest(self) -> bool:
        now = time.monotonic()
        if now >= self.flood_ends:
            self.callers.clear()
            return False
        rest = min(_REST_FACTOR * self.last_cost, _LONGEST_PAUSE_SECONDS)
        return self.serving > 0 or now < self.last_end + rest

    def refuse(self, caller: str) -> bool:
        """Returns whether the refusals now make a flood, and then counts them anew."""
        now = time.monotonic()
        self.refusals.append(now)
        self.callers.add(caller)
        floods = len(self.refusals) == _FLOOD and now - self.refusals[0] <= PATIENCE_SECONDS
        if floods:
            self.refusals.clear()
            self.flood_ends = now + _FLOOD_SECONDS
        return floods


_shares: defaultdict[int, _Share] = defaultdict(_Share)
_counting = threading.Lock()


def _refusal(unit_key: int, caller: str) -> quotas.BusyError:
    with _counting:
        floods = _shares[unit_key].refuse(caller)
    if floods:
        # Another process may have too few of the flood's connections to notice it.
        rates.mark(f"flood:{unit_key}", _FLOOD_SECONDS)
    return _busy()


@contextmanager
def admitted(unit: Unit, caller: str = "") -> Iterator[None]:
    """Around a member's request. Raises BusyError if the unit has had its share."""
    quotas.count_request(unit)
    most = quotas.of(unit).threads
    floods_elsewhere = most and rates.is_marked(f"flood:{unit.pk}")
    with _counting:
        share = _shares[unit.pk]
        if floods_elsewhere:
            share.flood_ends = max(share.flood_ends, time.monotonic() + 1)
        refused = most and (share.must_rest() or most <= share.serving)
        share.serving += not refused
        beyond = share.serving - _UNHINDERED
    if refused:
        raise _refusal(unit.pk, caller)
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
        refused = share and caller and share.must_rest() and caller in share.callers
    if refused:
        raise _refusal(unit_key, caller)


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
