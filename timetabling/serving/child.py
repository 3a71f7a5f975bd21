"""A child process that cannot outlive its parent, nor leave children of its own behind."""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Sequence

from timetabling.serving import starting

# Reads a pipe that only the parent holds. The system closes it however the parent ends.
_GUARD = ("/bin/sh", "-c", "trap '' HUP INT TERM; read _; kill -s KILL 0")


class Child:
    """Runs `python -m MODULE ...` in a process group of its own, which a guard leads."""

    def __init__(self, arguments: Sequence[str], keep_open: Sequence[int] = ()) -> None:
        self._guard = subprocess.Popen(_GUARD, stdin=subprocess.PIPE, process_group=0)
        self._process = subprocess.Popen(
            starting.python(arguments),
            env=starting.variables(),
            stdin=subprocess.DEVNULL,
            stdout=sys.stderr,
            pass_fds=keep_open,
            process_group=self._guard.pid,
        )

    def status(self) -> int | None:
        """The exit status, or None while it runs."""
        return self._process.poll()

    def stop(self, grace: float = 0) -> None:
        """End the whole group, after `grace` seconds in which the process may end by itself."""
        if grace:
            self._process.terminate()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self._process.wait(grace)
        if self._guard.returncode is None:
            # The guard is not reaped yet, so the group's id cannot be anyone else's.
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self._guard.pid, signal.SIGKILL)
            self._guard.communicate()
        self._process.wait()
