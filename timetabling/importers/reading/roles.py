"""Which sheets of a file are read, and as what."""

import re
from collections.abc import Iterable

from django.utils.translation import gettext as _

from timetabling.importers.choices import CLASSES, ROOMS, TERM
from timetabling.importers.job import Job
from timetabling.importers.reading.layout import Layout, likely_role
from timetabling.importers.report import quoted
from timetabling.notation.cells import fold

# A sheet with one of these titles goes before the others of its workbook.
_TITLES = ("classes", "turmas", "rooms", "salas")
_VERSION = re.compile(
    r"\b(?:old|new|antig[oa]|antigu[oa]|anterior|nov[oa]|nuev[oa]|copy|copia|backup|draft|rascunho"
    r"|borrador|original|final|v[0-9]+|fall|spring|summer|winter)\b|20[0-9]{2}(?:[-./_ ]?[12])?"
)
_COMPARED_ROWS = 500


def find_roles(layouts: list[Layout], meant: str, job: Job) -> dict[str, str]:
    """A file gives its first sheet of each role, and the sheets of classes that continue it."""
    choices = job.choices
    names = [layout.table.name for layout in layouts]
    roles = {name: choices.roles[name] for name in names if name in choices.roles}
    free = [layout for layout in layouts if layout.table.name not in roles]
    free.sort(key=lambda one: (one.table.hidden, _title(one) not in _TITLES))
    for role in (CLASSES, ROOMS, TERM):
        fitting = [layout for layout in free if layout.role == role]
        if fitting and role not in roles.values():
            taken = _of_classes(fitting, job) if role == CLASSES else fitting[:1]
            roles |= {layout.table.name: role for layout in taken}
    if meant in roles.values():
        wanted = meant, TERM
        return {name: r for name, r in roles.items() if r in wanted or name in choices.roles}
    if free and not roles:
        roles[free[0].table.name] = meant or likely_role(free[0], choices)
    return roles


def _title(layout: Layout) -> str:
    return fold(layout.table.name.rpartition("[")[2].removesuffix("]"))


def _of_classes(fitting: list[Layout], job: Job) -> list[Layout]:
    first, *others = fitting
    alike = [first, *(one for one in others if not one.table.hidden and _alike(first, one))]
    if len(alike) == 1 or _title(first) in _TITLES:
        return [first]
    question = _("These sheets all list classes: %(sheets)s. Which should be read?")
    names = quoted(layout.table.name for layout in alike)
    options = {"all": _("all of them"), "first": _("only the first")}
    likely = "first" if _are_versions(alike) else "all"
    answer = job.ask("tabs", question % {"sheets": names}, options, likely)
    return alike if answer == "all" else [first]


def _alike(one: Layout, other: Layout) -> bool:
    mine, theirs = ({fold(cell) for cell in layout.header.cells} for layout in (one, other))
    return len(mine & theirs) * 3 >= max(len(mine), len(theirs)) * 2


def name_versions(titles: Iterable[str]) -> bool:
    return len({tuple(_VERSION.findall(fold(title))) for title in titles}) > 1


def _are_versions(layouts: list[Layout]) -> bool:
    """Whether they are other terms or drafts of one list, rather than parts of it."""
    if name_versions(map(_title, layouts)):
        return True
    first, second = (
        {
            tuple(row.cells)
            for row in layout.table.rows[:_COMPARED_ROWS]
            if row.number > layout.header.number
        }
        for layout in layouts[:2]
    )
    return len(first & second) * 2 > len(second)
