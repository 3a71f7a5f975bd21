"""Lessons that date changes have put in a room, which the weekly plan does not show there."""

from collections.abc import Collection
from datetime import date, timedelta
from typing import NamedTuple

from solver.model.times import Period
from timetabling.models import Meeting, Term
from timetabling.notation.special_days import every_date
from timetabling.services.availability import term_calendar
from timetabling.services.availability.room_rights import When


class Moved(NamedTuple):
    """`key` is the date change's. `times` are those to come, and there is at least one."""

    key: int
    klass: str
    room: int
    times: list[When]

    @property
    def period(self) -> Period:
        first = self.times[0]
        return Period(first.date.weekday(), first.start, first.end)


def to_come(term: Term, rooms: Collection[int]) -> list[Moved]:
    changes = term.date_changes.filter(room__in=rooms, cancelled=False, room_lost=None)
    meetings = Meeting.unscoped.filter(pk__in=changes.values("meeting"), klass__term=term)
    by_key = {each.pk: each for each in meetings.select_related("klass")}
    today = term_calendar.today(term)
    found = []
    for change in changes:
        if (meeting := by_key.get(change.meeting)) is None:
            continue
        start = meeting.start if change.start is None else change.start
        end = meeting.end if change.end is None else change.end
        last = min(change.last or date.max, term.end or change.first)
        # A change begins on the first of its lessons.
        dates = (day + timedelta(change.shift) for day in list(every_date(change.first, last))[::7])
        if times := [When(day, start, end) for day in dates if day >= today]:
            found.append(Moved(change.pk, meeting.klass.code, change.room_id or 0, times))
    return found
