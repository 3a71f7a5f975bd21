"""Whether any worker is there to take a run."""

from datetime import timedelta

from django.utils import timezone

from timetabling.models import Worker

SILENCE = timedelta(seconds=15)


def beat(name: str) -> None:
    Worker.objects.update_or_create(name=name, defaults={"heartbeat": timezone.now()})


def leave(name: str) -> None:
    Worker.objects.filter(name=name).delete()


def any_alive() -> bool:
    return Worker.objects.filter(heartbeat__gt=timezone.now() - SILENCE).exists()
