"""Joint and split classes are stored as worked out, which an undo of older work could upset."""

from collections.abc import Sequence

from django.db.models import Model, Q
from django.utils.translation import gettext as _

from solver import InputError
from solver.model import joints, splits
from timetabling.models import Class, Meeting, Term
from timetabling.services.history import edits
from timetabling.services.timetable import snapshots


class Guard:
    """Refuses an undo that would leave a class at odds with its members or its groups."""

    def __init__(self, edit: edits.Edit, term: Term | None) -> None:
        self._edit = edit
        self._term = term
        self._touched: set[int] = set()

    def writing(self, rows: Sequence[Model], *, deleting: bool) -> None:
        for row in rows if self._edit.reversing else ():
            if isinstance(row, Class):
                self._touched.update((row.pk, row.joint_id or row.pk))
            elif isinstance(row, Meeting):
                self._touched.add(row.klass_id)

    def finish(self) -> None:
        if not self._touched or self._term is None:
            return
        rows = self._term.classes.filter(Q(joint__isnull=False) | Q(split__isnull=False))
        links = rows.values_list("pk", "joint")
        keys = {joint or key for key, joint in links if not self._touched.isdisjoint((key, joint))}
        for klass in snapshots.snapshot(self._term, keys).problem.classes if keys else ():
            if splits.fault(klass):
                cause = _("%(class)s is split into groups. Put it together first.")
                raise InputError("", cause % {"class": klass.id})
            if klass.members and not joints.agrees(klass):
                cause = _("That would alter a part of the joint class %(class)s. Part it first.")
                raise InputError("", cause % {"class": klass.id})
