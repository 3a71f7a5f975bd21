"""Booking a room for one date or a series, changing the booking, and cancelling it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import NamedTuple

from django.db.models import Min, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Booking, BookingDate, Change, Room, Unit
from timetabling.notation.dates import typed
from timetabling.services.availability import room_rights
from timetabling.services.base.access import Access
from timetabling.services.catalog import rooms
from timetabling.services.dates.free_rooms import Need
from timetabling.services.history import edits
from timetabling.services.publishing import agenda
from timetabling.services.publishing.occurrences import Occurrence
from timetabling.services.publishing.vacancies import Obstacle, Vacancies

LONGEST_TEXT = 200


@dataclass(frozen=True, kw_only=True)
class Details:
    """Only the dates and hours of `need` count: whoever books has chosen the room."""

    room: Room
    need: Need
    title: str
    responsible: str = ""


class Saved(NamedTuple):
    booking: Booking
    skipped: list[date]
    change: Change | None


class TakenError(InputError):
    def __init__(self, taken: Mapping[date, Sequence[Obstacle]]) -> None:
        self.taken = taken
        named = "; ".join(f"{typed(day)} ({found[0]})" for day, found in taken.items())
        super().__init__("dates", _("The room is not free on %(dates)s.") % {"dates": named})


def of_unit(unit: Unit) -> QuerySet[Booking]:
    """By their first date."""
    found = Booking.objects.of(unit).annotate(first=Min("dates__date"))
    related = found.select_related("room__unit").prefetch_related("dates")
    return related.order_by("first", "start", "pk")


def lost(rows: Sequence[Booking]) -> dict[int, list[Occurrence]]:
    """By booking, the dates on which a release, an outage or a withdrawn loan took its room."""
    dates = {each.date for row in rows for each in row.dates.all()}
    keys = {row.pk for row in rows}
    found = defaultdict(list)
    for each in agenda.in_rooms({row.room_id for row in rows}, dates):
        if each.booking and each.booking.pk in keys and each.room_key is None:
            found[each.booking.pk].append(each)
    return dict(found)


def save(
    access: Access, details: Details, row: Booking | None = None, *, skip_taken: bool = False
) -> Saved:
    """Book, or change `row`. Raises `TakenError` unless `skip_taken` leaves it some date."""
    action = Action.BOOKING_CHANGED if row else Action.BOOKING_MADE
    with edits.edit(access, None, action, details.title) as edit:
        saved = store(edit, details, row, skip_taken=skip_taken)
    return saved._replace(change=edit.change)


def store(
    edit: edits.Edit, details: Details, row: Booking | None = None, *, skip_taken: bool = False
) -> Saved:
    """As part of a larger edit."""
    unit = edit.access.unit
    room_rights.lock(unit)
    if row and not (row := Booking.objects.of(unit).filter(pk=row.pk).first()):
        raise InputError("", _("Someone has cancelled this booking."))
    need = details.need
    place = details.room.pk, need.start, need.end
    stays = row is not None and (row.room_id, row.start, row.end) == place
    if not stays and not rooms.usable(unit).filter(pk=details.room.pk).exists():
        raise InputError("room", _("This room has been deleted, or is no longer lent to you."))
    had = {each.date for each in row.dates.all()} if row and stays else set()
    taken = _taken(unit, details, need.dates - had, row)
    if taken and (not skip_taken or taken.keys() == need.dates):
        raise TakenError(taken)
    free = replace(need, dates=need.dates.difference(taken))
    booking = write(edit, replace(details, need=free), row, anew=not stays)
    return Saved(booking, list(taken), None)


def _taken(
    unit: Unit, details: Details, dates: frozenset[date], row: Booking | None
) -> dict[date, list[Obstacle]]:
    room = details.room.pk
    vacancies = Vacancies(unit, [room], dates)

    def itself(other: Occurrence) -> bool:
        return row is not None and other.booking == row

    times = (when for when in details.need.times if when.date in dates)
    found = ((when.date, vacancies.obstacles(room, when, itself)) for when in times)
    return {day: obstacles for day, obstacles in found if obstacles}


def write(
    edit: edits.Edit, details: Details, row: Booking | None = None, *, anew: bool = True
) -> Booking:
    """With no check of what is free. A place taken `anew` has none of the old one's losses."""
    row = row or Booking(unit=edit.access.unit, user=edit.access.user)
    row.title = details.title
    row.responsible = details.responsible
    row.room = details.room
    row.start = details.need.start
    row.end = details.need.end
    if anew:
        row.created = timezone.now()
    stored = list(row.dates.all()) if row.pk else []
    kept = [each for each in stored if each.date in details.need.dates]
    edit.delete(each for each in stored if each.date not in details.need.dates)
    edit.save([row])
    for each in kept:
        each.displaced &= not anew
    new = sorted(details.need.dates.difference(each.date for each in kept))
    edit.save([*kept, *(BookingDate(booking=row, date=day) for day in new)])
    return row


def cancel(access: Access, row: Booking) -> Change | None:
    with edits.edit(access, None, Action.BOOKING_CANCELLED, row.title) as edit:
        edit.delete(Booking.objects.of(access.unit).filter(pk=row.pk))
    return edit.change
