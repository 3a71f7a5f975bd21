"""The Celery application. Its configuration is the CELERY_ part of the settings."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "timetabling.settings")

app = Celery("timetabling")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks(["timetabling"])
app.set_default()
