"""Runs the kernels as machine code once that exists, and as Python until then.

Numba compiles them in a process of its own, into one object file that is cached. A solve only
loads that file, which takes a small fraction of the time that importing Numba would.
"""

import ctypes
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from threading import Lock, Thread
from typing import Any, Generic, TypeVar

from solver.native import loading, store
from solver.runtime.budget import Budget

State = TypeVar("State", bound=tuple)

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)


class _Library:
    def __init__(self) -> None:
        self.lookup: loading.Lookup | None = None
        self.compiling: Thread | None = None
        if path := store.library():
            with suppress(OSError):  # Its folder may forbid running what is in it.
                self.lookup = loading.from_library(path)
                return
        if code := store.read():
            self.lookup = loading.from_object(code)
        else:
            self.compiling = Thread(target=self._compile, daemon=True)
            self.compiling.start()

    def _compile(self) -> None:
        from solver.warm import from_a_child  # noqa: PLC0415

        if code := from_a_child():
            self.lookup = loading.from_object(code)


_lock = Lock()
_library = cache(_Library)


def ready(wait: Budget | None = None) -> bool:
    """Whether there is machine code. If not it is being made, and a budget may be spent on that."""
    with _lock:
        library = _library()
    while wait and library.compiling and library.compiling.is_alive() and not wait.spent():
        time.sleep(0.02)
    return library.lookup is not None


def symbol(kernel: Callable[..., int]) -> str:
    return f"{kernel.__module__}.{kernel.__name__}"


@cache
def _compiled(kernel: Callable[..., int]) -> Callable[[object, int], int]:
    lookup = _library().lookup
    if not (address := lookup and lookup(symbol(kernel))):
        raise LookupError(f"{symbol(kernel)} is not among the compiled kernels")
    return _SIGNATURE(address)


def _addresses(state: Any) -> list[int]:
    if isinstance(state, tuple):
        return [address for field in state for address in _addresses(field)]
    return [state.buffer_info()[0]]


class Machine(Generic[State]):
    """Calls kernels on one state, whose arrays must keep their lengths. Frees the GIL if it can."""

    def __init__(self, state: State) -> None:
        self.state = state
        self.compiled = ready()
        addresses = _addresses(state)
        self._pointers = (ctypes.c_void_p * len(addresses))(*addresses)

    def __call__(self, kernel: Callable[[State, int], int], number: int = 0) -> int:
        if self.compiled:
            return _compiled(kernel)(self._pointers, number)
        return kernel(self.state, number)
