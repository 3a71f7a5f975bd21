"""What an edit of a lent room does to those who borrow it, whichever way the edit comes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from django.db.models import Model

from solver.model.fields import ROOM_FIELDS
from timetabling.models import Action, DateChange, Loan, Outage, Room, Term, Unit
from timetabling.notation import date_words
from timetabling.notation.special_days import every_date
from timetabling.services.availability import room_rights, sharing, term_calendar
from timetabling.services.catalog import lender_news, room_losses
from timetabling.services.history.edits import Edit
from timetabling.services.publishing import agenda, plans
from timetabling.services.publishing.occurrences import Occurrence
from timetabling.services.timetable import snapshots


class _Altered(NamedTuple):
    before: Room
    after: Room


class Guard:
    """A watcher of edits. Loans are not edits, and tell of their own withdrawal."""

    def __init__(self, edit: Edit, term: Term | None) -> None:
        self._unit = edit.access.unit
        self._watches: list[tuple[dict[int, _Altered], room_losses.Watch]] = []
        self._outages: list[_OutageWatch] = []

    def writing(self, rows: Sequence[Model], *, deleting: bool) -> None:
        if not isinstance(rows[0], Outage if deleting else Room | Outage):
            return
        standing = Loan.objects.of(self._unit).filter(withdrawn=None).select_related("room")
        lent = {loan.room_id: loan.room for loan in standing}
        if outages := [row for row in rows if isinstance(row, Outage)]:
            stored = Outage.unscoped.filter(pk__in=[each.pk for each in outages])
            spans = [each for each in (*outages, *stored) if each.room_id in lent]
            for key in {each.room_id for each in spans}:
                there = [each for each in spans if each.room_id == key]
                self._outages.append(_OutageWatch(lent[key], there))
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
        for outages in self._outages:
            outages.tell()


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
        for room, name in [*_evict(term, altered), *_evict_changed(term, altered)]:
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
            there = stretch.plan.by_room.get(key, ())
            for lesson in (x for x in there if _stops_suiting(stretch.plan, x, sides)):
                when = lesson.meeting
                if ending := list(claims.filter(day=when.day, start=when.start, end=when.end)):
                    sharing.end_claims(ending, since)
                    yield key, lesson.klass.id


def _evict_changed(term: Term, altered: Mapping[int, _Altered]) -> list[tuple[int, str]]:
    """The same for the dates that a change has put in the room, or at another time in it."""
    today = term_calendar.today(term)
    harmed = []
    changes = set()
    for each in agenda.of_term(term, today, date.max, rooms=list(altered)):
        if each.change and each.stretch and each.lesson and each.wanted and not each.cancelled:
            sides = altered[each.wanted]
            if not each.change.room_lost and _stops_suiting(each.stretch.plan, each.lesson, sides):
                changes.add(each.change.pk)
                harmed.append((each.wanted, each.lesson.klass.id))
    DateChange.unscoped.filter(pk__in=changes).update(room_lost=today)
    return harmed


def _stops_suiting(plan: plans.WeeklyPlan, lesson: plans.PlannedMeeting, sides: _Altered) -> bool:
    def suits(side: Room) -> bool:
        room = snapshots.plain_room(side, name, ())
        return plan.problem.suits(klass, room)

    if known := plan.rooms.get(sides.before.pk):
        name, klass = known.id, lesson.klass
    else:
        # The room joined the term after this release, so no class of the release can list it.
        name, klass = "", replace(lesson.klass, rooms=None)
    return suits(sides.before) and not suits(sides.after)


class _OutageWatch:
    """Tells borrowers what these outages of a room newly take from them, or give back."""

    def __init__(self, room: Room, outages: Iterable[Outage]) -> None:
        self._room = room
        self._dates = {day for each in outages for day in every_date(each.first, each.last)}
        self._shut = {_identity(each) for each in self._of_borrowers() if each.outage}

    def _of_borrowers(self) -> list[Occurrence]:
        wanting = agenda.in_rooms([self._room.pk], self._dates)
        return [each for each in wanting if each.unit_key != self._room.unit_id]

    def tell(self) -> None:
        hit = defaultdict(list)
        freed = defaultdict(list)
        for each in self._of_borrowers():
            was_shut = _identity(each) in self._shut
            if each.outage and not was_shut:
                hit[each.unit_key, each.outage].append(each)
            elif each.room_key and was_shut:
                freed[each.unit_key].append(each)
        for unit, some in freed.items():
            self._tell(unit, Action.LENDER_REOPENED, some, some[0].date, some[-1].date)
        for (unit, outage), some in hit.items():
            self._tell(unit, Action.LENDER_OUTAGE, some, outage.first, outage.last)

    def _tell(
        self, unit: int, action: Action, some: Collection[Occurrence], first: date, last: date
    ) -> None:
        dates = date_words.in_figures(first, last)
        lender_news.tell(Unit.objects.get(pk=unit), action, self._room, map(_name, some), dates)


def _name(each: Occurrence) -> str:
    return each.lesson.klass.id if each.lesson else str(each.booking)


def _identity(each: Occurrence) -> tuple[object, ...]:
    return each.unit_key, _name(each), each.when
