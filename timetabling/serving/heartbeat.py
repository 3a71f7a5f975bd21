"""A worker's sign of life, given for as long as it takes messages from the broker."""

import threading
from typing import Any

from celery import bootsteps, signals
from celery.worker import state

from timetabling.services.jobs import queue, runs, workers
from timetabling.services.jobs.upkeep import Upkeep
from timetabling.services.people import delivery
from timetabling.serving import rounds


@signals.worker_shutting_down.connect  # type: ignore[untyped-decorator]
def cut_solves_short(**_: object) -> None:
    """Celery would wait for them, for up to an hour."""
    workers.announce_stop()


class Heartbeat(bootsteps.StartStopStep):  # type: ignore[misc]
    """Celery stops this step when it loses the broker, and starts it again when it is back."""

    requires = ("celery.worker.consumer.tasks:Tasks",)

    def __init__(self, consumer: Any, **options: Any) -> None:
        super().__init__(consumer, **options)
        self._stopped = threading.Event()

    def start(self, consumer: Any) -> None:
        upkeep = Upkeep()

        def beat() -> None:
            workers.beat(consumer.hostname, consumer.pool.num_processes)
            active = tuple(state.active_requests)
            runs.vouch([request.args[0] for request in active if request.name == queue.TASK])
            upkeep()
            queue.dispatch()
            delivery.dispatch()

        self._stopped = rounds.repeat(beat)

    def stop(self, consumer: Any) -> None:
        self._stopped.set()
        rounds.attempt(lambda: workers.leave(consumer.hostname))

    shutdown = stop
