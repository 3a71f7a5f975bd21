"""The format of the log."""

import logging
import re

_TOKEN = re.compile(r"(/sign-in/)[^\s'\"]+")


class Formatter(logging.Formatter):
    """Keeps sign-in tokens out of every message and traceback."""

    def __init__(self) -> None:
        super().__init__("%(asctime)s %(levelname)s %(name)s: %(message)s")

    def format(self, record: logging.LogRecord) -> str:
        return _TOKEN.sub(r"\1[hidden]", super().format(record))
