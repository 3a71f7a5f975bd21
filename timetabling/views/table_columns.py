"""Which columns the table of classes has. A browser keeps its reader's choice in a cookie."""

from collections.abc import Collection
from typing import NamedTuple

from django.http import HttpRequest

from timetabling.services.catalog.class_text import BASIC_COLUMNS, COLUMNS, REQUIRED, TOLD_COLUMNS

COOKIE = "ensala_columns"


class Choice(NamedTuple):
    column: str
    label: object
    shown: bool
    # A new row could not be typed without it.
    fixed: bool


def choices(request: HttpRequest, in_use: Collection[str]) -> list[Choice]:
    """The cookie holds only what the reader changed, as in `-needs.notes`.

    So a field that comes into use later still gets its column.
    """
    changed = request.COOKIES.get(COOKIE, "").split(".")
    usual = {*BASIC_COLUMNS, *in_use, "room"}

    def is_shown(column: str) -> bool:
        wanted = column in usual and f"-{column}" not in changed
        return wanted or column in changed or column in REQUIRED

    every = COLUMNS | {"room": TOLD_COLUMNS["room"]}
    return [Choice(name, every[name], is_shown(name), name in REQUIRED) for name in every]
