"""Keeping meetings, closures, turns and groups on their dates when a term's first day changes."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.db.models import F, QuerySet
from django.utils.translation import gettext as _

from solver import InputError
from solver.io.splits import read_split, write_split
from solver.model import splits
from solver.model.problem import Term as Dates
from solver.model.times import LAST_WEEK
from solver.model.turns import opposite
from timetabling.models import Class, Closure, Meeting, Placement, Term
from timetabling.services.history import edits


def _dated_meetings(term: Term) -> QuerySet[Meeting]:
    return Meeting.objects.of(term.unit).filter(klass__term=term, weeks__isnull=False)


def _dated_closures(term: Term) -> QuerySet[Closure]:
    return term.closures.filter(weeks__isnull=False)


def _turns(term: Term) -> QuerySet[Placement]:
    return Placement.objects.of(term.unit).filter(meeting__klass__term=term).exclude(turn="")


def _alternating(term: Term) -> QuerySet[Class]:
    return term.classes.filter(split__by=splits.WEEKS)


def shift(old: Dates | None, new: Dates | None) -> int:
    """By how much each week's number grows."""
    return new.week_of(old.start) - 1 if old and new else 0


def turn_after(turn: str | None, weeks: int) -> str:
    """The turn that has the same dates after that `shift`, as it is stored."""
    return opposite(turn) if turn and weeks % 2 else turn or ""


def at_stake(term: Term, old: Dates | None, new: Dates | None) -> int:
    """How many meetings and closures would change date unless their weeks are renumbered."""
    if not (weeks := shift(old, new)):
        return 0
    turns = _turns(term).filter(meeting__weeks__isnull=True).count() if weeks % 2 else 0
    swapped = [row for row in _alternating(term) if row.split and weeks % row.split["groups"]]
    groups = Meeting.objects.of(term.unit).filter(klass__in=swapped, weeks__isnull=True).count()
    return _dated_meetings(term).count() + _dated_closures(term).count() + turns + groups


def keep_dates(edit: edits.Edit, term: Term, old: Dates | None, new: Dates | None) -> None:
    if old is None or new is None or not (weeks := shift(old, new)):
        return
    turning = list(_turns(term))
    for row in turning:
        row.turn = turn_after(row.turn, weeks)
    edit.save(turning)
    _renumber(edit, list(_dated_closures(term)), old, new)
    keep_dates_of(edit, term, term.classes.all(), old, new)


def keep_dates_of(
    edit: edits.Edit, term: Term, classes: Iterable[Class], old: Dates, new: Dates
) -> None:
    """Of these classes alone, whose weeks count from `old`."""
    keys = {klass.pk for klass in classes}
    _keep_groups(edit, [row for row in _alternating(term) if row.pk in keys], old, new)
    _renumber(edit, [row for row in _dated_meetings(term) if row.klass_id in keys], old, new)
    split = [x for x in term.classes.filter(split__has_key="other_meetings") if x.pk in keys]
    for klass in split:
        for meeting in (klass.split or {})["other_meetings"]:
            if "weeks" in meeting:
                meeting["weeks"] = _renumbered(meeting["weeks"], old, new)
    edit.save(split)


def _keep_groups(edit: edits.Edit, classes: Sequence[Class], old: Dates, new: Dates) -> None:
    """Groups alternate from their meeting's first week, which may now be another."""
    for klass in classes:
        assert klass.split
        meeting = klass.meetings.order_by(F("placement").desc(nulls_last=True)).first()
        weeks = meeting and meeting.weeks
        dropped = len(weeks) - len(_renumbered(weeks, old, new)) if weeks else -shift(old, new)
        split = read_split(klass.split)
        first = (split.first_group + dropped) % split.groups
        klass.split = write_split(replace(split, first_group=first))
    edit.save(classes)


def _renumber(edit: edits.Edit, rows: Sequence[Closure | Meeting], old: Dates, new: Dates) -> None:
    for row in rows:
        row.weeks = _renumbered(row.weeks or (), old, new)
    edit.save(rows)


def _renumbered(weeks: Iterable[int], old: Dates, new: Dates) -> list[int]:
    """Weeks before the new first one have no number, and are dropped.

    If that would leave none, they count back from `LAST_WEEK`: the meeting is then outside the
    term, and gets its dates back if the first day is corrected again.
    """
    moved = [_signed(week, old) + shift(old, new) for week in weeks]
    kept = [week for week in moved if week >= 1] or moved
    stored = [(week - 1) % LAST_WEEK + 1 for week in kept]
    if [_signed(week, new) for week in stored] != kept:
        cause = _("The new first day is too far from the old one for lessons to keep their dates.")
        raise InputError("keep", cause)
    return sorted(stored)


def _signed(week: int, dates: Dates) -> int:
    """A week beyond the term that is nearer to `LAST_WEEK` lies before the term."""
    return week - LAST_WEEK if 2 * week > dates.week_of(dates.end) + LAST_WEEK else week
