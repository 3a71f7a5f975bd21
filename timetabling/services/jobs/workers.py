"""Which workers are there to take a run. All times are the database's, as clocks may differ."""

from django.conf import settings
from django.db.models import QuerySet
from django.db.models.functions import Now

from timetabling.models import Worker

BEAT_SECONDS = settings.SILENCE.total_seconds() / 10


def beat(name: str, processes: int) -> None:
    Worker.objects.update_or_create(
        name=name, defaults={"heartbeat": Now(), "processes": processes}
    )


def leave(name: str) -> None:
    Worker.objects.filter(name=name).delete()


def alive() -> QuerySet[Worker]:
    return Worker.objects.filter(heartbeat__gt=Now() - settings.SILENCE / 2)


def any_alive() -> bool:
    return alive().exists()
