"""Room for Python's call stack.

CPython keeps frames in blocks of 16 KiB. It asks the system for one whenever a call does not fit,
and gives it back when that call returns. Django's stack is several blocks deep, so one request
may cross such an edge hundreds of times.
"""

from collections.abc import Callable
from typing import TypeVar, TypeVarTuple

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


def with_room(call: Callable[[*Arguments], T], *arguments: *Arguments) -> T:
    return call(*arguments)


# Blocks double until the frame fits, so one just over 128 KiB leaves as much again for its calls.
with_room.__code__ = with_room.__code__.replace(co_stacksize=2**14)
