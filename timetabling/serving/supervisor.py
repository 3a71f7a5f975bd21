"""Keeps the web server and the worker running until it is told to stop."""

import contextlib
import http
import signal
import socket
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from django.core.management import CommandError
from django.db import DatabaseError, connections
from django.utils.translation import gettext as _

from timetabling.services.jobs import runs, workers
from timetabling.serving import health, starting
from timetabling.serving.child import Child

TICK = 0.1
START_SECONDS = 120
# A part that dies more often than this in a minute will not get better by being restarted.
DEATHS_A_MINUTE = 3


@dataclass
class Part:
    label: str
    start: Callable[[], Child]
    grace: float
    child: Child | None = None
    deaths: list[float] = field(default_factory=list)

    def keep_running(self) -> None:
        if self.child is None:
            self.child = self.start()
        elif (status := self.child.status()) is not None:
            self.child.stop()
            self.child = None
            self._report_death(status)

    def _report_death(self, status: int) -> None:
        now = time.monotonic()
        self.deaths = [*(death for death in self.deaths if now - death < 60), now]
        facts = {"part": self.label, "status": status}
        if len(self.deaths) >= DEATHS_A_MINUTE:
            raise CommandError(
                _("%(part)s keeps stopping (status %(status)s), so Ensala stops too.") % facts
            )
        message = _("%(part)s stopped (status %(status)s). Starting it again.")
        print(message % facts, file=sys.stderr)

    def stop(self) -> None:
        if self.child is not None:
            self.child.stop(self.grace)


class Supervisor:
    def __init__(self, listener: socket.socket) -> None:
        self._listener = listener
        self._worker_name = f"serve@{socket.gethostname()}"
        self._stopping = False
        self._parts = [
            # A solve may take an hour, so it is not waited for: its best so far is saved.
            Part(_("The worker"), self._start_worker, grace=0),
            Part(_("The web server"), self._start_web, grace=3),
        ]
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            # `nohup` asks us to outlive the terminal.
            if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
                signal.signal(number, self._ask_to_stop)

    def run(self, when_ready: Callable[[], None]) -> None:
        """Return after a signal to stop, with every process ended."""
        try:
            if self._wait_until_healthy():
                when_ready()
                connections.close_all()
            while self._tick():
                pass
        finally:
            for part in self._parts:
                part.stop()
            with contextlib.suppress(DatabaseError):
                workers.leave(self._worker_name)
            connections.close_all()

    def _ask_to_stop(self, *_: object) -> None:
        self._stopping = True

    def _tick(self) -> bool:
        time.sleep(TICK)
        if not self._stopping:
            for part in self._parts:
                part.keep_running()
        return not self._stopping

    def _start_web(self) -> Child:
        descriptor = self._listener.fileno()
        return Child(starting.web(f"fd://{descriptor}"), [descriptor])

    def _start_worker(self) -> Child:
        # The last worker may have been killed: its heartbeat must not speak for the new one.
        workers.leave(self._worker_name)
        runs.recover()
        connections.close_all()
        return Child(starting.worker(self._worker_name))

    def _wait_until_healthy(self) -> bool:
        deadline = time.monotonic() + START_SECONDS
        while self._tick():
            status, report = health.ask_web(*self._listener.getsockname())
            if status == http.HTTPStatus.OK:
                return True
            if time.monotonic() > deadline:
                raise CommandError(
                    _("Ensala did not become ready: %(report)s") % {"report": report}
                )
        return False
