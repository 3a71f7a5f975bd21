"""The folder that holds everything that Ensala stores, readable by its owner alone."""

import fcntl
import os
import secrets
import sys
from pathlib import Path

from timetabling import environment, settings_file
from timetabling.environment import _

DATABASE = "ensala.sqlite3"
KEY = "secret-key"
QUEUE = "queue"


def _nothing_found() -> bool:
    database = environment.data_folder() / DATABASE
    return not environment.names_its_data() and not os.path.lexists(database)


def _places() -> dict[str, Path]:
    return {"folder": environment.data_folder(), "file": settings_file.path()}


def require() -> None:
    """A command that lacks a service's variables must not make an empty Ensala and work on that."""
    if _nothing_found():
        message = _(
            "There is no Ensala in %(folder)s, and neither DATABASE_URL nor ENSALA_DATA is set. "
            "On a server, keep the service's variables in %(file)s. "
            "On your own computer, start Ensala first, with serve."
        )
        raise environment.SettingError(message % _places())


def announce() -> None:
    """For a command that may begin one: on a server, that would not be what its user meant."""
    if _nothing_found():
        message = _(
            "Beginning a new Ensala in %(folder)s, as neither DATABASE_URL nor ENSALA_DATA is set. "
            "If you meant a server's, delete that folder and keep its variables in %(file)s."
        )
        print(message % _places(), file=sys.stderr)


def prepare() -> None:
    """Create whatever is missing. Call it before the settings are read, as they take the key."""
    folder = environment.data_folder()
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if not environment.redis_url():
            (folder / QUEUE).mkdir(mode=0o700, exist_ok=True)
        if not environment.postgresql() and not (folder / DATABASE).exists():
            # SQLite gives its journal files the permissions of this one.
            (folder / DATABASE).touch(mode=0o600)
        if not environment.secret_key() and not stored_key():
            _generate_key(folder / KEY)
    except OSError as error:
        raise environment.unusable_data_folder(error) from None


def _generate_key(path: Path) -> None:
    with os.fdopen(os.open(path, os.O_RDWR | os.O_CREAT, 0o600), "r+") as file:
        fcntl.flock(file, fcntl.LOCK_EX)  # Two first commands at once must agree on one key.
        if not file.read().strip():
            file.write(secrets.token_urlsafe(48) + "\n")


def stored_key() -> str:
    """The generated secret key; empty for a command that needs no data folder and finds none."""
    try:
        return (environment.data_folder() / KEY).read_text(errors="replace").strip()
    except OSError:
        return ""
