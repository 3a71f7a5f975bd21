"""The Celery application. Its configuration is the CELERY_ part of the settings."""

import os
import warnings

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.settings")

# `serve` says this in one line, and without advising an option that it does not have.
warnings.filterwarnings("ignore", "You're running the worker with superuser privileges")

app = Celery("timetabling")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["timetabling"])
app.set_default()
app.steps["consumer"].add("timetabling.serving.heartbeat:Heartbeat")


@signals.setup_logging.connect  # type: ignore[untyped-decorator]
def keep_our_logging(**_: object) -> None:
    """Celery replaces the LOGGING setting unless someone listens to this signal."""
