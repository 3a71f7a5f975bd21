"""Gives Django a request's whole body, or an error.

Left alone, it takes a chunked body for an empty one, and one that is cut short for a whole one.
"""

import io
from collections.abc import Iterable
from contextlib import suppress
from wsgiref.types import InputStream, StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings
from django.core.exceptions import BadRequest, RequestDataTooBig
from gunicorn.http.errors import ParseException


class BrokenBodyError(BadRequest):
    """The sender did not send what it announced."""


class _Counted(io.RawIOBase):
    """Fails when it is read, since only then is there a request to refuse in its own form."""

    def __init__(self, source: InputStream, length: int, fault: type[Exception]) -> None:
        self._source, self._missing, self._fault = source, length, fault

    def read(self, size: int = -1) -> bytes:
        wanted = self._missing if size < 0 else min(size, self._missing)
        data = self._source.read(wanted)
        self._missing -= len(data)
        if len(data) < wanted:
            raise self._fault("The request's body cannot be read whole.")
        return data

    def skip_the_rest(self) -> None:
        """Over a body left unread Gunicorn hangs up, and the sender may never see the refusal."""
        with suppress(OSError, self._fault):
            while 0 < self._missing <= settings.DATA_UPLOAD_MAX_MEMORY_SIZE:
                self.read(2**16)


def whole(application: WSGIApplication) -> WSGIApplication:
    def serve(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        source, length = environ["wsgi.input"], environ.get("CONTENT_LENGTH", "")
        if environ.get("HTTP_TRANSFER_ENCODING") and not length:
            environ["wsgi.input"], size = _unchunked(source)
            environ["CONTENT_LENGTH"] = str(size)
        elif length.isdecimal():
            environ["wsgi.input"] = body = _Counted(source, int(length), BrokenBodyError)
            answer = application(environ, start_response)
            body.skip_the_rest()
            return answer
        return application(environ, start_response)

    return serve


def _unchunked(source: InputStream) -> tuple[io.IOBase, int]:
    most = settings.DATA_UPLOAD_MAX_MEMORY_SIZE
    try:
        body = source.read(most + 1)
    except (OSError, ParseException):
        return _Counted(io.BytesIO(), 1, BrokenBodyError), 1
    if len(body) > most:
        return _Counted(io.BytesIO(), len(body), RequestDataTooBig), len(body)
    return io.BytesIO(body), len(body)
