from collections.abc import Callable

from timetabling.services.runs import Job

HANDLERS: dict[str, Callable[[Job], None]] = {}
