"""What a release about to be made does to bookings: it takes only the dates that overlap."""

from collections import defaultdict
from datetime import date
from typing import NamedTuple

from django.utils.formats import date_format
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import BookingDate, Release, Term
from timetabling.services.publishing import laying, room_claims
from timetabling.services.publishing.occurrences import Cause, Occurrence, in_time
from timetabling.services.publishing.plans import Stretch, WeeklyPlan
from timetabling.services.timetable.timetables import Timetable


class Overlap(NamedTuple):
    """A lesson and a booking that want one room on one date, and which of them gives way."""

    lesson: Occurrence
    booked: Occurrence
    room: str

    @property
    def displaces(self) -> bool:
        """Otherwise the booking is another unit's, or is past, and the lesson has no room then."""
        return self.booked.room_key is None

    def __str__(self) -> str:
        # Another unit's title is not this one's to read.
        ours = self.booked.unit_key == self.lesson.unit_key
        title = self.booked.booking if ours else _("taken")
        return f"{title} ({self.room}, {date_format(self.booked.date, 'SHORT_DATE_FORMAT')})"


def overlaps(term: Term, timetable: Timetable, effective: date | None) -> list[Overlap]:
    """In order of date. It changes nothing."""
    if (dates := timetable.problem.term) is None:
        return []
    first = max(dates.start, effective or date.min)
    booked = BookingDate.unscoped.filter(
        booking__room__term_rooms__term=term, date__range=(first, dates.end), displaced=False
    )
    asked: dict[int | None, set[date]] = defaultdict(set)
    for room, day in booked.values_list("booking__room", "date"):
        asked[room].add(day)
    if not asked:
        return []
    plan = WeeklyPlan(timetable)
    new = Stretch(term, Release(term=term), effective or date.min, date.max, plan)
    laid = sorted(laying.lay(asked, [term], new), key=in_time)
    lessons = defaultdict(list)
    for each in laid:
        if each.stretch is new and not each.cancelled:
            lessons[each.wanted, each.date].append(each)
    found = []
    for each in laid:
        if each.booking and each.wanted and not each.displaced:
            rivals = (x for x in lessons[each.wanted, each.date] if x.when.overlaps(each.when))
            if rival := next((x for x in rivals if _one_gives_way(x, each)), None):
                found.append(Overlap(rival, each, plan.rooms[each.wanted].id))
    return found


def _one_gives_way(lesson: Occurrence, booked: Occurrence) -> bool:
    loser, holder = (booked, lesson) if lesson.room_key else (lesson, booked)
    return loser.cause is Cause.TAKEN and holder.room_key is not None


def carry_out(
    term: Term, timetable: Timetable, effective: date | None, *, acknowledged: bool
) -> None:
    """Call it inside the transaction that publishes, before the release is stored."""
    found = overlaps(term, timetable, effective)
    if found and not acknowledged:
        cause = _("Confirm that you are publishing over these bookings: %(bookings)s.")
        named = room_claims.some(list(map(str, found)))
        raise InputError("acknowledged", cause % {"bookings": named})
    lost = defaultdict(list)
    for each in found:
        if each.displaces:
            lost[each.booked.date].append(each.booked.booking)
    for day, bookings in lost.items():
        BookingDate.unscoped.filter(date=day, booking__in=bookings).update(displaced=True)
