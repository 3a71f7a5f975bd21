"""Jobs that misbehave. A child process has to import them by name."""

import os
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]


def hang(emit, cancelled):
    emit(os.getpid())
    time.sleep(300)


def wait_for_cancel(stopped, emit, cancelled):
    emit("started")
    while not cancelled():
        time.sleep(0.001)
    stopped.set()


def fail(emit, cancelled):
    raise ZeroDivisionError


def die(emit, cancelled):
    os._exit(9)
