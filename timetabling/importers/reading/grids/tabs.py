"""Which sheets of a file are read as drawn grids."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from timetabling.importers.choices import CLASSES, GRID
from timetabling.importers.files.tables import Table
from timetabling.importers.job import Job
from timetabling.importers.reading.grids.cells import is_drawn
from timetabling.importers.reading.grids.headings import Kind, read_title
from timetabling.importers.reading.layout import find_layout
from timetabling.importers.reading.roles import name_versions
from timetabling.importers.report import quoted

_SHOWN_ROWS = 5
_SHOWN_COLUMNS = 7


def find_grids(tables: Sequence[Table], job: Job) -> tuple[list[Table], list[Table]]:
    """The drawn sheets that are to be read, and the sheets that are not drawn."""
    roles = job.choices.roles
    drawn = [
        table
        for table in tables
        if roles.get(table.name) == GRID
        or (roles.get(table.name, "") in ("", CLASSES) and is_drawn(table))
    ]
    names = {table.name for table in drawn}
    others = [table for table in tables if table.name not in names]
    chosen = [table for table in drawn if roles.get(table.name) in (GRID, CLASSES)]
    free = [table for table in drawn if table.name not in roles and not table.hidden]
    # A list says more than the grids that were drawn from it.
    picked = any(roles.get(table.name) == CLASSES for table in tables)
    if picked or (free and any(_lists_classes(table, job) for table in others)):
        free = []
    taken = chosen + _one_version(free, job)
    if taken and _ask(taken, job) == "list":
        return [], list(tables)
    return taken, others


def _lists_classes(table: Table, job: Job) -> bool:
    unused = table.hidden or table.name in job.choices.roles
    return not unused and find_layout(table, job.choices).role == CLASSES


def _one_version(tables: list[Table], job: Job) -> list[Table]:
    labels = [read_title(table.title) for table in tables]
    parts = any(one.when.days or Kind.ROOM in (h.kind for h in one.headings) for one in labels)
    if parts or not name_versions(table.title for table in tables):
        return tables
    question = _("These sheets all list classes: %(sheets)s. Which should be read?")
    options = {"all": _("all of them"), "first": _("only the first")}
    names = quoted(table.name for table in tables)
    answer = job.ask("tabs", question % {"sheets": names}, options, "first")
    return tables if answer == "all" else tables[:1]


def _ask(tables: Sequence[Table], job: Job) -> str:
    question = _("%(sheet)s seems to be a grid with classes in its cells. How should it be read?")
    options = {"grid": _("as a drawn grid"), "list": _("as a list, with a class in each row")}
    rows = [row.cells[:_SHOWN_COLUMNS] for row in tables[0].rows[:_SHOWN_ROWS]]
    return job.ask("drawn", question % {"sheet": tables[0].name}, options, "grid", rows)
