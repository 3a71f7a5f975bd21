"""Keeping Python's collector of cycles out of the way."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def paused() -> Iterator[None]:
    """For building many objects that all stay: it would go over them again and again."""
    if not gc.isenabled():  # Perhaps by another thread, which may enable it at any moment.
        yield
        return
    gc.disable()
    try:
        yield
    finally:
        gc.enable()
