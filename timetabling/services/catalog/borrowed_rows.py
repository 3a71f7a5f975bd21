"""What borrowers have in a room that its owner deletes, and what an undo gives them back.

Other units' rows must not enter the owner's history, so each borrower's go into its own.
"""

from collections.abc import Collection, Iterator
from datetime import date, datetime
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import (
    Action,
    Booking,
    Change,
    Class,
    DateChange,
    Outage,
    Placement,
    Room,
    RoomClaim,
    Term,
    TermRoom,
    Unit,
    User,
)
from timetabling.services.availability import term_calendar
from timetabling.services.base.access import of_visitor
from timetabling.services.catalog import lender_news, moved_lessons
from timetabling.services.history import edits


def forget(room: Room) -> None:
    """Before the room is deleted."""
    if room.loans.filter(withdrawn=None).exists():
        cause = _("%(room)s is lent to another unit. Withdraw the loan first.")
        raise InputError("", cause % {"room": room})
    for borrower in Unit.objects.filter(borrowings__room=room).distinct():
        _tell_of_deletion(borrower, room)
        # A draft goes on without the room, and an undo must not meddle with it.
        Placement.objects.of(borrower).filter(room=room).delete()
        TermRoom.objects.of(borrower).filter(room=room).delete()
        # Not `edits.edit`, since two units that each waited for the other's lock would be stuck.
        edit = edits.Edit(of_visitor(borrower))
        for model in (RoomClaim, Booking, DateChange):
            edit.delete(model.objects.of(borrower).filter(room=room))
        edit.delete(room.loans.filter(borrower=borrower))
        edit.record(None, Action.BORROWED_ROOM_GONE, lender_news.name_of(room))


def bring_back(rooms: Collection[Room]) -> None:
    """After the rooms are back. Their loans return withdrawn, which is what the past rests on."""
    by_key = {room.pk: room for room in rooms}
    for change in Change.unscoped.filter(action=Action.BORROWED_ROOM_GONE, undone_by=None):
        key = next(row["room_id"] for model, _key, row, _gone in change.rows if model == "loan")
        if room := by_key.get(key):
            edit = edits.Edit(of_visitor(change.unit))
            edits.reverse(edit, None, change, list(_returning(change)))
            edit.record(None, Action.CHANGE_UNDONE, undoes=change)
            if titles := _booked(change.unit, room):
                lender_news.tell(change.unit, Action.LENDER_RESTORED, room, titles)


def _returning(change: Change) -> Iterator[list[Any]]:
    """The change's rows, less the people and outages that have gone since."""
    links = {"user_id": User._base_manager, "outage_id": Outage._base_manager}
    living = {}
    for link, manager in links.items():
        named = {row.get(link) for _model, _key, row, _gone in change.rows}
        living[link] = set(manager.filter(pk__in=named).values_list("pk", flat=True))
    withdrawn = max(row["withdrawn"] for model, _key, row, _gone in change.rows if model == "loan")
    eve = str(datetime.fromisoformat(withdrawn).date() - date.resolution)
    for model, key, stored, gone in change.rows:
        row = stored | {x: None for x in links if x in stored and stored[x] not in living[x]}
        if model == "datechange":
            # Later lessons went back to the weekly plan, and would leave it for a room not lent.
            if row["first"] > eve:
                continue
            row["last"] = min(row["last"] or eve, eve)
        yield [model, key, row, gone]


def _booked(borrower: Unit, room: Room) -> list[str]:
    """The titles of its bookings there that have dates to come."""
    coming = Booking.objects.of(borrower).filter(room=room, dates__date__gte=timezone.now().date())
    return list(coming.values_list("title", flat=True))


def _tell_of_deletion(borrower: Unit, room: Room) -> None:
    """It names the classes that list the room, since nothing else will remember that they did."""
    using = Term.objects.of(borrower).filter(deleted=False, term_rooms__room=room)
    terms = [term for term in using if not term_calendar.is_over(term)]
    classes = Class.objects.of(borrower).filter(term__in=terms)
    listing = classes.filter(rooms__isnull=False).values_list("code", "rooms")
    harmed = [code for code, keys in listing if room.pk in (keys or ())]
    harmed += classes.filter(meetings__placement__room=room).values_list("code", flat=True)
    harmed += (each.klass for term in terms for each in moved_lessons.to_come(term, [room.pk]))
    harmed += _booked(borrower, room)
    if terms or harmed:
        lender_news.tell(borrower, Action.LENDER_DELETED, room, harmed)
