"""The worker's one task, and what each kind of run does."""

from collections.abc import Callable

from timetabling.celery import app
from timetabling.services import runs, solving

HANDLERS: dict[str, Callable[[runs.Job], None]] = {
    solving.SOLVE: solving.solve,
    solving.COMPARE: solving.compare,
}


@app.task(name="timetabling.work")  # type: ignore[untyped-decorator]
def work(run_id: int) -> None:
    runs.work(run_id, HANDLERS)
