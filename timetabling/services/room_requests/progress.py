"""Where a request stands: what it asks, what it holds, and which others want the same hours."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import cache
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.crypto import salted_hmac
from django.utils.translation import pgettext

from timetabling.models import Booking, Room, RoomRequest, Unit
from timetabling.services.catalog import rooms
from timetabling.services.dates import bookings
from timetabling.services.dates.free_rooms import Availability, Need, Search
from timetabling.services.publishing.vacancies import Obstacle
from timetabling.services.room_requests import page

State = RoomRequest.State


class Status(StrEnum):
    """The stored states, and what can befall an approved request afterwards."""

    PENDING = "pending"
    APPROVED = "approved"
    REFUSED = "refused"
    CANCELLED = "cancelled"
    # Its booking has lost the room on a date to come.
    DISPLACED = "displaced"
    # The unit has cancelled its booking.
    WITHDRAWN = "withdrawn"

    @property
    def label(self) -> str:
        return {
            Status.PENDING: pgettext("request", "Waiting for an answer"),
            Status.APPROVED: pgettext("request", "Approved"),
            Status.REFUSED: pgettext("request", "Refused"),
            Status.CANCELLED: pgettext("request", "Cancelled"),
            Status.DISPLACED: pgettext("request", "Lost its room"),
            Status.WITHDRAWN: pgettext("request", "Booking cancelled"),
        }[self]


@dataclass(frozen=True, kw_only=True)
class Progress:
    """`held` and `lost` are the booking's dates from `today` on."""

    request: RoomRequest
    today: date
    booking: Booking | None
    held: list[date]
    lost: list[date]

    @property
    def need(self) -> Need:
        return need_of(self.request)

    @property
    def is_over(self) -> bool:
        return max([*self.need.dates, *self.held, *self.lost]) < self.today

    @property
    def status(self) -> Status:
        if self.request.state != State.APPROVED:
            return Status(self.request.state)
        if self.booking is None:
            return Status.WITHDRAWN
        return Status.DISPLACED if self.lost else Status.APPROVED

    @property
    def places(self) -> dict[str, list[int | None]]:
        """In the form of `RoomRequest.told`."""
        if not (booking := self.booking):
            return {}
        where = dict.fromkeys(self.held, booking.room_id) | dict.fromkeys(self.lost)
        return {str(day): [booking.start, booking.end, room] for day, room in where.items()}


def of_unit(unit: Unit) -> QuerySet[RoomRequest]:
    return RoomRequest.objects.of(unit).select_related("room", "unit")


def count_waiting(unit: Unit) -> int:
    """Those that can still be approved."""
    today = str(page.today(unit))
    waiting = of_unit(unit).filter(state=State.PENDING).values_list("dates", flat=True)
    return sum(dates[-1] >= today for dates in waiting)


def need_of(request: RoomRequest) -> Need:
    return Need(
        dates=frozenset(map(date.fromisoformat, request.dates)),
        start=request.start,
        end=request.end,
        seats=request.seats,
        needs=frozenset(request.needs),
    )


def version(request: RoomRequest) -> str:
    """Differs once its time has changed or someone has answered it, and not for its text."""
    asked = request.dates, request.start, request.end, request.seats, request.needs
    return salted_hmac("request", f"{asked} {request.state} {request.booking_id}").hexdigest()


def of_all(unit: Unit, requests: Sequence[RoomRequest], today: date) -> list[Progress]:
    """In a number of queries that does not grow with them."""
    keys = [each.booking_id for each in requests if each.booking_id]
    booked = {row.pk: row for row in bookings.of_unit(unit).filter(pk__in=keys)}
    coming = {
        key: days
        for key, row in booked.items()
        if (days := [each.date for each in row.dates.all() if each.date >= today])
    }
    losses = bookings.lost([booked[key] for key in coming])
    found = []
    for request in requests:
        key = request.booking_id or 0
        lost = [each.date for each in losses.get(key, ()) if each.date >= today]
        held = [day for day in coming.get(key, ()) if day not in lost]
        booking = booked.get(key)
        found.append(Progress(request=request, today=today, booking=booking, held=held, lost=lost))
    return found


class Rooms(NamedTuple):
    """Those that suit a need, the best fit first."""

    free: list[Room]
    taken: list[Availability]


def rooms_for(search: Search, booking: int | None = None) -> Rooms:
    """A request's own `booking` is not in its way, since approving it again replaces that."""

    def own(obstacle: Obstacle) -> bool:
        held = obstacle.holder.booking if obstacle.holder else None
        return held is not None and held.pk == booking

    taken = []
    for room, dates in search.taken():
        others = {day: [x for x in found if not own(x)] for day, found in dates.items()}
        if any(others.values()):
            taken.append(Availability(room, {day: x for day, x in others.items() if x}))
    busy = {each.room for each in taken}
    return Rooms([room for room in search.suiting if room not in busy], taken)


def rivals(requests: Sequence[RoomRequest], unit: Unit) -> dict[int, list[RoomRequest]]:
    """For each, the waiting requests that want some of its hours and could use the same room."""
    waiting = defaultdict(list)
    for other in of_unit(unit).filter(state=State.PENDING).order_by("pk"):
        for day in other.dates:
            waiting[day].append(other)
    usable = list(rooms.usable(unit))

    @cache
    def suiting(request: RoomRequest) -> set[Room]:
        return set(filter(need_of(request).suits, usable))

    return {
        request.pk: [
            other
            for other in dict.fromkeys(x for day in request.dates for x in waiting[day])
            if other != request and other.start < request.end and request.start < other.end
            if suiting(other) & suiting(request)
        ]
        for request in requests
    }
