"""Talks to the broker, briefly and once. What is not sent stays due in the database."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress

import redis
from django.conf import settings
from kombu.connection import Connection
from kombu.exceptions import OperationalError

from timetabling import environment
from timetabling.celery import app
from timetabling.services.base import redis_pause

ERRORS = (OperationalError, OSError, redis.RedisError)

_COMMON_QUEUE = "celery"
_MOST_LEFT_BEHIND = 1000


@contextmanager
def _connection() -> Iterator[Connection]:
    brief = {**settings.REDIS_TIMEOUTS, "max_retries": 0}
    with (
        redis_pause.unless_paused() if environment.redis_url() else nullcontext(),
        app.connection_for_write(transport_options=brief) as connection,
    ):
        connection.ensure_connection(max_retries=0)
        yield connection


def reach() -> None:
    with _connection() as connection:
        # Declaring the queue counts its messages, so it really reads Redis or the folder.
        connection.default_channel.queue_declare(app.conf.task_default_queue)


def send(task: str, *args: object, **options: float) -> None:
    """Raises one of ERRORS. The options are those of Celery's `send_task`."""
    with _connection() as connection:
        app.send_task(task, args=args, connection=connection, retry=False, **options)


def clear_common_queue(task: str) -> None:
    """Take version 0.1's messages out of the queue that others use. Their runs are sent again."""
    if not (url := environment.redis_url()):
        return
    # Redis may allow us no key but our own.
    with suppress(redis.RedisError), redis.Redis.from_url(url, **settings.REDIS_TIMEOUTS) as client:
        for message in client.lrange(_COMMON_QUEUE, 0, _MOST_LEFT_BEHIND):
            with suppress(ValueError, LookupError, TypeError):
                if json.loads(message)["headers"]["task"] == task:
                    client.lrem(_COMMON_QUEUE, 0, message)
