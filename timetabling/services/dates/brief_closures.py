"""A closure of a few weeks costs a lesson its room for the whole term. An outage would not."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import timedelta

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.times import Period
from timetabling.models import Action, Outage, Role, Room, Term
from timetabling.notation.special_days import runs
from timetabling.services.availability import room_rights
from timetabling.services.base.access import Access
from timetabling.services.catalog import rooms
from timetabling.services.dates import outages
from timetabling.services.dates.real_week import monday_of
from timetabling.services.history import edits
from timetabling.services.timetable import snapshots

FEW_WEEKS = 4


def among(term: Term, closed: Iterable[Period]) -> list[Period]:
    """Those of a few weeks, which are less than half of the term's."""
    if (dates := snapshots.dates(term)) is None:
        return []
    weeks = dates.week_of(dates.end)
    most = min(FEW_WEEKS, (weeks - 1) // 2)
    return [c for c in closed if c.weeks and len(c.weeks) <= most and max(c.weeks) <= weeks]


def convert(access: Access, term: Term, room: Room, closed: Sequence[Period]) -> list[Outage]:
    """Make `closed` the room's closures, but for the brief ones, which become outages."""
    brief = among(term, closed)
    if not brief or term.start is None:
        raise InputError("", _("This room has no closure of only a few weeks."))
    by_hours = defaultdict(list)
    for closure in brief:
        for week in closure.weeks or ():
            day = monday_of(term.start) + timedelta(weeks=week - 1, days=closure.day)
            by_hours[closure.start, closure.end].append(day)
    made = [
        Outage(room=room, first=first, last=last, start=start, end=end, user=access.user)
        for (start, end), dates in by_hours.items()
        for first, last in runs(dates)
    ]
    with edits.edit(access, term, Action.OUTAGE_ADDED, room.code, role=Role.ADMINISTRATOR) as edit:
        room_rights.lock(access.unit)
        for outage in made:
            outages.check(term, outage)
        rooms.store_closures(edit, term, {room.pk: [c for c in closed if c not in brief]})
        edit.save(made)
    return made
