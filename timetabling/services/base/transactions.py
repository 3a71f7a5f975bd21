"""Reading the database at one instant, and locks across the processes that share it."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import connection, transaction

_CLAIMING, _MIGRATING = 0x656E7301, 0x656E7302


@contextmanager
def one_instant() -> Iterator[None]:
    """Nothing may be written inside. Within a transaction, that one's rules and locks hold."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic():
            _execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield
    else:
        with _without_the_write_lock(connection), transaction.atomic():
            yield


@contextmanager
def _without_the_write_lock(sqlite: Any) -> Iterator[None]:
    """Our SQLite transactions take it at their start, which would keep every editor waiting."""
    _execute("PRAGMA query_only = ON")
    usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
    try:
        yield
    finally:
        sqlite.transaction_mode = usual
        _execute("PRAGMA query_only = OFF")


@contextmanager
def waiting_at_most(seconds: float) -> Iterator[None]:
    """For SQLite's one write lock. PostgreSQL's wait is set for a whole connection.

    Only around an edit: what a request writes besides, such as its session, should wait its turn.
    """
    if connection.vendor != "sqlite":
        yield
        return
    connection.ensure_connection()
    sqlite = connection.connection
    (usual,) = sqlite.execute("PRAGMA busy_timeout").fetchone()
    sqlite.execute(f"PRAGMA busy_timeout = {round(1000 * seconds)}")
    try:
        yield
    finally:
        if connection.connection is sqlite:
            sqlite.execute(f"PRAGMA busy_timeout = {usual}")


def _execute(statement: str) -> None:
    with connection.cursor() as cursor:
        cursor.execute(statement)


def _call(function: str, key: int) -> None:
    """SQLite has one writer anyway."""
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
