"""Where Ensala listens, and the claim that lets one server at a time use a data folder."""

import errno
import fcntl
import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import CommandError
from django.utils.translation import gettext as _

from timetabling.services.base import site


@contextmanager
def listen(port: int) -> Iterator[socket.socket]:
    """Claim the data folder and the port, and record the address. Port 0 takes a free one."""
    with os.fdopen(os.open(site.record(), os.O_RDWR | os.O_CREAT, 0o600), "r+") as record:
        try:
            fcntl.flock(record, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            message = _(
                "Ensala is already running on the data in %(folder)s. Open %(url)s, or stop it."
            )
            raise CommandError(
                message % {"folder": settings.DATA, "url": site.last_url()}, returncode=2
            ) from None
        with _bind(port) as listener:
            record.truncate()
            print(f"http://{site.HOST}:{listener.getsockname()[1]}", file=record, flush=True)
            yield listener


def _bind(port: int) -> socket.socket:
    try:
        return socket.create_server((site.HOST, port))
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = _("Port %(port)s is in use by another program. Choose another with --port.")
        else:
            message = _("Cannot listen on port %(port)s (%(cause)s). Choose another with --port.")
        cause = os.strerror(error.errno or 0)
        raise CommandError(message % {"port": port, "cause": cause}, returncode=2) from None
