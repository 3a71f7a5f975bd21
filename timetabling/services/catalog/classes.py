"""Adding, changing and deleting classes."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext as _

from solver import InputError
from solver.model import joints
from solver.model import problem as plain
from timetabling.models import Action, Change, Class, Placement, Term
from timetabling.services.base.access import Access
from timetabling.services.catalog import class_rows
from timetabling.services.catalog.class_rows import Pair
from timetabling.services.catalog.ids import check_code
from timetabling.services.history import edits
from timetabling.services.timetable import snapshots


def save(access: Access, term: Term, klass: plain.Class, row: Class | None = None) -> Class:
    """Add the class, or put it in the place of `row`. Its lessons stay where they can."""
    with edits.edit(
        access, term, Action.CLASS_CHANGED if row else Action.CLASS_ADDED, klass.id
    ) as edit:
        if row and not term.classes.filter(pk=row.pk).exists():
            raise InputError("", _("Someone has deleted this class. Add it again to keep it."))
        if term.classes.filter(code=klass.id).exclude(pk=row.pk if row else 0).exists():
            raise InputError("id", _("This term already has a class “%(id)s”.") % {"id": klass.id})
        if row and term.classes.filter(pk=row.pk, joint__isnull=False).exists():
            return _save_member(edit, term, row, klass)
        return store(edit, term, [(row, klass)])[0]


def delete(access: Access, term: Term, row: Class) -> None:
    with edits.edit(access, term, Action.CLASS_DELETED, row.code) as edit:
        remove(edit, term, [row])


def delete_several(access: Access, term: Term, keys: Collection[int]) -> Change | None:
    """Delete those of the classes that are still there."""
    with transaction.atomic():
        edits.lock(access.unit)
        rows = list(term.classes.in_bulk(keys).values())
        action, subject = (
            (Action.CLASS_DELETED, rows[0].code)
            if len(rows) == 1
            else (Action.CLASSES_DELETED, len(rows))
        )
        with edits.edit(access, term, action, subject) as edit:
            remove(edit, term, rows)
    return edit.change


def remove(edit: edits.Edit, term: Term, rows: Iterable[Class]) -> None:
    """A joint class takes its members along. A member leaves the others together."""
    doomed = {row.pk: row for row in rows}
    members = _members(term)
    doomed |= {row.pk: row for row in members if row.joint_id in doomed}
    bereft = {row.joint_id or 0 for row in members if row.pk in doomed}.difference(doomed)
    gone = {row.code for row in doomed.values()}
    by_code = {row.code: row for row in members}
    for row in term.classes.filter(pk__in=bereft):
        joint = as_drafted(term, [row.pk])[0]
        left = [member for member in joints.apart(joint) if member.id not in gone]
        if len(left) > 1:
            store(edit, term, [(row, joints.joined(left, joint))])
        elif left:
            store(edit, term, [(by_code[left[0].id], left[0])])
        else:
            doomed[row.pk] = row
    edit.delete(doomed.values())


def as_drafted(term: Term, keys: Collection[int]) -> list[plain.Class]:
    """Those classes in a form that brings their lessons to other rows, just as they stand."""
    now = snapshots.snapshot(term, keys)

    def standing(klass: plain.Class) -> plain.Class:
        meetings = tuple(
            replace(
                each, was_overflow=(klass.id, index) in now.overflow, trusted=each.trusted or ""
            )
            for index, each in enumerate(klass.meetings)
        )
        return replace(klass, meetings=meetings)

    return list(map(standing, now.problem.classes))


def _members(term: Term) -> list[Class]:
    return list(term.classes.filter(joint__isnull=False))


def _save_member(edit: edits.Edit, term: Term, row: Class, klass: plain.Class) -> Class:
    stored = term.classes.select_related("joint").get(pk=row.pk)
    assert stored.joint
    joint = as_drafted(term, [stored.joint.pk])[0]
    members = [klass if member.id == stored.code else member for member in joint.members]
    if joints.times(klass) != joints.times(joint):
        cause = _("It is taught as part of %(class)s. Change the times there, or part them first.")
        raise InputError("meetings", cause % {"class": joint.id})
    check_code(klass.id)
    stored.code = klass.id
    edit.save([stored])
    store(edit, term, [(stored.joint, joints.off_the_grid(joints.joined(members, joint)))])
    return stored


def store(edit: edits.Edit, term: Term, pairs: Sequence[Pair]) -> list[Class]:
    """Write each class over its row, or as a new one.

    A class whose meetings carry a `pin` or `was` brings its own placements; any other keeps
    those that it has. Members go over the term's classes of their ids. A joint class that is not
    among the pairs, and loses a member to them, is parted.
    """
    members = _members(term)
    if not members and not any(klass.members for _row, klass in pairs):
        return class_rows.write(edit, term, pairs)
    pairs = [(row, joints.settled(klass) if klass.members else klass) for row, klass in pairs]
    written = {row.pk for row, _klass in pairs if row}
    claimed = {member.id for _row, klass in pairs for member in klass.members}
    taken = [row for row in members if row.pk in written or row.code in claimed]
    parted = {row.joint_id or 0 for row in taken}.difference(written)
    freed = [
        row
        for row in members
        if row.code not in claimed and (row.joint_id in parted or row.joint_id in written)
    ]
    for row in (*freed, *(row for row, _klass in pairs if row)):
        row.joint = None
    edit.delete(term.classes.filter(pk__in=parted))
    edit.save(freed)

    known = {row.code: row for row in term.classes.all()}
    for own, klass in pairs:
        if klass.members and known.get(klass.id, own) != own:
            raise InputError("id", _("This term already has a class “%(id)s”.") % {"id": klass.id})
    rows = class_rows.write(edit, term, pairs)
    _store_members(edit, term, [(row, pair[1]) for row, pair in zip(rows, pairs, strict=True)])
    return rows


def _store_members(edit: edits.Edit, term: Term, pairs: list[tuple[Class, plain.Class]]) -> None:
    known = {row.code: row for row in term.classes.all()}
    members: list[Pair] = []
    for joint, klass in pairs:
        for member in klass.members:
            row = known.get(member.id) or Class(term=term)
            row.joint = joint
            members.append((row, member))
    keys = {row.pk for row, _member in members if row and row.pk}
    if former := next((row for row in known.values() if row.joint_id in keys), None):
        cause = _("%(class)s is itself a joint class.") % {"class": former.joint}
        raise InputError("members", cause)
    placements = Placement.objects.of(term.unit)
    for some in edits.batches(list(keys)):
        edit.delete(placements.filter(meeting__klass__in=some))
    class_rows.write(edit, term, members)
