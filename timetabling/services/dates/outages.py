"""A room that is out of use for some dates, and changing one's mind about it."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import date

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Change, DateChange, Outage, Term
from timetabling.notation import date_words
from timetabling.notation.special_days import every_date
from timetabling.services.availability import room_rights, term_calendar
from timetabling.services.availability.room_rights import When
from timetabling.services.base.access import Access
from timetabling.services.dates import date_changes
from timetabling.services.dates.change_checks import check_hours, identity
from timetabling.services.history import edits
from timetabling.services.publishing import agenda
from timetabling.services.publishing.occurrences import Occurrence, Status

# In days. A room that is gone for longer belongs out of the term.
LONGEST = 366
# How far from its term's dates an outage may be, in days, for the holidays between terms.
MARGIN = 183


def visible(term: Term) -> QuerySet[Outage]:
    """Those of the unit's own rooms, and of the rooms that the term borrows."""
    rooms = Q(room__unit=term.unit_id) | Q(room__in=term.term_rooms.values("room"))
    return Outage.unscoped.filter(rooms).select_related("room")


def of_term(term: Term) -> QuerySet[Outage]:
    if term.start is None or term.end is None:
        return visible(term).none()
    return visible(term).filter(last__gte=_moved(term.start, -1), first__lte=_moved(term.end, 1))


def _moved(day: date, margins: int) -> date:
    # Short of the last date that there is, so that its week can still be listed.
    return date.fromordinal(min(max(day.toordinal() + margins * MARGIN, 1), 3_650_000))


def subject(outage: Outage) -> str:
    return f"{outage.room.code} ({date_words.in_figures(outage.first, outage.last)})"


def covers(outage: Outage, each: Occurrence) -> bool:
    return each.wanted == outage.room_id and outage.covers(each.date, each.start, each.end)


def hits(term: Term, outage: Outage) -> list[Occurrence]:
    """The unit's lessons and bookings, of any term, that it leaves without their room."""
    wanting = agenda.in_rooms([outage.room_id], every_date(outage.first, outage.last))
    return [x for x in wanting if x.unit_key == term.unit_id and x.outage and covers(outage, x)]


def horizon(term: Term, outage: Outage) -> When:
    """What came before this has happened. An outage that is over can only be put on record."""
    now = term_calendar.now(term)
    if outage.last < now.date():
        return When(date.min, 0, 0)
    minute = now.hour * 60 + now.minute
    return When(now.date(), minute, minute)


def save(access: Access, term: Term, outage: Outage) -> Change | None:
    """Add it, or store its new dates. Lessons that it no longer keeps out go back."""
    action = Action.OUTAGE_CHANGED if outage.pk else Action.OUTAGE_ADDED
    with edits.edit(access, term, action, subject(outage)) as edit:
        room_rights.lock(access.unit)
        check(term, outage)
        if outage.pk is None:
            outage.user = access.user
            edit.save([outage])
        else:
            before = _stored(access, outage)
            edit.save([outage])
            edit.delete(
                _needless(
                    list(before.date_changes.select_related("term")), horizon(term, before).date
                )
            )
    return edit.change


def delete(access: Access, term: Term, outage: Outage) -> Change | None:
    """Its lessons go back, but for the dates that are past and places that are taken by now."""
    with edits.edit(access, term, Action.OUTAGE_DELETED, subject(outage)) as edit:
        room_rights.lock(access.unit)
        outage = _stored(access, outage)
        changes = list(outage.date_changes.select_related("term"))
        for change in changes:
            change.outage = None
        edit.save(changes)
        since = horizon(term, outage).date
        edit.delete([outage])
        edit.delete(_needless(changes, since))
    return edit.change


def _stored(access: Access, outage: Outage) -> Outage:
    stored = Outage.objects.of(access.unit).filter(pk=outage.pk).first()
    if stored is None:
        raise InputError("", _("Someone has deleted this outage."))
    return stored


def check(term: Term, outage: Outage) -> None:
    if outage.room.unit_id != term.unit_id:
        raise InputError("room", _("Only its own unit can close a borrowed room."))
    if term.start is None or term.end is None:
        raise InputError("", _("Give the term its first and last day, under Settings, first."))
    if outage.last < outage.first:
        raise InputError("to", _("The last day comes before the first."))
    if (outage.last - outage.first).days >= LONGEST:
        raise InputError("to", _("An outage lasts a year at most. Check the years."))
    if outage.last < _moved(term.start, -1) or outage.first > _moved(term.end, 1):
        cause = _("That is far outside the term, which runs from %(start)s to %(end)s.")
        raise InputError("from", cause % {"start": term.start, "end": term.end})
    check_hours(outage.start, outage.end)


def _needless(changes: Sequence[DateChange], since: date) -> list[DateChange]:
    """Those without which their lessons have a room. Keeping one can make another needed."""
    doomed = [change for change in changes if change.first >= since]
    while doomed:
        with transaction.atomic():
            DateChange.unscoped.filter(pk__in=[change.pk for change in doomed]).delete()
            needed = _roomless(doomed)
            transaction.set_rollback(True)
        if not needed:
            break
        doomed = [change for change in doomed if change not in needed]
    return doomed


def _roomless(gone: Sequence[DateChange]) -> list[DateChange]:
    of_term = defaultdict(list)
    for change in gone:
        of_term[change.term].append(change)
    found = []
    for term, changes in of_term.items():
        dates = [change.first for change in changes]
        lessons = date_changes.lessons_of(term, changes, min(dates), max(dates))
        lost = {identity(each) for each in lessons if each.status is Status.NO_ROOM}
        found += [change for change in changes if (change.meeting, change.first) in lost]
    return found
