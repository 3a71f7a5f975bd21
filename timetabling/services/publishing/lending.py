"""What an edit of a lent room does to those who borrow it, whichever way the edit comes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from django.db.models import Model

from solver.model.fields import ROOM_FIELDS
from timetabling.models import Action, Loan, Outage, Room, Term, Unit
from timetabling.notation import date_words
from timetabling.notation.special_days import every_date
from timetabling.services.availability import room_rights, sharing, term_calendar
from timetabling.services.catalog import lender_news, room_losses
from timetabling.services.history.edits import Edit
from timetabling.services.publishing import agenda, plans
from timetabling.services.timetable import snapshots


class _Altered(NamedTuple):
    before: Room
    after: Room


class Guard:
    """A watcher of edits. Loans are not edits, and tell of their own withdrawal."""

    def __init__(self, edit: Edit, term: Term | None) -> None:
        self._unit = edit.access.unit
        self._watches: list[tuple[dict[int, _Altered], room_losses.Watch]] = []
        self._outages: list[Outage] = []

    def writing(self, rows: Sequence[Model], *, deleting: bool) -> None:
        if deleting or not isinstance(rows[0], Room | Outage):
            return
        standing = Loan.objects.of(self._unit).filter(withdrawn=None).select_related("room")
        lent = {loan.room_id: loan.room for loan in standing}
        self._outages += (x for x in rows if isinstance(x, Outage) and x.room_id in lent)
        altered = {
            row.pk: _Altered(lent[row.pk], row)
            for row in rows
            if isinstance(row, Room) and row.pk in lent and _matters(lent[row.pk], row)
        }
        if altered:
            # A borrower that is publishing would claim the room as it was.
            room_rights.lock(self._unit)
            self._watches.append((altered, room_losses.Watch(self._unit, altered, own=False)))

    def finish(self) -> None:
        for altered, watch in self._watches:
            _tell_of_rooms(self._unit, altered, watch)
        for outage in self._outages:
            _tell_of_outage(self._unit, outage)


def _matters(before: Room, after: Room) -> bool:
    return any(getattr(before, f.name) != getattr(after, f.name) for f in ROOM_FIELDS if not f.soft)


def _tell_of_rooms(lender: Unit, altered: Mapping[int, _Altered], watch: room_losses.Watch) -> None:
    harmed: dict[tuple[Unit, int], set[str]] = defaultdict(set)
    for loss in watch.losses():
        for lesson in loss.lessons:
            harmed[loss.term.unit, lesson.room_key or 0].add(lesson.klass.id)
        for key, name in loss.stranded.items():
            for room in loss.fitted[key]:
                harmed[loss.term.unit, room].add(name)
    for term in room_losses.borrowing_terms(lender, altered):
        for room, name in _evict(term, altered):
            harmed[term.unit, room].add(name)
    for (borrower, room), names in harmed.items():
        lender_news.tell(borrower, Action.LENDER_CHANGED, altered[room].after, names)


def _evict(term: Term, altered: Mapping[int, _Altered]) -> Iterator[tuple[int, str]]:
    """End, from today, the claims of published lessons that a room has stopped suiting.

    Pinned ones too: the pin was a choice about the room as it was, and publishing anew repeats it.
    """
    today = term_calendar.today(term)
    for stretch in (each for each in plans.stretches([term]) if each.last >= today):
        since = max(today, stretch.first)
        for key, sides in altered.items():
            claims = term.room_claims.filter(room=key).exclude(last__lt=since)
            for lesson in _unsuited(stretch.plan, key, sides):
                when = lesson.meeting
                if ending := list(claims.filter(day=when.day, start=when.start, end=when.end)):
                    sharing.end_claims(ending, since)
                    yield key, lesson.klass.id


def _unsuited(plan: plans.WeeklyPlan, key: int, sides: _Altered) -> list[plans.PlannedMeeting]:
    def suits(lesson: plans.PlannedMeeting, side: Room) -> bool:
        return plan.problem.suits(lesson.klass, snapshots.plain_room(side, plan.rooms[key].id, ()))

    there = plan.by_room.get(key, ())
    return [each for each in there if suits(each, sides.before) and not suits(each, sides.after)]


def _tell_of_outage(lender: Unit, outage: Outage) -> None:
    harmed = defaultdict(set)
    for each in agenda.in_rooms([outage.room_id], every_date(outage.first, outage.last)):
        if each.outage == outage and each.unit_key != lender.pk:
            name = each.lesson.klass.id if each.lesson else str(each.booking)
            harmed[each.unit_key].add(name)
    dates = date_words.in_figures(outage.first, outage.last)
    for borrower in Unit.objects.filter(pk__in=harmed):
        lender_news.tell(borrower, Action.LENDER_OUTAGE, outage.room, harmed[borrower.pk], dates)
