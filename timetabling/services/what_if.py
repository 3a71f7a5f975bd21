"""The kinds of run that ask what a change would bring."""

from collections.abc import Callable

from timetabling.services import fixes, scenarios
from timetabling.services.runs import Job

HANDLERS: dict[str, Callable[[Job], None]] = {
    fixes.KIND: fixes.search,
    scenarios.KIND: scenarios.solve,
}
