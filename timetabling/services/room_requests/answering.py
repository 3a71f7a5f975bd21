"""What a coordinator does with a request."""

import re
from dataclasses import replace

from django.db import transaction
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Change, Role, Room, RoomRequest
from timetabling.services.availability import room_rights
from timetabling.services.base.access import Access
from timetabling.services.dates import bookings
from timetabling.services.dates.free_rooms import Need
from timetabling.services.history import audit, edits
from timetabling.services.people import private_links
from timetabling.services.room_requests import asking, letters, page, progress
from timetabling.services.room_requests.progress import Progress

State = RoomRequest.State
LONGEST_REASON = 1000
_ADDRESS = re.compile(r"[^\s@]+@[^\s@]+\.[^\s@]+")
_PHONE = re.compile(r"\+?\(?\d(?:[ ().-]{0,2}\d){8,}")


def now(request: RoomRequest) -> Progress:
    return progress.of_all(request.unit, [request], page.today(request.unit))[0]


def title_for(standing: Progress) -> str:
    """To offer as the booking's: the one that it has, or the activity less any contact in it."""
    if standing.booking:
        return standing.booking.title
    return " ".join(_PHONE.sub("", _ADDRESS.sub("", standing.request.activity)).split())


def still_to_come(standing: Progress) -> Need | None:
    dates = frozenset(day for day in standing.need.dates if day >= standing.today)
    return replace(standing.need, dates=dates) if dates else None


def _as_seen(access: Access, request: RoomRequest, seen: str) -> RoomRequest:
    current = progress.of_unit(access.unit).get(pk=request.pk)
    if current.state == State.CANCELLED:
        raise InputError("", _("This request has been cancelled."))
    if seen != progress.version(current):
        cause = _("This request has been changed or answered since you opened it. Review it again.")
        raise InputError("", cause)
    return current


@transaction.atomic
def approve(
    access: Access,
    request: RoomRequest,
    *,
    seen: str,
    room: Room,
    title: str,
    skip_taken: bool = False,
) -> Change | None:
    """Book its dates to come, in place of any booking that it had. `seen` is its `version`."""
    if _ADDRESS.search(title):
        raise InputError("title", _("The title is public, so leave e-mail addresses out of it."))
    with edits.edit(access, None, Action.REQUEST_APPROVED, request.pk) as edit:
        room_rights.lock(access.unit)
        current = _as_seen(access, request, seen)
        if not (need := still_to_come(now(current))):
            raise InputError("", _("All of this request's dates have passed."))
        asking.give_up_booking(edit, current)
        # With nobody named as responsible, since history could not forget the name.
        details = bookings.Details(room=room, need=need, title=title)
        current.booking = bookings.store(edit, details, skip_taken=skip_taken).booking
        current.state = State.APPROVED
        current.reason = ""
        edit.save([current])
    _tell(current)
    return edit.change


@transaction.atomic
def refuse(access: Access, request: RoomRequest, *, seen: str, reason: str) -> Change | None:
    """If it asked to move a booking, the booking stays."""
    if not reason.strip():
        raise InputError("reason", _("Give the reason. The requester will read it."))
    with edits.edit(access, None, Action.REQUEST_REFUSED, request.pk) as edit:
        current = _as_seen(access, request, seen)
        if current.state != State.PENDING:
            raise InputError("", _("Only a request that waits for an answer can be refused."))
        current.state = State.REFUSED
        current.reason = reason
        edit.save([current])
    _tell(current)
    return edit.change


def _tell(request: RoomRequest) -> None:
    """Outside the edit: undoing an answer does not unsay it, and the next notice puts it right."""
    standing = now(request)
    request.told = standing.places
    request.save(update_fields=["told"])
    letters.answered(standing)


@transaction.atomic
def erase_contact(access: Access, request: RoomRequest) -> None:
    access.require(Role.COORDINATOR)
    asking.erase_contact(request)
    audit.record(access, Action.REQUEST_ERASED, request.pk)


@transaction.atomic
def set_link(access: Access, request: RoomRequest, *, works: bool) -> None:
    """Either way the link that the requester has stops working."""
    access.require(Role.COORDINATOR)
    edits.lock(access.unit)
    (private_links.renew if works else private_links.revoke)(request)
    audit.record(access, Action.REQUEST_LINK_REVOKED, request.pk)
