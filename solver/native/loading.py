"""Making an object file callable: by the system's linker where there is one, or else by LLVM."""

import ctypes
from collections.abc import Callable
from pathlib import Path
from typing import Any

# The address of the function with that name, or 0.
Lookup = Callable[[str], int]


def from_library(path: Path) -> Lookup:
    library = ctypes.CDLL(str(path))
    return lambda name: ctypes.cast(getattr(library, name, 0), ctypes.c_void_p).value or 0


def from_object(code: bytes) -> Lookup:
    """Importing LLVM takes about as long as solving a faculty."""
    from llvmlite import binding as llvm  # noqa: PLC0415

    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    lookup: Lookup = engine.get_function_address
    return lookup


def target_machine() -> Any:
    """For any processor of this architecture, so that a cache can move between machines."""
    from llvmlite import binding as llvm  # noqa: PLC0415

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(opt=3, reloc="pic", jit=True)
