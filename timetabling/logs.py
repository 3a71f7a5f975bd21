"""The format of the log: which request or run a line is about, and no secrets."""

import logging
import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

REQUEST_ID = "ensala.request_id"
# The routes in which a secret follows.
SECRET_ROUTES = ("sign-in", "invitations", "reset", "public", "private")

_SLASH = "(?:/|%2F)"
_SECRETS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"({_SLASH}(?:{'|'.join(SECRET_ROUTES)}){_SLASH}+)[\w-]+",
        r"([?&](?:code|state|password)=)[^\s&'\"]+",
        r"(\bBearer )[^\s'\"]+",
        r"(\bensala_)[\w-]{43}",
        r"(://[^\s/:]*:)[^\s/]+(?=@)",
    )
]
_about: ContextVar[str] = ContextVar("about", default="")


@contextmanager
def about(**ids: object) -> Iterator[None]:
    """Lines that this thread logs inside the block carry the ids, as in `run=7`."""
    before = _about.set(_about.get() + "".join(f" {name}={key}" for name, key in ids.items()))
    try:
        yield
    finally:
        _about.reset(before)


class Formatter(logging.Formatter):
    """Keeps tokens and passwords out of every message and traceback."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s%(about)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        # Django logs a refusal after the middleware has returned, but passes the request.
        late = getattr(getattr(record, "request", None), "META", {}).get(REQUEST_ID)
        record.about = _about.get() or (f" request={late}" if late else "")
        text = super().format(record)
        for secret in _SECRETS:
            text = secret.sub(r"\1[hidden]", text)
        return text
