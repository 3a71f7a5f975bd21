"""Every edit goes through here: one transaction, recorded row by row, so it can be undone."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from datetime import date, datetime, time
from functools import partial
from typing import Any, Protocol, TypeVar
from uuid import UUID

from django.apps import apps
from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, connection, transaction
from django.db.models import CASCADE, Field, Model
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Change, Placement, Role, Room, Term, Unit
from timetabling.notation import date_words
from timetabling.services.base import quotas, sizes
from timetabling.services.base.access import Access
from timetabling.services.history import invariants

M = TypeVar("M", bound=Model)
StoredRow = dict[str, Any]

# Fields that mean something only together: half of an old time with half of a new one is neither.
_TOGETHER = {
    "meeting": ("day", "start", "end", "weeks"),
    "closure": ("day", "start", "end", "weeks"),
    "outage": ("room_id", "first", "last", "start", "end", "note"),
    "datechange": ("meeting", "first", "last", "cancelled", "room_id", "start", "end", "shift"),
    "specialday": ("name", "first", "last", "start", "end", "follows"),
    "booking": ("room_id", "start", "end"),
    "placement": ("room_id", "pinned", "turn"),
    "term": ("start", "end"),
}
# Fields that change with nobody touching their row, so an undo does not take them for later work.
_SETTLED = {"placement": "overflow", "datechange": "room_lost", "bookingdate": "displaced"}
# SQLite limits the number of values in one query.
_BATCH = 5000


def _fields(model: type[Model]) -> list[Field]:
    return [field for field in model._meta.concrete_fields if not field.primary_key]


def _row(instance: Model) -> StoredRow:
    values = ((f.attname, getattr(instance, f.attname)) for f in _fields(type(instance)))
    return {name: str(v) if isinstance(v, date | time | UUID) else v for name, v in values}


def _stored(instance: Model) -> StoredRow:
    rows = type(instance)._base_manager.filter(pk=instance.pk)
    return rows.values().first() or {}


def batches(keys: Sequence[int]) -> Iterator[Sequence[int]]:
    """As many at a time as one query takes."""
    return (keys[first : first + _BATCH] for first in range(0, len(keys), _BATCH))


def _fetch(model: type[M], field: str, keys: Sequence[int]) -> Iterator[M]:
    for some in batches(keys):
        yield from model._base_manager.filter(**{f"{field}__in": some})


class Watcher(Protocol):
    """Keeps a rule true through one edit, whoever makes it."""

    def writing(self, rows: Sequence[Model], *, deleting: bool) -> None:
        """These rows, all of one model, are about to be saved or deleted."""

    def finish(self) -> None:
        """The edit has changed something and is ending. What this saves is part of it."""


# Filled when the application starts, since the rules live in layers above this one.
WATCHERS: list[Callable[["Edit", Term | None], Watcher]] = []


class Edit:
    """Saves and deletes rows in bulk and remembers both sides. Give each call rows of one model."""

    def __init__(self, access: Access) -> None:
        self.access = access
        self.change: Change | None = None
        self.role = Role.VIEWER
        self.watchers: list[Watcher] = []
        # It is putting back what this earlier change replaced.
        self.reversing: Change | None = None
        self._sides: dict[tuple[str, int], list[StoredRow | None]] = {}

    def require(self, role: Role) -> None:
        """This edit, and so its undoing, needs at least the role."""
        self.access.require(role)
        self.role = max(self.role, role, key=Role.values.index)

    def save(self, instances: Iterable[Model]) -> None:
        rows = list(instances)
        for row in () if self.reversing else rows:
            sizes.check_values(getattr(row, "code", ""), vars(row), partial(_stored, row))
        if not self._announced(rows, deleting=False):
            return
        model = type(rows[0])
        keyed = [row for row in rows if row.pk is not None]
        before = {old.pk: _row(old) for old in _fetch(model, "pk", [row.pk for row in keyed])}
        changed = [row for row in keyed if before.get(row.pk) != _row(row)]
        new = [row for row in rows if row.pk is None]
        # An upsert: bulk_update takes seconds on a campus.
        model._base_manager.bulk_create(
            changed,
            update_conflicts=True,
            unique_fields=[model._meta.pk.name],
            update_fields=[field.name for field in _fields(model)],
        )
        model._base_manager.bulk_create(new)
        for row in changed + new:
            self._note(row, before.get(row.pk), _row(row))

    def delete(self, instances: Iterable[Model]) -> None:
        if not (rows := self._announced(instances, deleting=True)):
            return
        model = type(rows[0])
        keys = [row.pk for row in rows]
        for relation in model._meta.related_objects:
            if relation.on_delete is CASCADE:
                self.delete(_fetch(relation.field.model, relation.field.name, keys))
        for row in _fetch(model, "pk", keys):
            self._note(row, _row(row), None)
        for some in batches(keys):
            model._base_manager.filter(pk__in=some).delete()

    def _announced(self, instances: Iterable[Model], *, deleting: bool) -> list[Model]:
        if rows := list(instances):
            for watcher in self.watchers:
                watcher.writing(rows, deleting=deleting)
        return rows

    def _note(self, instance: Model, before: StoredRow | None, after: StoredRow | None) -> None:
        key = str(instance._meta.model_name), instance.pk
        self._sides.setdefault(key, [before, None])[1] = after

    def finish(self) -> list[list[Any]]:
        """The rows of the change, once the watchers have added theirs."""
        watchers = self.watchers
        self.watchers = []
        if self.rows():
            for watcher in watchers:
                watcher.finish()
        return self.rows()

    def record(
        self, term: Term | None, action: Action, subject: object = "", undoes: Change | None = None
    ) -> None:
        self.change = Change.unscoped.create(
            unit=self.access.unit,
            term=term,
            user=self.access.user,
            action=action,
            subject=str(subject),
            role=self.role,
            rows=self.rows(),
            undoes=undoes,
        )

    def touched(self) -> set[tuple[str, int]]:
        return set(self._sides)

    def rows(self) -> list[list[Any]]:
        rows = []
        for key, (before, after) in self._sides.items():
            if before is not None and after is not None:
                differing = [name for name in before if before[name] != after[name]]
                if not set(together := _TOGETHER.get(key[0], ())).isdisjoint(differing):
                    differing += together
                before, after = ({name: s[name] for name in differing} for s in (before, after))
            if before != after:
                rows.append([*key, before, after])
        return rows


def lock(unit: Unit) -> None:
    """Until the transaction ends, nobody else edits the unit."""
    # It may have been deleted during the wait.
    get_object_or_404(Unit.objects.select_for_update(no_key=True), pk=unit.pk)


@contextmanager
def edit(
    access: Access,
    term: Term | None,
    action: Action,
    subject: object = "",
    *,
    role: Role = Role.COORDINATOR,
    undoes: Change | None = None,
) -> Iterator[Edit]:
    """Read rows inside the block, where the unit is locked."""
    current = Edit(access)
    current.require(role)
    with transaction.atomic():
        lock(access.unit)
        current.watchers = [watch(current, term) for watch in WATCHERS]
        yield current
        if rows := current.finish():
            if not undoes:
                _check_growth(access.unit, term, rows)
            current.record(term, action, subject, undoes)


def _check_growth(unit: Unit, term: Term | None, rows: list[list[Any]]) -> None:
    """Only at the end, since an edit may add rows and then delete as many."""
    gained: Counter[str] = Counter()
    for model, _key, before, after in rows:
        gained[model] += (before is None) - (after is None)
    if gained["room"] > 0:
        sizes.ROOMS.check(unit.rooms.count())
    if term and gained["class"] > 0:
        sizes.CLASSES.check(term.classes.count())
    if term and gained["meeting"] > 0:
        quotas.check_size(unit, term)


def latest(unit: Unit) -> int:
    """The key of the unit's last change, which a page keeps to learn what happened after it."""
    return Change.objects.of(unit).values_list("pk", flat=True).first() or 0


