"""How often something has been asked for, counted over every web process."""

import hashlib
import logging
import time
from contextlib import suppress

from django.core.cache import cache
from redis import RedisError

log = logging.getLogger(__name__)

MINUTE = 60


def count(key: str, most: int, seconds: int) -> int:
    """Count one more. Returns the seconds to wait, or 0 within `most` in each span of `seconds`.

    It may write to the database. A `most` of 0 is no limit.
    """
    if not most:
        return 0
    span, elapsed = divmod(int(time.time()), seconds)
    # Hashed, because a key may hold whatever a visitor typed.
    name = f"rate:{hashlib.sha256(ascii(key).encode()).hexdigest()[:32]}:{span}"
    try:
        counted = 1 if cache.add(name, 1, 2 * seconds) else cache.incr(name)
        if counted > 1 and seconds > MINUTE:
            # The database's cache gives a key that it increments the default life.
            cache.touch(name, 2 * seconds)
    except (RedisError, ValueError) as error:  # Work goes on while Redis is down or restarts.
        log.info("A request was not counted: %s", error)
        return 0
    return seconds - elapsed if counted > most else 0


def mark(key: str, seconds: int) -> None:
    """Tell every web process something, for that long."""
    with suppress(RedisError):
        cache.set(key, True, seconds)


def is_marked(key: str) -> bool:
    with suppress(RedisError):
        return bool(cache.get(key))
    return False
