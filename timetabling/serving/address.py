"""Where Ensala listens, and the claim that lets one server at a time use a data folder."""

import errno
import fcntl
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from django.conf import settings
from django.core.management import CommandError
from django.utils.translation import gettext as _

HOST = "127.0.0.1"
DEFAULT_PORT = 8000


def _record() -> Path:
    return Path(settings.DATA) / "address"


def last_url() -> str:
    """The address of the server that runs on this data, or that last did."""
    recorded = _record().read_text().strip() if _record().exists() else ""
    return recorded or f"http://{HOST}:{DEFAULT_PORT}"


@contextmanager
def listen(port: int) -> Iterator[socket.socket]:
    """Claim the data folder and the port, and record the address. Port 0 takes a free one."""
    with os.fdopen(os.open(_record(), os.O_RDWR | os.O_CREAT, 0o600), "r+") as record:
        try:
            fcntl.flock(record, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            message = _(
                "Ensala is already running on the data in %(folder)s. Open %(url)s, or stop it."
            )
            raise CommandError(
                message % {"folder": settings.DATA, "url": last_url()}, returncode=2
            ) from None
        with _bind(port) as listener:
            record.truncate()
            print(f"http://{HOST}:{listener.getsockname()[1]}", file=record, flush=True)
            yield listener


def _bind(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = _("Port %(port)s is in use by another program. Choose another with --port.")
        else:
            message = _("Cannot listen on port %(port)s (%(cause)s). Choose another with --port.")
        cause = os.strerror(error.errno or 0)
        raise CommandError(message % {"port": port, "cause": cause}, returncode=2) from None