def room_at(moment: datetime, room: Room) -> Room:
    """A copy of the room with the values that it had then."""
    then = copy(room)
    later = Change.unscoped.filter(unit=room.unit_id, created__gt=moment).order_by("-pk")
    for rows in later.values_list("rows", flat=True).iterator(20):
        for model, key, before, _after in rows:
            if (model, key) == ("room", room.pk):
                vars(then).update(before or {})
    return then


def worded(action: str, subject: str) -> str:
    dated = action.startswith(("outage.", "date."))
    return Action(action).worded(date_words.in_words(subject) if dated else subject)


def describe(change: Change) -> str:
    return describe_all([change])[0]


def describe_all(changes: Sequence[Change]) -> list[str]:
    """A sentence for each. An undo is told from the edit behind it, in the reader's language."""
    known = {change.pk: change for change in changes}
    while missing := {c.undoes_id for c in known.values() if c.undoes_id}.difference(known):
        known |= Change.unscoped.defer("rows").in_bulk(missing)

    def sentence(change: Change) -> str:
        undos = 0
        while change.undoes_id:
            change, undos = known[change.undoes_id], undos + 1
        text = worded(change.action, change.subject)
        if not undos:
            return text
        return (Action.CHANGE_UNDONE if undos % 2 else Action.CHANGE_REDONE).worded(text)

    return [sentence(change) for change in changes]


