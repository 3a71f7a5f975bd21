"""`python -m solver.warm`: compile the solver's inner loops now, so that no solve has to."""

import compileall
import sys
from pathlib import Path

from solver.i18n import gettext as _
from solver.native import store


def machine_code() -> bytes:
    """From the cache, or else newly compiled and cached if a folder can be written."""
    with store.turn():
        code = store.read()
        if code is None:
            from solver.native.compiler import object_code  # noqa: PLC0415

            code = object_code()
            store.write(code)
    return code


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
