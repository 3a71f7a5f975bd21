"""Gunicorn's configuration: `gunicorn --config python:timetabling.serving.gunicorn`."""

import sys

from django.db.backends.signals import connection_created

from timetabling import settings

wsgi_app = "timetabling.wsgi:application"
worker_class = "gthread"
threads = 8
timeout = 120
graceful_timeout = 2
# Longer than clients keep an idle connection, or a request sent just as it closes is lost.
keepalive = 130
# Gunicorn would otherwise keep a socket in the home folder, shared by all its instances.
control_socket_disable = True
logconfig_dict = {
    **settings.LOGGING,
    # No access log: a path may hold a token.
    "loggers": {
        "gunicorn.error": {"level": settings.LOG_LEVEL, "propagate": True},
        "gunicorn.access": {"level": "CRITICAL"},
    },
}


def post_worker_init(worker: object) -> None:
    """No request waits long for a lock. The web server sweeps too, for when no worker does."""
    # Only now is Django set up.
    from timetabling.services.base import admission  # noqa: PLC0415
    from timetabling.services.jobs.upkeep import Upkeep  # noqa: PLC0415
    from timetabling.serving import rounds  # noqa: PLC0415

    # After each query a thread waits this long behind one that computes. The default is 5 ms.
    sys.setswitchinterval(0.001)
    connection_created.connect(admission.limit_waiting)
    rounds.repeat(Upkeep())
