"""The names that pages and the API give to the rooms and lessons of a term's dates."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import DateChange, Term
from timetabling.notation import date_words
from timetabling.services.catalog import changelog
from timetabling.services.dates import date_changes
from timetabling.services.publishing import agenda, plans
from timetabling.services.timetable import snapshots


def room_ids(term: Term) -> dict[int, str]:
    """By key: as the term calls each room now, or else as it was published."""
    rooms = agenda.rooms_of(term) | snapshots.rooms(term)
    return {key: room.id for key, room in rooms.items()}


def room_named(term: Term, name: str) -> int:
    """The key of one of the term's rooms. One renamed since it was published has both ids."""
    now = snapshots.rooms(term)
    for key, room in [*now.items(), *agenda.rooms_of(term).items()]:
        if room.id == name and key in now:
            return key
    raise InputError("room", _("This term has no room “%(room)s”.") % {"room": name})


def lesson_named(term: Term, name: str, index: int, day: date) -> plans.PlannedMeeting:
    """That meeting of that class, in the release that holds on the day."""
    if (stretch := plans.on(term, day)) is None:
        raise InputError("from", _("No timetable is published for that date."))
    own = [each for each in stretch.plan.meetings.values() if each.klass.id == name]
    if not own:
        raise InputError("class", _("This term has no class “%(class)s”.") % {"class": name})
    if index >= len(own):
        raise InputError("meeting", _("That class has no such meeting."))
    return own[index]


@dataclass(frozen=True, kw_only=True)
class NamedChange:
    """`lesson` is None once no release has it. `applies` is false if it has lapsed."""

    change: DateChange
    lesson: plans.PlannedMeeting | None
    room: str | None
    applies: bool

    @property
    def dates(self) -> str:
        return date_words.days(self.change.first, self.change.last)

    @property
    def effect(self) -> str:
        return changelog.effect(self.change, self.room)


def changes(term: Term, rows: Sequence[DateChange]) -> list[NamedChange]:
    if not rows:
        return []
    stretches = plans.stretches([term])
    rooms = room_ids(term)
    lapsed = set(agenda.lapsed(term, min(change.first for change in rows)))
    return [
        NamedChange(
            change=change,
            lesson=date_changes.lesson_of(stretches, change),
            room=None if change.cancelled else rooms.get(change.room_id or 0),
            applies=change not in lapsed,
        )
        for change in rows
    ]
