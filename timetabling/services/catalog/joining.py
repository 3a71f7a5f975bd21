"""Joining classes that are taught together, parting them again, and finding likely ones."""

from collections import defaultdict
from collections.abc import Collection

from django.db import transaction
from django.utils.translation import gettext as _

from solver import InputError
from solver.model import joints
from solver.model import problem as plain
from timetabling.models import Action, Change, Class, Role, Term
from timetabling.notation.cells import by_id, fold
from timetabling.services.base.access import Access
from timetabling.services.catalog import classes
from timetabling.services.history import edits

MOST_MEMBERS = 50
# More classes than this at once are a placeholder's, such as "Staff", and no person's.
_MOST_SUGGESTED = 6


@transaction.atomic
def join(access: Access, term: Term, keys: Collection[int]) -> tuple[Class, Change | None]:
    """Make one joint class of these. A joint class among them takes in the others."""
    access.require(Role.COORDINATOR)
    edits.lock(access.unit)
    rows = _planned(term, keys)
    chosen = classes.as_drafted(term, rows)
    members = joints.flattened(chosen)
    if len(chosen) < 2 or len(members) > MOST_MEMBERS:
        cause = _("Choose from 2 to %(most)d classes to join.") % {"most": MOST_MEMBERS}
        raise InputError("classes", cause)
    old = next((klass for klass in chosen if klass.members), None)
    joint = joints.joined(members, old)
    row = next((row for row in rows.values() if old and row.code == old.id), None)
    with edits.edit(access, term, Action.CLASSES_JOINED, joint.id) as edit:
        row = classes.store(edit, term, [(row, joint)])[0]
    return row, edit.change


@transaction.atomic
def part(access: Access, term: Term, key: int) -> Change | None:
    """Each member is a class of its own again. The first keeps the rooms."""
    access.require(Role.COORDINATOR)
    edits.lock(access.unit)
    joint = classes.as_drafted(term, _planned(term, [key]))[0]
    if not joint.members:
        raise InputError("", _("%(class)s is not a joint class.") % {"class": joint.id})
    rows = {row.code: row for row in term.classes.filter(joint=key)}
    members = joints.sharing_no_room(joints.apart(joint))
    with edits.edit(access, term, Action.CLASSES_PARTED, joint.id) as edit:
        classes.store(edit, term, [(rows[member.id], member) for member in members])
    return edit.change


def _planned(term: Term, keys: Collection[int]) -> dict[int, Class]:
    rows = term.classes.select_related("joint").in_bulk(keys)
    if len(rows) < len(set(keys)):
        raise InputError("classes", _("One of these classes is no longer in the term."))
    if member := next((row for row in rows.values() if row.joint), None):
        cause = _("%(class)s is already taught as part of %(joint)s.")
        raise InputError("classes", cause % {"class": member, "joint": member.joint})
    return rows


def suggestions(problem: plain.Problem) -> list[list[plain.Class]]:
    """Classes that one teacher has at the same times, in some of the same weeks."""
    at_once = defaultdict(list)
    for klass in problem.classes:
        if klass.lessons and not klass.split:
            for teacher in dict.fromkeys(map(fold, klass.teachers)):
                at_once[teacher, joints.times(klass)].append(klass)
    found: list[list[plain.Class]] = []
    offered: set[str] = set()
    for some in sorted(at_once.values(), key=len, reverse=True):
        if 1 < len(some) <= _MOST_SUGGESTED:
            free = [klass for klass in some if klass.id not in offered]
            if together := [x for x in free if any(_coincide(x, other) for other in free)]:
                found.append(together)
                offered.update(klass.id for klass in together)
    return sorted(found, key=lambda some: by_id(some[0]))


def _coincide(one: plain.Class, other: plain.Class) -> bool:
    return one is not other and any(a.overlaps(b) for a in one.meetings for b in other.meetings)
