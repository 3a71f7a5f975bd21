"""The Celery application. Its configuration is the CELERY_ part of the settings."""

import os

from celery import Celery, signals

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.settings")

app = Celery("timetabling")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["timetabling"])
app.set_default()
app.steps["consumer"].add("timetabling.serving.heartbeat:Heartbeat")


@signals.setup_logging.connect  # type: ignore[untyped-decorator]
def keep_our_logging(**_: object) -> None:
    """Celery replaces the LOGGING setting unless someone listens to this signal."""
