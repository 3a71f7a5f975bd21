"""Whether a unit may use a room on a date at all, and the lock under which rooms are taken."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Q

from solver.model.times import MIDNIGHT
from timetabling.models import Loan, Outage, Room, Unit
from timetabling.services.history import edits


class When(NamedTuple):
    """A half-open stretch of one date."""

    date: date
    start: int
    end: int

    def overlaps(self, other: "When") -> bool:
        return self.date == other.date and self.start < other.end and other.start < self.end


def lock(unit: Unit) -> None:
    """Until the transaction ends, nobody else takes a room that the unit owns or borrows.

    Take it before reading what is free. Units that share no room never wait for each other.
    """
    edits.lock(unit)
    # All who share a room lock all of its loans, in one order.
    shared = Q(room__in=unit.rooms.values("pk")) | Q(room__in=unit.borrowings.values("room"))
    list(Loan.unscoped.filter(shared).order_by("pk").select_for_update().values_list("pk"))


class RoomRights:
    """The owners, loans and outages of some rooms, from one date to another."""

    def __init__(
        self, rooms: Collection[int], first: date, last: date, without: Loan | None = None
    ) -> None:
        self.owners = dict(Room.unscoped.filter(pk__in=rooms).values_list("pk", "unit"))
        self._loans = defaultdict(list)
        for loan in Loan.unscoped.filter(room__in=rooms).prefetch_related("hours"):
            if loan != without:
                self._loans[loan.room_id, loan.borrower_id].append(loan)
        self._outages = defaultdict(list)
        for outage in Outage.unscoped.filter(room__in=rooms, first__lte=last, last__gte=first):
            self._outages[outage.room_id].append(outage)

    def outage(self, room: int, when: When) -> Outage | None:
        return next((each for each in self._outages.get(room, ()) if each.covers(*when)), None)

    def outages(self, room: int, day: date) -> list[Outage]:
        return [each for each in self._outages.get(room, ()) if each.covers(day, 0, MIDNIGHT)]

    def allow(self, unit: int, room: int, when: When) -> bool:
        """The room is the unit's own, or its loans cover all of that time between them."""
        return not any(map(when.overlaps, self.not_lent(unit, room, when.date)))

    def was_lent(self, unit: int, room: int, by: datetime) -> bool:
        """Withdrawn loans count."""
        return any(loan.created <= by for loan in self._loans.get((room, unit), ()))

    def not_lent(self, unit: int, room: int, day: date) -> list[When]:
        if self.owners.get(room) == unit:
            return []
        lent = sorted(
            (hours.start, hours.end)
            for loan in self._loans.get((room, unit), ())
            if _runs_on(loan, day)
            for hours in loan.hours.all()
            if hours.day == day.weekday()
        )
        gaps = []
        reached = 0
        for start, end in [*lent, (MIDNIGHT, MIDNIGHT)]:
            if start > reached:
                gaps.append(When(day, reached, start))
            reached = max(reached, end)
        return gaps


def _runs_on(loan: Loan, day: date) -> bool:
    """A withdrawal leaves the past as it was."""
    if loan.withdrawn and day >= loan.withdrawn.date():
        return False
    return loan.spans(day)
