"""Failures of the servers and the disk under Ensala, told apart from each other and its own."""

import errno
import shutil
import sqlite3
from enum import Enum

import psycopg
from django.conf import settings
from django.db import InterfaceError, OperationalError
from django.utils.translation import gettext as _
from redis import RedisError

DATABASE_ERRORS = (OperationalError, InterfaceError)

_NEARLY_FULL = 2**20


class Fault(Enum):
    """The value is for the log."""

    DISK = "The disk is full"
    DATABASE = "The database does not answer"
    REDIS = "REDIS_URL does not answer"

    def cause(self) -> str:
        if self is Fault.DISK:
            return _(
                "Ensala's disk is full, so this was not saved. Ask whoever runs Ensala to free "
                "some space, and try again."
            )
        if self is Fault.DATABASE:
            return _("The database does not answer. Try again in a few minutes.")
        return _("A server that Ensala needs for this does not answer. Try again in a few minutes.")


def of(error: BaseException | None) -> Fault | None:
    """None if the error is neither theirs nor the disk's."""
    # Django raises errors of its own from the driver's.
    if error and (_lacks_space(error) or _lacks_space(error.__cause__)):
        return Fault.DISK
    if isinstance(error, DATABASE_ERRORS):
        return Fault.DATABASE
    return Fault.REDIS if isinstance(error, RedisError) else None


def _lacks_space(error: BaseException | None) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    if isinstance(error, sqlite3.OperationalError):
        name = getattr(error, "sqlite_errorname", "")
        # A journal or its index that cannot be made has no code of its own.
        if name.startswith(("SQLITE_IOERR", "SQLITE_CANTOPEN")) and settings.DATA.is_dir():
            return shutil.disk_usage(settings.DATA).free < _NEARLY_FULL
        return name == "SQLITE_FULL"
    return isinstance(error, psycopg.errors.DiskFull)
