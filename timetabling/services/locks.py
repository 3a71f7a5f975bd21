"""Locks across all the processes that share a PostgreSQL. SQLite has one writer anyway."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction

_CLAIMING, _MIGRATING = 0x656E7301, 0x656E7302


def _call(function: str, key: int) -> None:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(f"SELECT {function}(%s)", [key])


@contextmanager
def claiming() -> Iterator[None]:
    """A transaction during which no other run starts."""
    with transaction.atomic():
        _call("pg_advisory_xact_lock", _CLAIMING)
        yield


@contextmanager
def migrating() -> Iterator[None]:
    """Spans transactions, since each migration has its own."""
    _call("pg_advisory_lock", _MIGRATING)
    try:
        yield
    finally:
        _call("pg_advisory_unlock", _MIGRATING)
