"""Saving cells of the table of classes: one, a column of a selection, or a pasted block."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from django.db import transaction
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from solver import InputError
from solver.model import problem as plain
from timetabling.models import Action, Change, Role, Term
from timetabling.services.base import sizes
from timetabling.services.base.access import Access
from timetabling.services.catalog import classes, growth
from timetabling.services.catalog.class_text import COLUMNS, Cells, tidy
from timetabling.services.history import concurrent_edits, edits
from timetabling.services.timetable import snapshots


class TypedRow(NamedTuple):
    """What was typed over the cells that were `seen`. `key` is None for a new class."""

    key: int | None
    typed: Mapping[str, str]
    seen: Mapping[str, str] = {}


class Note(NamedTuple):
    """Something to say of a cell. `row` is an index into the rows given."""

    row: int
    column: str
    text: str


@dataclass
class Outcome:
    """With `faults` or `clashes` nothing was saved. `news` are others' changes that were kept."""

    faults: list[Note] = field(default_factory=list)
    clashes: list[Note] = field(default_factory=list)
    news: list[Note] = field(default_factory=list)
    keys: list[int] = field(default_factory=list)
    change: Change | None = None


def save(
    access: Access, term: Term, rows: Sequence[TypedRow], since: int, *, revive: bool = False
) -> Outcome:
    """All rows or none.

    With `revive`, the person has been told what others did after the change `since`: classes that
    they deleted come back, and cells that they changed on other pages are written over.
    """
    access.require(Role.COORDINATOR)
    outcome = Outcome()
    with transaction.atomic():
        edits.lock(access.unit)
        try:
            _save(access, term, rows, since, revive, outcome)
        except InputError as error:
            outcome.faults.append(Note(-1, "", capfirst(error.cause)))
        if outcome.faults or outcome.clashes:
            transaction.set_rollback(True)
    return outcome


def _save(
    access: Access, term: Term, rows: Sequence[TypedRow], since: int, revive: bool, outcome: Outcome
) -> None:
    codes = dict(term.classes.values_list("pk", "code"))
    sizes.CLASSES.check(len(rows), codes.__len__)
    for index, row in enumerate(rows):
        if row.key is not None and row.key not in codes:
            deletion = concurrent_edits.revive(
                access, term, concurrent_edits.Thing("class", row.key), since
            )
            text = _("%(who)s deleted this class while you were editing it.")
            note = Note(index, "", text % {"who": concurrent_edits.author(deletion)})
            if deletion is None:
                outcome.faults.append(note)
            elif not revive:
                outcome.clashes.append(note)
    members = dict(term.classes.filter(joint__isnull=False).values_list("pk", "joint__code"))
    for index, row in enumerate(rows):
        if row.key in members:
            text = _("%(class)s is taught as part of %(joint)s. Open that class to change it.")
            names = {"class": codes.get(row.key), "joint": members[row.key]}
            outcome.faults.append(Note(index, "", text % names))
    if outcome.faults:
        return

    stored = term.classes.in_bulk([row.key for row in rows if row.key is not None])
    problem = snapshots.snapshot(
        term, only=stored if len(stored) <= snapshots.FEW else None
    ).problem
    cells = Cells(term, problem)
    blind = not revive and any(row.key and row.typed.keys() - row.seen.keys() for row in rows)
    others = concurrent_edits.by_others(access, term, since) if blind else {}
    edited: list[plain.Class] = []
    for index, row in enumerate(rows):
        old, typed = None, row.typed
        if row.key is not None:
            old = problem.class_by_id[stored[row.key].code]
            now = cells.write(old)
            merge = concurrent_edits.merge(
                row.seen, {c: tidy(text) for c, text in typed.items()}, now
            )
            typed = {column: typed[column] for column in merge.mine}
            # A row of another page was never shown, so only the history knows of a clash.
            for column in merge.mine:
                if column not in row.seen and (other := others.get((row.key, column))):
                    text = concurrent_edits.told(other, COLUMNS[column], now[column])
                    outcome.clashes.append(Note(index, column, text))
            if merge.theirs:
                who = concurrent_edits.authors(
                    access.unit, concurrent_edits.Thing("class", row.key), merge.theirs, since
                )
                for column in merge.theirs:
                    note = Note(
                        index,
                        column,
                        concurrent_edits.told(who[column], COLUMNS[column], now[column]),
                    )
                    (outcome.clashes if column in merge.clashing else outcome.news).append(note)
        klass, faults = cells.read(old, typed)
        outcome.faults += [Note(index, *fault) for fault in faults.items()]
        edited.append(klass)

    outcome.faults += _repeated(rows, edited, codes | {k: row.code for k, row in stored.items()})
    if outcome.faults or outcome.clashes:
        return
    if len(rows) > 1:
        growth.check_classes(term, edited, [row.code for row in stored.values()])
    added = all(row.key is None for row in rows)
    action, subject = Action.CLASSES_ADDED if added else Action.CLASSES_CHANGED, str(len(rows))
    if len(rows) == 1:
        action, subject = Action.CLASS_ADDED if added else Action.CLASS_CHANGED, edited[0].id
    with edits.edit(access, term, action, subject) as edit:
        pairs = [(stored.get(row.key), klass) for row, klass in zip(rows, edited, strict=True)]
        outcome.keys = [row.pk for row in classes.store(edit, term, pairs)]
    outcome.change = edit.change


def _repeated(
    rows: Sequence[TypedRow], edited: Sequence[plain.Class], codes: Mapping[int, str]
) -> list[Note]:
    """Even an id that another row gives up is refused: the database checks row by row."""
    owners = {code: key for key, code in codes.items()}
    seen: Counter[object] = Counter()
    notes = []
    for index, (row, klass) in enumerate(zip(rows, edited, strict=True)):
        seen.update((klass.id, row.key or object()))
        if klass.id and owners.get(klass.id, row.key) != row.key:
            text = _("This term already has a class “%(id)s”.")
        elif klass.id and (seen[klass.id] > 1 or seen[row.key] > 1):
            text = _("An earlier row also has the class “%(id)s”.")
        else:
            continue
        notes.append(Note(index, "id", text % {"id": klass.id}))
    return notes
