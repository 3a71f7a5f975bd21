"""Which of the occurrences that want a room has it. Whatever is stored, only one does at a time.

A booking or a date change was checked when it was made. So it comes before a weekly lesson that
has come back since, as one does when a holiday or a cancellation is undone.
"""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from timetabling.models import RoomClaim
from timetabling.services.availability import term_calendar
from timetabling.services.availability.room_rights import RoomRights, When
from timetabling.services.publishing.occurrences import Cause, Occurrence
from timetabling.services.publishing.plans import Stretch

# In the order of service. A lesson's claim lacks a date that was a holiday when it was published.
_ON_TOP, _CLAIMED, _UNCLAIMED, _DISPLACED = range(4)


class _Claim(NamedTuple):
    key: int
    dates: list[str] | None
    first: date | None
    last: date | None


def serve(
    found: Sequence[Occurrence], rooms: Sequence[int], first: date, last: date, new: Stretch | None
) -> None:
    """Give each its room, or the cause of its having none."""
    wanting = [x for x in found if x.wanted is not None and not x.cancelled and not x.cause]
    desk = _Desk(wanting, rooms, first, last, new)
    weekly = defaultdict(list)
    for each in wanting:
        if each.lesson and not each.change:
            weekly[each.wanted, each.date].append(each)
    overruled = [x for x in wanting if x.change and _overruled(x, weekly[x.wanted, x.date])]
    for each in overruled:
        each.overruled = each.change
    for each in sorted((x for x in wanting if not x.overruled), key=desk.rank):
        desk.give(each)
    for each in overruled:
        assert each.lesson and each.planned
        each.change = None
        each.when = each.planned
        each.wanted = each.lesson.room_key
        if each.wanted in desk.rights.owners:
            desk.give(each)


def _overruled(changed: Occurrence, weekly: Sequence[Occurrence]) -> bool:
    """A later release of its own term has put a lesson where the change put this one."""
    assert changed.change
    return any(
        other.stretch
        and other.term_key == changed.term_key
        and other.stretch.release.created > changed.change.created
        and other.when.overlaps(changed.when)
        for other in weekly
    )


def _is_past(each: Occurrence) -> bool:
    return each.stretch is not None and each.date < term_calendar.today(each.stretch.term)


class _Desk:
    """Hands out rooms, each hour once."""

    def __init__(
        self,
        wanting: Sequence[Occurrence],
        rooms: Sequence[int],
        first: date,
        last: date,
        new: Stretch | None,
    ) -> None:
        self.rights = RoomRights(rooms, first, last)
        self._new = new
        self._given: dict[tuple[int, date], list[When]] = defaultdict(list)
        self._claims: dict[tuple[object, ...], list[_Claim]] = defaultdict(list)
        days = {each.lesson.meeting.day for each in wanting if each.lesson}
        claims = RoomClaim.unscoped.filter(RoomClaim.spanning(first, last))
        rows = claims.filter(room__in=rooms, day__in=days).values_list(
            "term", "room", "day", "start", "end", "pk", "dates", "first", "last"
        )
        for term, room, day, start, end, key, dates, since, until in rows:
            self._claims[term, room, day, start, end].append(_Claim(key, dates, since, until))

    def _claims_of(self, each: Occurrence) -> list[_Claim]:
        assert each.lesson
        meeting = each.lesson.meeting
        hours = each.term_key, each.wanted, meeting.day, meeting.start, meeting.end
        return [
            claim
            for claim in self._claims.get(hours, ())
            if (claim.first or date.min) <= each.date <= (claim.last or date.max)
        ]

    def rank(self, each: Occurrence) -> tuple[int, float]:
        new = self._new
        if made := each.booking or each.change:
            # The later one first: the earlier did not hold the room when the later was checked.
            order = -made.created.timestamp()
            if each.booking and new and new.displaces(each.unit_key, each.date):
                return _DISPLACED, order
            return _ON_TOP, order
        if each.stretch is new:
            return _CLAIMED, float("inf")
        day = each.date.isoformat()
        ranks = (
            (_CLAIMED if day in (claim.dates or ()) else _UNCLAIMED, claim.key)
            for claim in self._claims_of(each)
        )
        return min(ranks, default=(_UNCLAIMED, 0))

    def give(self, each: Occurrence) -> None:
        room = each.wanted
        assert room is not None
        given = self._given[room, each.date]
        if self._is_in_a_deleted_room(each, room) and _is_past(each):
            # Deleting a room does not change where lessons were held.
            each.room_key = room
        elif not self.rights.allow(each.unit_key, room, each.when):
            each.cause = Cause.NOT_LENT
        elif outage := self.rights.outage(room, each.when):
            each.cause = Cause.OUTAGE
            each.outage = outage
        elif each.change and each.date >= (each.change.room_lost or date.max):
            each.cause = Cause.UNSUITED
        elif self._has_lost_claim(each) or any(map(each.when.overlaps, given)):
            each.cause = Cause.TAKEN
        else:
            each.room_key = room
            given.append(each.when)

    def _is_in_a_deleted_room(self, each: Occurrence, room: int) -> bool:
        """A room can be back without its loans and their claims, if its deletion kept none."""
        if room not in self.rights.owners:
            return True
        if each.stretch is None or each.change or self.rights.owners[room] == each.unit_key:
            return False
        return not self.rights.was_lent(each.unit_key, room, by=each.stretch.release.created)

    def _has_lost_claim(self, each: Occurrence) -> bool:
        weekly = each.lesson and not each.change and each.stretch is not self._new
        return bool(weekly) and not self._claims_of(each)
