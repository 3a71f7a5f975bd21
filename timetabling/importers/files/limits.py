"""How much one import takes on. Each limit is far above any real term."""

from django.utils.translation import gettext as _

from solver import InputError

FILE_MB = 20
UNPACKED_MB = 200
ROWS = 200_000
COLUMNS = 500
CELLS = 10_000_000
DRAWN_CELLS = 1_000_000
MEETINGS = 500_000
ID_LENGTH = 190
WORKBOOK_MEMORY_MB = 1500
WORKBOOK_SECONDS = 120


def check_size(name: str, size: int) -> None:
    if size > FILE_MB << 20:
        raise InputError(name, _("it is larger than the limit of %(most)d MB") % {"most": FILE_MB})


def too_many_cells() -> InputError:
    cause = _("it has more than the limit of %(rows)d rows or %(cells)d cells")
    return InputError("", cause % {"rows": ROWS, "cells": CELLS})
