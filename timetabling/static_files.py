"""Styles and scripts, at addresses that change whenever one of them does.

A browser can then keep them without asking, and still never meets a stale one after an upgrade.
The version is a folder, so modules that import each other need no rewriting.
"""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import ClassVar

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest, HttpResponseBase
from whitenoise.middleware import WhiteNoiseMiddleware


@cache
def folder() -> str:
    """Named after the contents alone, so that all servers of one release agree."""
    digest = hashlib.sha256()
    for finder in finders.get_finders():
        for name, file in sorted((name, where.path(name)) for name, where in finder.list(None)):
            digest.update(name.encode() + hashlib.sha256(Path(file).read_bytes()).digest())
    return f"{settings.STATIC_URL}{digest.hexdigest()[:12]}/"


class Storage(StaticFilesStorage):
    def __init__(self) -> None:
        super().__init__(base_url=folder())


class Middleware(WhiteNoiseMiddleware):  # type: ignore[misc]
    """Serves each file at its plain address too, where it is revalidated."""

    # By prefix. Like `folder`, they are read once in a process, however many handlers it makes.
    _found: ClassVar[dict[str, dict[str, object]]] = {}

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponseBase]) -> None:
        super().__init__(get_response)
        self.static_prefix = folder()
        self.add_files_from_finders()

    def add_files_from_finders(self) -> None:
        if self.static_prefix not in self._found:
            super().add_files_from_finders()
            self._found[self.static_prefix] = dict(self.files)
        self.files.update(self._found[self.static_prefix])

    def immutable_file_test(self, path: str, url: str) -> bool:
        return url.startswith(folder())
