"""Which workers are there to take a run. All times are the database's, as clocks may differ."""

import mmap

from django.conf import settings
from django.db.models import QuerySet
from django.db.models.functions import Now

from timetabling.models import Run, Worker

BEAT_SECONDS = settings.SILENCE.total_seconds() / 10
# One that has said nothing for this long is gone.
UNHEARD = settings.SILENCE / 2

# Shared with the processes that a worker forks.
_stopping = mmap.mmap(-1, 1)


def beat(name: str, processes: int) -> None:
    Worker.objects.update_or_create(
        name=name, defaults={"heartbeat": Now(), "processes": processes}
    )


def leave(name: str) -> None:
    Worker.objects.filter(name=name).delete()


def alive() -> QuerySet[Worker]:
    return Worker.objects.filter(heartbeat__gt=Now() - UNHEARD)


def any_alive() -> bool:
    return alive().exists()


def any_at_work() -> bool:
    """One that is stopping, or has lost the broker, takes no run but may still be in one."""
    going = Run.unscoped.filter(status=Run.Status.RUNNING, heartbeat__gt=Now() - UNHEARD)
    return any_alive() or going.exists()


def announce_stop() -> None:
    _stopping[0] = 1


def this_one_is_stopping() -> bool:
    return bool(_stopping[0])
