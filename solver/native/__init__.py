"""Runs the kernels as machine code once that exists, and as Python until then.

Numba compiles them in a process of its own, into one object file that is cached. A solve only
links that file, which takes a small fraction of the time that importing Numba would.
"""

import ctypes
import logging
import subprocess
import sys
import time
from collections.abc import Callable
from functools import cache
from threading import Lock, Thread
from typing import Any, Generic, TypeVar

from solver.budget import Budget
from solver.i18n import gettext as _
from solver.native import store

State = TypeVar("State", bound=tuple)

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_int64)
_CHILD = "import sys; sys.path[:] = sys.argv[1:]; from solver.warm import send; send()"


class _Library:
    def __init__(self) -> None:
        self.engine: Any = None
        self.compiling: Thread | None = None
        if code := store.read():
            self._link(code)
        else:
            self.compiling = Thread(target=self._compile, daemon=True)
            self.compiling.start()

    def _compile(self) -> None:
        # In a session of its own it outlives a short solve, and leaves the cache for the next.
        child = subprocess.run(
            [sys.executable, "-c", _CHILD, *sys.path],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            start_new_session=True,
        )
        if child.returncode == 0:
            self._link(child.stdout)
        else:
            warning = _("The solver could not be compiled, so large terms will be slow: %(cause)s")
            cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
            logging.getLogger("solver").warning(warning % {"cause": cause or child.returncode})

    def _link(self, code: bytes) -> None:
        from llvmlite import binding as llvm  # noqa: PLC0415

        engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        engine.finalize_object()
        self.engine = engine


_lock = Lock()
_library = cache(_Library)


def target_machine() -> Any:
    """For any processor of this architecture, so that a cache can move between machines."""
    from llvmlite import binding as llvm  # noqa: PLC0415

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(opt=3, jit=True)


def ready(wait: Budget | None = None) -> bool:
    """Whether there is machine code. If not it is being made, and a budget may be spent on that."""
    with _lock:
        library = _library()
    while wait and library.compiling and library.compiling.is_alive() and not wait.spent():
        time.sleep(0.02)
    return library.engine is not None


def symbol(kernel: Callable[..., int]) -> str:
    return f"{kernel.__module__}.{kernel.__name__}"


@cache
def _compiled(kernel: Callable[..., int]) -> Callable[[object, int], int]:
    address = _library().engine.get_function_address(symbol(kernel))
    if not address:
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