def undo(access: Access, change: Change) -> Change | None:
    """Put back what the change replaced, unless that would overwrite later work."""
    if change.unit_id != access.unit.pk:
        raise PermissionDenied
    role = Role(change.role)
    with edit(access, change.term, Action.CHANGE_UNDONE, role=role, undoes=change) as current:
        if Change.objects.of(access.unit).filter(undoes=change).exists():
            raise InputError("", _("This change has already been undone."))
        reverse(current, change.term, change, change.rows)
    return current.change


def reverse(
    current: Edit, term: Term | None, change: Change, rows: Sequence[Sequence[Any]]
) -> None:
    """Give these rows of the change their earlier side."""
    unit = current.access.unit
    current.reversing = change
    by_model: dict[type[Model], list[list[Any]]] = defaultdict(list)
    for name, *sides in rows:
        by_model[apps.get_model("timetabling", name)].append(sides)

    listed = {(name, key) for name, key, *_sides in rows}
    everywhere = any(name == "room" for name, _key in listed)
    terms = list(Term.objects.of(unit)) if everywhere or term is None else [term]
    strained = invariants.of(unit, terms, change)
    plans = [_reversal(model, sides) for model, sides in by_model.items()]
    try:
        for doomed, _restored in plans:
            current.delete(doomed)
        for _doomed, restored in plans:
            current.save(restored)
        connection.check_constraints([model._meta.db_table for model in by_model])
    except IntegrityError:
        raise _overtaken() from None
    # A delete cascades, and would take along whatever was built on the row since.
    if not current.touched() <= listed or not invariants.of(unit, terms, change) <= strained:
        raise _overtaken()


def _reversal(model: type[Model], sides: list[list[Any]]) -> tuple[list[Model], list[Model]]:
    """The rows to delete and the rows to save."""
    current = {row.pk: row for row in _fetch(model, "pk", [key for key, *_sides in sides])}
    fields = {field.attname: field for field in _fields(model)}
    settled = _SETTLED.get(str(model._meta.model_name))
    doomed, restored = [], []
    for key, before, after in sides:
        row = current.get(key)
        if settled and after is not None:
            if row is None and after.keys() == {settled}:
                continue
            after = {name: value for name, value in after.items() if name != settled}
            before, after = _unpinned(row, before, after)
        if (row is None) != (after is None) or (row and not after.items() <= _row(row).items()):
            raise _overtaken()
        if before is None:
            doomed.append(current[key])
            continue
        row = row or model(pk=key)
        for name, value in before.items():
            setattr(row, name, fields[name].to_python(value))
        restored.append(row)
    return doomed, restored


def _unpinned(
    row: Model | None, before: StoredRow | None, after: StoredRow
) -> tuple[StoredRow | None, StoredRow]:
    """A pin also lapses with nobody touching the lesson."""
    if isinstance(row, Placement) and after.get("pinned") and not row.pinned:
        return before and before | {"pinned": False}, after | {"pinned": False}
    return before, after


def _overtaken() -> InputError:
    return InputError("", _("A later change touched the same things. Undo it first, in History."))
