"""The optional fields of a class or a room, each read by its kind."""

from typing import Any

from solver.model.fields import Field, Kind
from timetabling.importers.files.tables import SheetRow
from timetabling.importers.reading.sheet import Sheet
from timetabling.notation.cells import read_count


def read_option(sheet: Sheet, row: SheetRow, field: Field) -> Any:
    """A text, a count, names or tags; None for a cell left empty."""
    if not sheet.cell(row, field.name):
        return None
    if field.kind is Kind.COUNT:
        return sheet.read(row, field.name, read_count)
    if field.kind is Kind.TEXT:
        return sheet.line(row, field.name)
    return field.freeze(sheet.items(row, field.name)) or None
