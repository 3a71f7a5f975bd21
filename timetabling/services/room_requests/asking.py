"""What a requester does: asks, changes the request, cancels it, and has the contact erased."""

from dataclasses import dataclass

from django.db import transaction
from django.utils.crypto import salted_hmac
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Booking, RequestPage, Room, RoomRequest
from timetabling.services.base import access as scope
from timetabling.services.base import rates
from timetabling.services.base.quotas import BusyError
from timetabling.services.dates.free_rooms import Need
from timetabling.services.history import edits
from timetabling.services.people import outbox
from timetabling.services.room_requests import letters, page, progress

State = RoomRequest.State
HOUR = 3600
DAY = 24 * HOUR
# New requests: from one network address in an hour, and naming one e-mail address in a day.
FROM_ONE_PLACE = 30
FOR_ONE_ADDRESS = 10
# Requests of one unit that wait for an answer.
MOST_WAITING = 200
CHANGES_AN_HOUR = 30


@dataclass(frozen=True, kw_only=True)
class Words:
    """All that can change without another approval."""

    activity: str
    name: str
    remark: str = ""


@dataclass(frozen=True, kw_only=True)
class Application:
    need: Need
    words: Words
    email: str
    room: Room | None = None


def submit(asking: RequestPage, application: Application, *, origin: str, once: str) -> RoomRequest:
    """`origin` is the sender's network address. `once` is random, and came with the form."""
    unit, need, email = asking.unit, application.need, application.email.lower()
    # The same form sent twice makes the same link, and so one request.
    said = (unit.pk, once, need.times, need.seats, sorted(need.needs), application.words, email)
    token = salted_hmac("request link", repr(said), algorithm="sha256").hexdigest()[:40]
    sent = progress.of_unit(unit).filter(token=token)
    if earlier := sent.first():
        return earlier
    page.check(asking, need)
    _count(f"asks:{origin}", FROM_ONE_PLACE, HOUR)
    _count(f"asks for:{_mailbox(email)}", FOR_ONE_ADDRESS, DAY)
    with transaction.atomic():
        edits.lock(unit)
        if earlier := sent.first():
            return earlier
        _check_room_in_the_queue(asking)
        request = RoomRequest(unit=unit, token=token, email=email, **vars(application.words))
        request.language = get_language() or request.language
        _set_need(request, need, application.room)
        request.save()
        letters.received(request)
        letters.alert(asking)
    return request


def _mailbox(email: str) -> str:
    """Many servers deliver a.b+c@ to ab@, which must not multiply what one person is sent."""
    local, _at, domain = email.rpartition("@")
    return f"{local.partition('+')[0].replace('.', '')}@{domain}"


def _count(key: str, most: int, seconds: int) -> None:
    if wait := rates.count(key, most, seconds):
        cause = _("Too many were sent in a short time, so this was not stored. Try again later.")
        raise BusyError(cause, wait)


def _check_room_in_the_queue(asking: RequestPage) -> None:
    if progress.count_waiting(asking.unit) >= MOST_WAITING:
        raise BusyError(_("This unit has too many requests to answer. Try again later."), HOUR)


def _set_need(request: RoomRequest, need: Need, room: Room | None) -> None:
    request.dates = [str(day) for day in sorted(need.dates)]
    request.start = need.start
    request.end = need.end
    request.seats = need.seats
    request.needs = sorted(need.needs)
    request.room = room


def _to_change(request: RoomRequest) -> RoomRequest:
    """As it is now, with the unit locked."""
    edits.lock(request.unit)
    current = progress.of_unit(request.unit).get(pk=request.pk)
    if current.state == State.CANCELLED:
        raise InputError("", _("This request has been cancelled."))
    return current


def reword(request: RoomRequest, words: Words) -> None:
    """A booking keeps its title, which is public and so the coordinator's to choose."""
    _count(request.topic, CHANGES_AN_HOUR, HOUR)
    with transaction.atomic():
        progress.of_unit(request.unit).filter(pk=_to_change(request).pk).update(**vars(words))


def retime(request: RoomRequest, need: Need, room: Room | None) -> bool:
    """Whether it needs approval again. A booking that it has stays until that is given."""
    _count(request.topic, CHANGES_AN_HOUR, HOUR)
    with transaction.atomic():
        current = _to_change(request)
        if (need, room) == (progress.need_of(current), current.room):
            return False
        asking = page.of_unit(request.unit)
        page.check(asking, need)
        if current.state != State.PENDING:
            _check_room_in_the_queue(asking)
        _set_need(current, need, room)
        current.state = State.PENDING
        current.reason = ""
        current.save()
        letters.alert(asking)
    return True


def cancel(request: RoomRequest) -> None:
    _count(request.topic, CHANGES_AN_HOUR, HOUR)
    visitor = scope.of_visitor(request.unit)
    with edits.edit(visitor, None, Action.REQUEST_CANCELLED, request.pk) as edit:
        current = _to_change(request)
        give_up_booking(edit, current)
        current.state = State.CANCELLED
        edit.save([current])
        progress.of_unit(request.unit).filter(pk=current.pk).update(told={})


def give_up_booking(edit: edits.Edit, request: RoomRequest) -> None:
    """Its dates from today on. The past stays as it was."""
    if booking := Booking.objects.of(request.unit).filter(pk=request.booking_id or 0).first():
        today = page.today(request.unit)
        begun = booking.dates.filter(date__lt=today).exists()
        edit.delete(booking.dates.filter(date__gte=today) if begun else [booking])
    request.booking = None


@transaction.atomic
def erase_contact(request: RoomRequest) -> None:
    """The name, the address, the remark and the messages. The request and its booking stay."""
    edits.lock(request.unit)
    progress.of_unit(request.unit).filter(pk=request.pk).update(name="", email="", remark="")
    outbox.erase(request.unit, topic=request.topic)
