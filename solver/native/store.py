"""Where the machine code is kept: beside the package, or else in the user's cache folder."""

import fcntl
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

_HERE = Path(__file__).parent
_DIGEST = sha256().digest_size


@cache
def _name() -> str:
    sources = [*sorted((_HERE.parent / "kernels").glob("*.py")), _HERE / "compiler.py"]
    digest = sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    return f"kernels-{sys.platform}-{os.uname().machine}-{digest}.bin"


def _folders() -> list[Path]:
    if chosen := os.environ.get("ENSALA_CACHE"):
        return [Path(chosen)]
    folders = [_HERE / "__pycache__"]
    with suppress(RuntimeError):  # A service's user may have no home.
        folders.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "ensala")
    return folders


def read() -> bytes | None:
    for folder in _folders():
        with suppress(OSError):
            data = (folder / _name()).read_bytes()
            # Damaged machine code would crash the process that ran it.
            if data[:_DIGEST] == sha256(data[_DIGEST:]).digest():
                return data[_DIGEST:]
    return None


def write(code: bytes) -> bool:
    for folder in _folders():
        with suppress(OSError):
            (folder / _name()).write_bytes(sha256(code).digest() + code)
            return True
    return False


@contextmanager
def turn() -> Iterator[None]:
    """Lets one process compile while any others wait for its result."""
    with ExitStack() as stack:
        for folder in _folders():
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                fcntl.flock(stack.enter_context((folder / "kernels.lock").open("w")), fcntl.LOCK_EX)
                break
        yield
