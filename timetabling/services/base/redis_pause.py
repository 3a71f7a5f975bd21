"""Keeps a frozen Redis from holding up each request: after one has waited in vain, others do not.

A Redis that is down refuses at once, and needs no pause.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import redis
from django.conf import settings
from django.core.cache.backends.redis import RedisCache, RedisCacheClient

PAUSE_SECONDS = 10


class _Pause:
    until = 0.0


@contextmanager
def unless_paused() -> Iterator[None]:
    """Goes around each use of Redis in this process. Raises RedisError during a pause."""
    began = time.monotonic()
    if began < _Pause.until:
        raise redis.TimeoutError("it was silent a moment ago")
    if _Pause.until:  # This caller finds out whether it is back, for all of them.
        _Pause.until = began + PAUSE_SECONDS
    silent = False
    try:
        yield
    except Exception:
        silent = time.monotonic() - began >= settings.REDIS_SECONDS
        raise
    finally:
        _Pause.until = time.monotonic() + PAUSE_SECONDS if silent else 0.0


class _Redis(redis.Redis):
    def execute_command(self, *args: Any, **options: Any) -> Any:
        with unless_paused():
            return super().execute_command(*args, **options)


class _Client(RedisCacheClient):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._client = _Redis


class Cache(RedisCache):
    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self._class = _Client
