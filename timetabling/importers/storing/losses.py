"""What an import's changes to rooms would take from each term, as its preview stores it."""

from contextlib import suppress

from solver import InputError
from solver.io.formats import Json
from timetabling.importers.storing.changes import Changes
from timetabling.models import Action, Role, User
from timetabling.services.base.access import Access
from timetabling.services.history import edits
from timetabling.services.publishing import room_losses


def foresee(changes: Changes, user: User) -> Json:
    """`dropped` has the further losses if the rooms that the file lacks leave the term."""
    # Whoever confirms has their own role checked then.
    access = Access(user, changes.term.unit, Role.ADMINISTRATOR)
    # A rehearsal holds the unit's lock, so it writes no more than it must.
    changes = changes.on_rooms_in_use()
    changed = _rehearse(access, changes, drop_rooms=False)
    dropped = _rehearse(access, changes, drop_rooms=True) if changes.rooms.gone else []
    further = room_losses.beyond(dropped, room_losses.marks(changed))
    return {
        "changed": room_losses.worded(changed),
        "dropped": room_losses.worded(further),
        "marks": room_losses.marks(changed + further),
    }


def seen(preview: Json) -> list[str]:
    """A preview that an earlier release stored showed none."""
    return list(preview["changes"].get("losses", {}).get("marks", ()))


def _rehearse(access: Access, changes: Changes, *, drop_rooms: bool) -> list[room_losses.Loss]:
    if not (at_stake := changes.rooms_at_stake(drop_rooms=drop_rooms)):
        return []
    losses = []
    # An import that is refused loses nothing, and says why when it is confirmed.
    with suppress(InputError), room_losses.rehearsing(access.unit, at_stake) as watch:
        with edits.edit(access, changes.term, Action.TERM_IMPORTED) as edit:
            changes.store(edit, delete_classes=False, drop_rooms=drop_rooms)
        losses = watch.losses()
    changes.term.refresh_from_db()
    return losses
