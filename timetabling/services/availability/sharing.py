"""When a shared room is not a term's to use. Terms meet in dates and clock times, not in slots."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import lru_cache
from itertools import groupby, pairwise
from typing import Any

from django.db.models import F, Q, QuerySet

from solver.model.problem import Room as PlainRoom
from solver.model.problem import Term as Dates
from solver.model.times import DAYS, MIDNIGHT, Period, Taken
from timetabling.models import Loan, Room, RoomClaim, Term
from timetabling.services.availability import term_calendar
from timetabling.services.base import statements
from timetabling.services.history import edits


@dataclass(frozen=True, slots=True)
class TakenInUnit(Taken):
    """By another of the unit's own terms."""


@lru_cache(maxsize=64)
def _teaching(dates: Dates, day: int) -> frozenset[date]:
    """The term's teaching dates on that weekday. The agenda settles a date that follows another."""
    return frozenset(term_calendar.Calendar(dates).dates_held(Period(day, 0, MIDNIGHT)))


def within_unit(room: PlainRoom) -> PlainRoom:
    """As a pin is checked against it: a term may be loaded with pins that a twin has published."""
    return replace(room, closed=tuple(x for x in room.closed if not isinstance(x, TakenInUnit)))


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
    """By room, the hours of other terms' releases."""
    found: dict[int, list[Taken]] = defaultdict(list)
    if not statements.answer(_any_claim_of_others, term):
        return found
    claims = others_claims(term, dates).filter(term__deleted=False)
    for claim in claims.annotate(unit=F("term__unit")).order_by("day", "start", "pk"):
        kind = TakenInUnit if claim.unit == term.unit_id else Taken
        found[claim.room_id] += [
            kind(x.day, x.start, x.end, x.weeks) for x in claimed(claim, dates)
        ]
    return found


def _any_claim_of_others(term: Term) -> QuerySet[Any]:
    claims = RoomClaim.unscoped.filter(room__term_rooms__term=term).exclude(term=term)
    return claims.values_list("pk")[:1]


def others_claims(term: Term, dates: Dates | None) -> QuerySet[RoomClaim]:
    """In the term's rooms, those of deleted terms too. Within a unit, only dates can clash."""
    claims = standing(term).filter(room__term_rooms__term=term).exclude(term=term)
    if dates is None:
        return claims.exclude(term__unit=term.unit_id)
    claims = claims.filter(RoomClaim.spanning(dates.start, dates.end))
    harmless = Q(dates__isnull=True) | Q(spares_up_to__gte=term.pk)
    return claims.exclude(harmless, term__unit=term.unit_id)


def standing(term: Term) -> QuerySet[RoomClaim]:
    """All claims but those that were cut short and, where the term is held, are now past."""
    return RoomClaim.unscoped.exclude(cut_short=True, last__lt=term_calendar.today(term))


def cut_short(claim: RoomClaim, day: date | None) -> bool:
    """End the claim before that date, or before all. Return whether any of it is left to save."""
    if day is None or claim.dates is None or day <= (claim.first or date.min):
        return False
    if day <= (claim.last or date.max):
        claim.dates = [each for each in claim.dates if each < day.isoformat()]
        claim.last = day - date.resolution
        claim.cut_short = True
    return True


def end_claims(claims: Sequence[RoomClaim], day: date | None) -> None:
    """They keep the dates before that one."""
    replace_claims(claims, [claim for claim in claims if cut_short(claim, day)])


def replace_claims(old: Iterable[RoomClaim], new: Iterable[RoomClaim]) -> None:
    """Those that have keys keep them, since the older of two claims is served first."""
    for some in edits.batches([claim.pk for claim in old]):
        RoomClaim.unscoped.filter(pk__in=some).delete()
    RoomClaim.unscoped.bulk_create(new)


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
                teaching = _teaching(dates, day)
                outside = (d for d in teaching if not any(x.spans(d) for x in covering))
                yield from _on(dates, span, outside)


def _on(dates: Dates, span: tuple[int, int, int], when: Iterable[date]) -> list[Taken]:
    """The span on those dates, in the term's own weeks; nothing if the term has none of them."""
    teaching = _teaching(dates, span[0])
    hit = teaching.intersection(when)
    weeks = None if hit == teaching else frozenset(map(dates.week_of, hit))
    return [Taken(*span, weeks)] if hit else []
