"""The worker's one task, and what each kind of run does."""

from collections.abc import Callable

from timetabling.celery import app
from timetabling.exporters import background as exports
from timetabling.importers import background as imports
from timetabling.services import fixes, queueing, runs, scenarios, solving

HANDLERS: dict[str, Callable[[runs.Job], None]] = {
    solving.SOLVE: solving.solve,
    solving.COMPARE: solving.compare,
    fixes.KIND: fixes.search,
    scenarios.KIND: scenarios.solve,
    **imports.HANDLERS,
    **exports.HANDLERS,
}


@app.task(name=queueing.TASK)  # type: ignore[untyped-decorator]
def work(run_id: int) -> None:
    runs.work(run_id, HANDLERS)
    queueing.dispatch()
