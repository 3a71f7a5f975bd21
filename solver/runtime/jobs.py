"""Library calls that cannot be relied on to stop, run so that a solve still can.

HiGHS does not look at its interrupt during presolve or the first relaxation, and NetworkX has
none. On a small model that is a moment, so it runs in a thread. A large one runs in a child
process, which can be killed. (A Celery worker may start a subprocess, but no multiprocessing.)
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from threading import Event, Lock, Thread
from typing import IO, Any

from solver.runtime.budget import Budget

Emit = Callable[[Any], None]
# A job sends its results to `emit` as they come, and should return soon after `cancelled()`.
Job = Callable[[Emit, Callable[[], bool]], None]

# In matrix entries or graph edges. Below it a job stops faster than a process starts.
LARGE = 20_000
_POLL_SECONDS = 0.02
_CHILD = "import sys; sys.path[:] = sys.argv[1:]; from solver.runtime.jobs import serve; serve()"


def run_job(job: Job, size: int, budget: Budget, on_result: Emit) -> None:
    """Pass the job's results to `on_result`, in this thread, until it or the budget ends."""
    if budget.spent():
        return
    results: SimpleQueue[Any] = SimpleQueue()
    with (_in_process if size > LARGE else _in_thread)(job, results.put):
        while not budget.spent():
            try:
                result = results.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            if result is None:
                return
            if isinstance(result, BaseException):
                raise result
            on_result(result)


def _work(job: Job, emit: Emit, cancelled: Callable[[], bool]) -> None:
    try:
        job(emit, cancelled)
    except Exception as error:
        emit(error)
    else:
        emit(None)


@contextmanager
def _in_thread(job: Job, emit: Emit) -> Iterator[None]:
    cancel = Event()
    thread = Thread(target=_work, args=(job, emit, cancel.is_set))
    thread.start()
    try:
        yield
    finally:
        cancel.set()
        thread.join(timeout=0.5)


@contextmanager
def _in_process(job: Job, emit: Emit) -> Iterator[None]:
    # In a session of its own, Ctrl-C reaches only the caller, who decides what it means.
    child = subprocess.Popen(
        [sys.executable, "-c", _CHILD, *sys.path],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    )
    relay = Thread(target=_relay, args=(job, child.stdin, child.stdout, emit), daemon=True)
    try:
        relay.start()
        yield
    finally:
        child.kill()
        relay.join()
        with suppress(BrokenPipeError), child:
            pass


def _relay(job: Job, to_child: IO[bytes], from_child: IO[bytes], emit: Emit) -> None:
    try:
        pickle.dump(job, to_child)
        to_child.flush()
        while True:
            emit(pickle.load(from_child))
    except (EOFError, OSError, pickle.UnpicklingError):
        emit(RuntimeError("the solver's child process ended early; it may be out of memory"))
    except Exception as error:
        emit(error)


def serve() -> None:
    """The child's side. It lives only as long as the parent holds its standard input open."""
    channel, lock = os.fdopen(os.dup(1), "wb"), Lock()
    os.dup2(2, 1)  # Whatever a library prints must stay out of the results.

    def emit(result: object) -> None:
        with lock:
            pickle.dump(result, channel)
            channel.flush()

    job = pickle.load(sys.stdin.buffer)
    Thread(target=_work, args=(job, emit, lambda: False), daemon=True).start()
    sys.stdin.buffer.read()
    os._exit(0)
