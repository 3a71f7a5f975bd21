"""Classes that are taught together under several codes."""

import re
from collections import defaultdict
from collections.abc import Hashable, Sequence

from django.utils.translation import gettext as _

from solver.model import joints
from timetabling.importers.reading.classes import Built
from timetabling.importers.reading.marks import is_blank, is_mark
from timetabling.notation.cells import fold

_MOST_MEMBERS = 50


def join_cross_listed(classes: list[Built]) -> list[Built]:
    """Each set of them as one joint class."""
    whole = [built for built in classes if not built.klass.split]
    together = _listed_together(whole) or _taught_together(whole)
    joint = {members[0].klass.id: _joint(members) for members in together}
    absorbed = {built.klass.id for members in together for built in members[1:]}
    return [joint.get(b.klass.id, b) for b in classes if b.klass.id not in absorbed]


def _words(text: str) -> str:
    return " {} ".format(" ".join(re.findall("[a-z]+|[0-9]+", fold(text))))


def _listing(built: Built) -> str:
    cell = built.first.sheet.cell(built.first.row, "cross_listed")
    return "" if is_blank(cell) else cell


def _names(one: Built, other: Built) -> bool:
    """Whether a listing names the other's code, or the same group as the other's listing."""
    listing = _listing(one)
    code = other.first.sheet.cell(other.first.row, "class")
    same_group = listing == _listing(other) and (
        not is_mark(listing) or _share_a_teacher(one, other)
    )
    return bool(listing) and (same_group or _words(code) in _words(listing))


def _share_a_teacher(one: Built, other: Built) -> bool:
    return not set(one.klass.teachers).isdisjoint(other.klass.teachers)


def _listed_together(classes: Sequence[Built]) -> list[list[Built]]:
    if not (listed := {joints.times(built.klass) for built in classes if _listing(built)}):
        return []
    at_once: dict[Hashable, list[list[Built]]] = defaultdict(list)
    for built in (built for built in classes if joints.times(built.klass) in listed):
        sets = at_once[joints.times(built.klass), built.klass.meetings[0].was]
        linked = (
            members
            for members in sets[-_MOST_MEMBERS:]
            if len(members) < _MOST_MEMBERS
            and any(_names(built, other) or _names(other, built) for other in members)
        )
        if members := next(linked, None):
            members.append(built)
        else:
            sets.append([built])
    found = [members for sets in at_once.values() for members in sets if len(members) > 1]
    return _if_agreed(found, "one")


def _taught_together(classes: Sequence[Built]) -> list[list[Built]]:
    """One teacher in one room at the same times."""
    at_once = defaultdict(list)
    for built in classes:
        klass = built.klass
        if klass.teachers and klass.meetings[0].was and not built.first.sheet.has("pinned"):
            at_once[klass.meetings, klass.teachers].append(built)
    return _if_agreed([members for members in at_once.values() if len(members) > 1], "several")


def _if_agreed(found: list[list[Built]], likely: str) -> list[list[Built]]:
    if not found:
        return []
    sheet = found[0][0].first.sheet
    question = _("Some classes seem to be taught together under several codes. What are they?")
    options = {"one": _("one class, with all their students"), "several": _("several classes")}
    rows = sheet.shown(built.first.row for built in found[0] if built.first.sheet is sheet)
    return found if sheet.job.ask("cross-listed", question, options, likely, rows) == "one" else []


def _joint(members: list[Built]) -> Built:
    first, *others = members
    classes = [built.klass for built in members]
    for built in others:
        built.first.sheet.report.imported -= 1
        built.first.sheet.report.merged += 1
    klass = joints.joined(classes)
    stated = frozenset(name for built in members for name in built.stated)
    return first._replace(klass=klass, code=klass.id, stated=stated)
