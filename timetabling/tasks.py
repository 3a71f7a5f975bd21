"""The worker's tasks, and what each kind of run does."""

from collections.abc import Callable

from timetabling.celery import app
from timetabling.exporters import background as exports
from timetabling.importers.storing import background as imports
from timetabling.services.jobs import queue, runs
from timetabling.services.people import delivery
from timetabling.services.planning import fixes, scenarios, solves

HANDLERS: dict[str, Callable[[runs.Job], None]] = {
    solves.SOLVE: solves.solve,
    solves.COMPARE: solves.compare,
    fixes.KIND: fixes.search,
    scenarios.KIND: scenarios.solve,
    **imports.HANDLERS,
    **exports.HANDLERS,
}


@app.task(name=queue.TASK)  # type: ignore[untyped-decorator]
def work(run_id: int) -> None:
    runs.work(run_id, HANDLERS)
    queue.dispatch()


@app.task(name=delivery.TASK)  # type: ignore[untyped-decorator]
def deliver() -> None:
    delivery.deliver()
