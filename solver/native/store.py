"""Where the machine code is kept: beside the package, or else in the user's cache folder."""

import fcntl
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path

OBJECT, LIBRARY = ".bin", ".lib"

_HERE = Path(__file__).parent
_DIGEST = sha256().digest_size


@cache
def _name() -> str:
    sources = sorted((_HERE.parent / "kernels").glob("*.py"))
    sources += [_HERE / "compiler.py", _HERE / "loading.py"]
    digest = sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:16]
    return f"kernels-{sys.platform}-{os.uname().machine}-{digest}"


def _folders() -> list[Path]:
    if chosen := os.environ.get("ENSALA_CACHE"):
        return [Path(chosen)]
    folders = [_HERE / "__pycache__"]
    with suppress(RuntimeError):  # A service's user may have no home.
        folders.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "ensala")
    return folders


def _find(suffix: str) -> tuple[Path, bytes] | None:
    for folder in _folders():
        with suppress(OSError):
            data = (path := folder / (_name() + suffix)).read_bytes()
            # Damaged machine code would crash the process that ran it.
            if data[-_DIGEST:] == sha256(code := data[:-_DIGEST]).digest():
                return path, code
    return None


def read() -> bytes | None:
    """The object file."""
    return found[1] if (found := _find(OBJECT)) else None


def library() -> Path | None:
    """The same code as a shared library. The system ignores the digest at its end."""
    return found[0] if (found := _find(LIBRARY)) else None


def write(code: bytes, suffix: str = OBJECT) -> None:
    for folder in _folders():
        with suppress(OSError):
            # Never in place: a running process may have the file mapped.
            partial = folder / f"{_name()}.partial"
            partial.write_bytes(code + sha256(code).digest())
            partial.replace(folder / (_name() + suffix))
            return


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
