"""The optional fields of a class or a room, each read by its kind."""

from functools import partial
from typing import Any

from solver.model.fields import Field
from timetabling.importers.files.tables import SheetRow
from timetabling.importers.reading.sheet import Sheet
from timetabling.notation import options


def read_option(sheet: Sheet, row: SheetRow, field: Field) -> Any:
    """A text, a count, a flag, names or tags; None for a cell left empty."""
    if not sheet.cell(row, field.name):
        return None
    if not field.many:
        return sheet.read(row, field.name, partial(options.read_option, field))
    return field.freeze(sheet.items(row, field.name)) or None
