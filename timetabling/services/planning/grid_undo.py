"""One person's undo and redo on the grid, read from the term's history."""

from collections.abc import Collection
from typing import Any, NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Term
from timetabling.services.base.access import Access
from timetabling.services.history import edits
from timetabling.services.planning import moves
from timetabling.services.timetable import left_waiting

# Only what the grid shows: a key pressed once too often must not undo an import out of sight.
_ON_THE_GRID = (*moves.ACTIONS, Action.RUN_ACCEPTED)
# What alters the grid from other pages.
_ELSEWHERE = (
    *(each for each in Action if each.startswith(("class", "room.", "term.", "answer"))),
    Action.SCENARIO_ADOPTED,
    Action.RELEASE_RESTORED,
)
DEPTH = 500


class UndoStep(NamedTuple):
    """`change` is the one to reverse; `text` describes the edit that started its line."""

    change: int
    text: str


class Choices(NamedTuple):
    undo: UndoStep | None
    redo: UndoStep | None


def choices(access: Access, term: Term, actions: Collection[Action] = _ON_THE_GRID) -> Choices:
    return _among(access, _recent(term), actions)


def on_the_grid(access: Access, term: Term) -> tuple[Choices, UndoStep | None]:
    """The grid's choices, and the person's last change on another page if it is the later."""
    recent = _recent(term)
    own = _among(access, recent, _ON_THE_GRID)
    if own.undo is None:
        return own, None
    other = _among(access, recent, _ELSEWHERE).undo
    return own, other if other and other.change > own.undo.change else None


def _recent(term: Term) -> list[tuple[Any, ...]]:
    """Oldest first."""
    fields = ("pk", "undoes", "user", "action", "subject")
    return list(reversed(term.changes.values_list(*fields)[:DEPTH]))


def _among(access: Access, recent: list[tuple[Any, ...]], actions: Collection[Action]) -> Choices:
    """A redo is the undoing of an undo, so each edit starts a line that alternates the two."""
    done: dict[int, tuple[str, str]] = {}
    undone: dict[int, tuple[str, str]] = {}
    mine = set()
    for key, undoes, user, action, subject in recent:
        if user == access.user.pk:
            mine.add(key)
        if undoes in done:
            undone[key] = done.pop(undoes)
        elif undoes in undone:
            done[key] = undone.pop(undoes)
        elif undoes is None and action in actions:
            done[key] = action, subject
            if key in mine:
                # As in any editor, a new edit ends what could be redone.
                mine -= undone.keys()

    def latest(lines: dict[int, tuple[str, str]]) -> UndoStep | None:
        if (key := max(mine & lines.keys(), default=None)) is None:
            return None
        action, subject = lines[key]
        return UndoStep(key, Action(action).worded(subject))

    return Choices(latest(done), latest(undone))


@transaction.atomic
def reverse(access: Access, term: Term, *, redo: bool) -> str:
    """Undo or redo the person's latest change. Returns what happened, in words."""
    edits.lock(access.unit)
    options = choices(access, term)
    entry = options.redo if redo else options.undo
    if entry is None:
        cause = _("You have nothing to redo.") if redo else _("You have nothing to undo.")
        raise InputError("", cause)
    undoing = edits.undo(access, term.changes.get(pk=entry.change))
    text = _("Redone: %(change)s.") if redo else _("Undone: %(change)s.")
    waiting = left_waiting.told(term, filter(None, [undoing]))
    return " ".join([text % {"change": entry.text}, *waiting])
