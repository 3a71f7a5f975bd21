"""An undo may not put a booking or a lesson back where something else has the room by now."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta

from django.db.models import Model
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Booking, BookingDate, DateChange, Term
from timetabling.services.availability import room_rights
from timetabling.services.history.edits import Edit
from timetabling.services.publishing import agenda, laying, plans
from timetabling.services.publishing.occurrences import Cause, Occurrence


class Guard:
    """A watcher of edits. The services that make bookings and changes do their own checking."""

    def __init__(self, edit: Edit, term: Term | None) -> None:
        self._edit = edit
        self._bookings: set[int] = set()
        self._booked: set[tuple[int, date]] = set()
        self._changes: list[DateChange] = []

    def writing(self, rows: Sequence[Model], *, deleting: bool) -> None:
        if not self._edit.reversing or not isinstance(rows[0], Booking | BookingDate | DateChange):
            return
        room_rights.lock(self._edit.access.unit)
        for row in rows:
            if isinstance(row, DateChange):
                self._changes.append(row)
            elif isinstance(row, BookingDate) and not deleting:
                self._booked.add((row.booking_id, row.date))
            elif not deleting:
                self._bookings.add(row.pk)

    def finish(self) -> None:
        if not (self._bookings or self._booked or self._changes):
            return
        whole = BookingDate.unscoped.filter(booking__in=self._bookings)
        self._booked.update(whole.values_list("booking", "date"))
        asked: dict[int | None, set[date]] = defaultdict(set)
        rooms = Booking.unscoped.in_bulk({booking for booking, _day in self._booked})
        for booking, day in self._booked:
            asked[rooms[booking].room_id].add(day)
        lessons = set()
        for change in self._changes:
            for stretch in plans.stretches([change.term]):
                for lesson, day in laying.applications(change, stretch):
                    lessons.add((lesson.key, day))
                    asked[lesson.room_key].add(day)

        def restored(each: Occurrence) -> bool:
            if each.lesson and each.planned:
                return (each.lesson.key, each.planned.date) in lessons
            return (each.booking and each.booking.pk, each.date) in self._booked

        terms = {change.term for change in self._changes}
        # A day's grace, since the unit's today may still be the server's yesterday.
        since = timezone.now().date() - timedelta(1)
        _check([x for x in laying.lay(asked, terms) if restored(x) and x.date >= since])


def _check(restored: Sequence[Occurrence]) -> None:
    there = defaultdict(list)
    rooms = {each.wanted for each in restored if each.wanted}
    for each in agenda.in_rooms(rooms, {each.date for each in restored}):
        if not each.displaced and (each.room_key or each.cause is Cause.TAKEN):
            there[each.wanted, each.date].append(each)
    for each in restored:
        wanting = [x for x in there[each.wanted, each.date] if x.when.overlaps(each.when)]
        if len(wanting) > 1 and not each.cancelled and not each.displaced:
            cause = _("This cannot be undone, because the room has been taken since, on %(date)s.")
            raise InputError("", cause % {"date": date_format(each.date)})
