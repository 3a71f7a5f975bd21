"""`python -m solver.warm`: compile the solver's inner loops now, so that no solve has to."""

import compileall
import logging
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from solver.i18n import gettext as _
from solver.native import store

_CHILD = "import sys; sys.path[:] = sys.argv[1:]; from solver.warm import send; send()"


def machine_code() -> bytes:
    """From the cache, or else newly compiled and cached if a folder can be written."""
    with store.turn():
        code = store.read()
        if code is None:
            from solver.native.compiler import object_code  # noqa: PLC0415

            code = object_code()
            store.write(code)
        if store.library() is None and (library := _linked(code)):
            store.write(library, store.LIBRARY)
    return code


def _linked(code: bytes) -> bytes | None:
    """The code as a shared library, if this system has a linker that makes one."""
    if sys.platform != "linux" or not (linker := shutil.which("ld")):
        return None
    with suppress(OSError, subprocess.CalledProcessError), TemporaryDirectory() as folder:
        Path(folder, "in.o").write_bytes(code)
        command = [linker, "-shared", "-z", "noexecstack", "-o", "out.so", "in.o"]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
        return Path(folder, "out.so").read_bytes()
    return None


def from_a_child() -> bytes | None:
    # In a session of its own it outlives a short solve, and leaves the cache for the next.
    child = subprocess.run(
        [sys.executable, "-c", _CHILD, *sys.path],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        start_new_session=True,
    )
    if child.returncode == 0:
        return child.stdout
    warning = _("The solver could not be compiled, so large terms will be slow: %(cause)s")
    cause = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
    logging.getLogger("solver").warning(warning % {"cause": cause or child.returncode})
    return None


def send() -> None:
    sys.stdout.buffer.write(machine_code())


def main() -> None:
    # Where Python writes no bytecode by itself, reading the sources is much of a small solve.
    compileall.compile_dir(Path(__file__).parent, quiet=2)
    machine_code()
    if store.read() is None:
        warning = _(
            "The compiled solver could not be saved, so each process will compile it again. "
            "Set ENSALA_CACHE to a folder that can be written."
        )
        print(warning, file=sys.stderr)


if __name__ == "__main__":
    main()
