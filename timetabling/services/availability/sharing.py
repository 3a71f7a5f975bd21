"""When a shared room is not a term's to use. Terms meet in dates and clock times, not in slots."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import groupby, pairwise

from django.db.models import QuerySet

from solver.model.problem import Term as Dates
from solver.model.times import DAYS, MIDNIGHT, Period
from timetabling.models import Loan, Room, RoomClaim, Term


@dataclass(frozen=True, slots=True)
class Taken(Period):
    """A closure that the unit did not make: another unit has the room then."""


def dates_of(dates: Dates, day: int, weeks: Collection[int] | None = None) -> list[date]:
    """The term's teaching dates on that weekday."""
    first = dates.start + timedelta((day - dates.start.weekday()) % 7)
    every = (first + timedelta(weeks=n) for n in range((dates.end - first).days // 7 + 1))
    return [
        each
        for each in every
        if each not in dates.holidays and (weeks is None or dates.week_of(each) in weeks)
    ]


def taken(term: Term, dates: Dates | None, rooms: Sequence[Room]) -> dict[int, list[Taken]]:
    """By room: the hours outside its loans if it is borrowed, and those that others published."""
    found = defaultdict(list, published(term, dates))
    borrowed = [room.pk for room in rooms if room.unit_id != term.unit_id]
    if borrowed:
        loans = list(term.unit.borrowings.filter(withdrawn=None).prefetch_related("hours"))
        for key in borrowed:
            found[key] += not_lent([loan for loan in loans if loan.room_id == key], dates)
    return found


def published(term: Term, dates: Dates | None) -> dict[int, list[Taken]]:
    """By room, the hours of other units' releases."""
    found: dict[int, list[Taken]] = defaultdict(list)
    for claim in others_claims(term).filter(term__deleted=False).order_by("day", "start", "pk"):
        found[claim.room_id] += claimed(claim, dates)
    return found


def others_claims(term: Term) -> QuerySet[RoomClaim]:
    """In the term's rooms, those of deleted terms too."""
    return RoomClaim.unscoped.filter(room__term_rooms__term=term).exclude(term__unit=term.unit_id)


def claimed(claim: RoomClaim, dates: Dates | None) -> list[Taken]:
    """As a term with these dates sees it. Where either has none, the two are taken to coincide."""
    span = claim.day, claim.start, claim.end
    if dates is None or claim.dates is None:
        return [Taken(*span)]
    return _on(dates, span, map(date.fromisoformat, claim.dates))


def not_lent(loans: Sequence[Loan], dates: Dates | None) -> Iterator[Taken]:
    """The hours that none of the loans covers."""
    for day in range(len(DAYS)):
        lent = [(h, loan) for loan in loans for h in loan.hours.all() if h.day == day]
        cuts = sorted({0, MIDNIGHT, *(time for h, _loan in lent for time in (h.start, h.end))})
        pieces = [
            (start, end, [loan for h, loan in lent if h.start <= start and end <= h.end])
            for start, end in pairwise(cuts)
        ]
        for covering, group in groupby(pieces, key=lambda piece: piece[2]):
            run = list(group)
            span = day, run[0][0], run[-1][1]
            if not covering:
                yield Taken(*span)
            elif dates is not None:
                outside = (d for d in dates_of(dates, day) if not any(x.spans(d) for x in covering))
                yield from _on(dates, span, outside)


def _on(dates: Dates, span: tuple[int, int, int], when: Iterable[date]) -> list[Taken]:
    """The span on those dates, in the term's own weeks; nothing if the term has none of them."""
    teaching = set(dates_of(dates, span[0]))
    hit = teaching.intersection(when)
    weeks = None if hit == teaching else frozenset(map(dates.week_of, hit))
    return [Taken(*span, weeks)] if hit else []
