"""What a grid says that was not read, or may not mean what it was taken to."""

import re
from collections.abc import Sequence

from django.utils.translation import gettext as _

from timetabling.importers.reading.doubts import SOME_WEEKS
from timetabling.importers.reading.grids.cells import Cell
from timetabling.importers.reading.grids.gathering import Drawn
from timetabling.importers.report import quoted
from timetabling.notation.cells import fold

_DAY_AND_MONTH = re.compile(r"(?<![\w/.-])[0-3][0-9]/[01][0-9](?![0-9])")
_USUAL_MEETINGS = 5


def of_strays(strays: Sequence[Cell]) -> list[str]:
    if not strays:
        return []
    doubt = _("%(sheet)s: these cells are in no slot of the grid, and were not read: %(cells)s.")
    texts = quoted(dict.fromkeys(cell.text for cell in strays), 4)
    return [doubt % {"sheet": strays[0].sheet, "cells": f"{texts} ({strays[0].address})"}]


def of_cells(cells: Sequence[Cell]) -> list[str]:
    texts = dict.fromkeys(cell.text for cell in cells)
    dated = [text for text in texts if _DAY_AND_MONTH.search(text) or SOME_WEEKS.search(fold(text))]
    doubt = _("These cells name a date or some weeks, but were read as every week: %(cells)s.")
    return [doubt % {"cells": quoted(dated, 4)}] if dated else []


def of_classes(classes: Sequence[Drawn], doubled: Sequence[str]) -> list[str]:
    doubts = []
    if doubled:
        doubt = _(
            "These stand in two rooms at once, so each room got a class of its own: %(names)s."
        )
        doubts.append(doubt % {"names": quoted(dict.fromkeys(doubled))})
    busy = (drawn.content for drawn in classes if len(drawn.meetings) > _USUAL_MEETINGS)
    if names := dict.fromkeys(content.code or content.name for content in busy):
        doubt = _(
            "These meet more than %(count)d times a week, so each may be several classes that the "
            "grid does not tell apart: %(names)s."
        )
        doubts.append(doubt % {"count": _USUAL_MEETINGS, "names": quoted(names)})
    return doubts
