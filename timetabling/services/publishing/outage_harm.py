"""What a lender's outages take from its borrowers, or give back."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from timetabling.models import Loan, Outage, Room, Unit
from timetabling.notation.special_days import every_date
from timetabling.services.publishing import agenda
from timetabling.services.publishing.occurrences import Occurrence


class Turn(NamedTuple):
    """A borrower's lesson or booking that has lost the room to an outage, or has it back."""

    room: Room
    occurrence: Occurrence


class OutageWatch:
    """Make it before the outages change, and ask it for the `turns` afterwards."""

    def __init__(self, lender: Unit) -> None:
        self._lender = lender
        self._before = self._outages()

    def _outages(self) -> dict[tuple[object, ...], Outage]:
        lent = Loan.objects.of(self._lender).filter(withdrawn=None).values("room")
        found = Outage.unscoped.filter(room__in=lent).select_related("room__unit")
        return {(x.room_id, x.first, x.last, x.start, x.end): x for x in found}

    def turns(self) -> Iterator[Turn]:
        """In order of time within each room."""
        now = self._outages()
        dates: dict[Room, set[date]] = defaultdict(set)
        for span, outage in (self._before | now).items():
            if (span in now) != (span in self._before):
                dates[outage.room].update(every_date(outage.first, outage.last))
        for room, some in dates.items():
            earlier = [outage for outage in self._before.values() if outage.room == room]
            for each in agenda.in_rooms([room.pk], some):
                was_shut = any(outage.covers(*each.when) for outage in earlier)
                if each.unit_key != room.unit_id and (each.room_key if was_shut else each.outage):
                    yield Turn(room, each)
