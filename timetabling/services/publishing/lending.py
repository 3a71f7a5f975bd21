"""What an edit of a lent room does to those who borrow it, whichever way the edit comes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from django.db.models import Model

from timetabling.models import Action, DateChange, Loan, Outage, Room, Term, Unit
from timetabling.notation import date_words
from timetabling.services.availability import room_rights, sharing, term_calendar
from timetabling.services.catalog import borrowed_rows, lender_news
from timetabling.services.history.edits import Edit
from timetabling.services.publishing import plans, room_losses, unsuited_dates
from timetabling.services.publishing.occurrences import Occurrence
from timetabling.services.publishing.outage_harm import OutageWatch


class Guard:
    """A watcher of edits. Loans are not edits, and tell of their own withdrawal."""

    def __init__(self, edit: Edit, term: Term | None) -> None:
        self._edit = edit
        self._unit = edit.access.unit
        self._watches: list[_RoomWatch] = []
        self._outages: OutageWatch | None = None
        self._returning: list[Room] = []

    def writing(self, rows: Sequence[Model], *, deleting: bool) -> None:
        if isinstance(rows[0], Outage):
            self._outages = self._outages or OutageWatch(self._unit)
        elif isinstance(rows[0], Room):
            rooms = {row.pk: row for row in rows if isinstance(row, Room)}
            (self._deleting if deleting else self._saving)(rooms)

    def _deleting(self, rooms: Mapping[int, Room]) -> None:
        lent = Loan.objects.of(self._unit).values_list("room", flat=True)
        for key in sorted(rooms.keys() & set(lent)):
            borrowed_rows.forget(rooms[key])

    def _saving(self, rooms: Mapping[int, Room]) -> None:
        if self._edit.reversing:
            stored = set(self._unit.rooms.values_list("pk", flat=True))
            self._returning += (room for key, room in rooms.items() if key not in stored)
        standing = Loan.objects.of(self._unit).filter(withdrawn=None).select_related("room")
        before = {
            loan.room_id: loan.room
            for loan in standing
            if loan.room_id in rooms and unsuited_dates.differences(loan.room, rooms[loan.room_id])
        }
        if before:
            # A borrower that is publishing would claim the room as it was.
            room_rights.lock(self._unit)
            self._watches.append(_RoomWatch(self._unit, before, {x: rooms[x] for x in before}))

    def finish(self) -> None:
        if self._returning:
            borrowed_rows.bring_back(self._returning)
        for watch in self._watches:
            watch.tell()
        if self._outages:
            _tell_of_outages(self._outages)


class _RoomWatch:
    """Takes the rooms from the borrowers' lessons that they stop suiting, and tells of it."""

    def __init__(self, lender: Unit, before: Mapping[int, Room], after: Mapping[int, Room]) -> None:
        self._lender = lender
        self._before = before
        self._after = after
        self._drafts = room_losses.Watch(lender, before, own=False)

    def _earlier(self, room: Room) -> Room:
        return self._before[room.pk]

    def tell(self) -> None:
        harmed: dict[tuple[Unit, int], set[str]] = defaultdict(set)
        for loss in self._drafts.losses():
            for lesson in loss.lessons:
                harmed[loss.unit, lesson.room_key or 0].add(lesson.klass.id)
            for key, name in loss.stranded.items():
                for room in loss.fitted[key]:
                    harmed[loss.unit, room].add(name)
        for term in room_losses.borrowing_terms(self._lender, self._after):
            for room, name in [*self._evict_weekly(term), *self._evict_changed(term)]:
                harmed[term.unit, room].add(name)
        for (borrower, key), names in harmed.items():
            after = self._after[key]
            fields = unsuited_dates.differences(self._before[key], after)
            lender_news.tell(borrower, Action.LENDER_CHANGED, after, names, fields=fields)

    def _evict_weekly(self, term: Term) -> Iterator[tuple[int, str]]:
        """End, from today, the claims of published lessons.

        Pinned ones too: a pin was a choice about the room as it was. Publishing anew repeats it.
        """
        today = term_calendar.today(term)
        for stretch in (each for each in plans.stretches([term]) if each.last >= today):
            since = max(today, stretch.first)
            for key, room in self._after.items():
                claims = term.room_claims.filter(room=key).exclude(last__lt=since)
                for lesson in stretch.plan.by_room.get(key, ()):
                    if not unsuited_dates.stops_suiting(stretch.plan, lesson, room, self._earlier):
                        continue
                    when = lesson.meeting
                    if ending := list(claims.filter(day=when.day, start=when.start, end=when.end)):
                        sharing.end_claims(ending, since)
                        yield key, lesson.klass.id

    def _evict_changed(self, term: Term) -> list[tuple[int, str]]:
        """It enters no history: not the lender's to keep, and not the borrower's to undo."""
        lessons = unsuited_dates.find(term, self._after, self._earlier)
        DateChange.unscoped.bulk_update(unsuited_dates.marked(term, lessons), ["room_lost"])
        return [(each.wanted or 0, _name(each)) for each in lessons]


def _tell_of_outages(watch: OutageWatch) -> None:
    hit = defaultdict(list)
    freed = defaultdict(list)
    for room, each in watch.turns():
        if each.outage:
            hit[room, each.unit_key, each.outage].append(each)
        else:
            freed[room, each.unit_key].append(each)
    for (room, _unit), some in freed.items():
        _tell(room, Action.LENDER_REOPENED, some, some[0].date, some[-1].date)
    for (room, _unit, outage), some in hit.items():
        _tell(room, Action.LENDER_OUTAGE, some, outage.first, outage.last)


def _tell(room: Room, action: Action, some: Sequence[Occurrence], first: date, last: date) -> None:
    borrower = Unit.objects.get(pk=some[0].unit_key)
    dates = date_words.in_figures(first, last)
    lender_news.tell(borrower, action, room, map(_name, some), dates)


def _name(each: Occurrence) -> str:
    return each.lesson.klass.id if each.lesson else str(each.booking)
