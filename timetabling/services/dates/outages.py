"""A room that is out of use for some dates, and changing one's mind about it."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.models import Action, Change, DateChange, Outage, Term, Unit
from timetabling.notation import date_words
from timetabling.notation.dates import typed
from timetabling.notation.special_days import every_date
from timetabling.services.availability import room_rights, term_calendar
from timetabling.services.availability.room_rights import When
from timetabling.services.base.access import Access
from timetabling.services.dates import date_changes
from timetabling.services.dates.change_checks import check_hours, check_note, identity
from timetabling.services.dates.real_week import around
from timetabling.services.history import edits
from timetabling.services.publishing import agenda
from timetabling.services.publishing.occurrences import Occurrence, Status
from timetabling.services.timetable import snapshots

# In days. A room that is gone for longer belongs out of the term.
LONGEST = 366


def visible(term: Term) -> QuerySet[Outage]:
    """Those of the unit's own rooms, and of the rooms that the term borrows."""
    rooms = Q(room__unit=term.unit_id) | Q(room__in=term.term_rooms.values("room"))
    return Outage.unscoped.filter(rooms).select_related("room__unit")


def of_term(term: Term) -> QuerySet[Outage]:
    first, last = around(term)
    return visible(term).filter(last__gte=first, first__lte=last)


def subject(outage: Outage) -> str:
    return f"{outage.room.code} ({date_words.in_figures(outage.first, outage.last)})"


def room_id(term: Term, outage: Outage) -> str:
    return snapshots.room_ids(term, [outage.room])[outage.room_id]


def note_for(term: Term, outage: Outage) -> str:
    """A borrower learns the dates, and not the lender's words."""
    return outage.note if outage.room.unit_id == term.unit_id else ""


def covers(outage: Outage, each: Occurrence) -> bool:
    return each.wanted == outage.room_id and outage.covers(each.date, each.start, each.end)


def hits(term: Term, outage: Outage) -> list[Occurrence]:
    """The unit's lessons and bookings, of any term, that it leaves without their room."""
    return [each for each in _all_hits(outage) if each.unit_key == term.unit_id]


def borrowers_hit(term: Term, outage: Outage) -> list[tuple[Unit, int]]:
    """For the lender alone: how many lessons and bookings of each borrower lose the room."""
    if outage.room.unit_id != term.unit_id or not outage.room.loans.exists():
        return []
    counts = Counter(x.unit_key for x in _all_hits(outage) if x.unit_key != term.unit_id)
    return [(unit, counts[unit.pk]) for unit in Unit.objects.filter(pk__in=counts)]


def _all_hits(outage: Outage) -> list[Occurrence]:
    wanting = agenda.in_rooms([outage.room_id], every_date(outage.first, outage.last))
    return [each for each in wanting if each.outage and covers(outage, each)]


def relocated(term: Term, outage: Outage) -> list[Occurrence]:
    """The term's lessons that are elsewhere because of it, or that others moved out of it."""
    changes = list(term.date_changes.filter(outage=outage))
    left = agenda.of_term(term, outage.first, outage.last, rooms=[outage.room_id], departed=True)
    found = {
        identity(each): each
        for each in left
        if each.planned and each.change and outage.covers(*each.planned) and not each.outage
        if each.lesson and each.lesson.room_key == outage.room_id
    }
    if dates := [change.first for change in changes]:
        lessons = date_changes.lessons_of(term, changes, min(dates), max(dates))
        found |= {identity(each): each for each in lessons if each.change in changes}
    return sorted(found.values(), key=lambda each: each.planned or each.when)


class Standing(NamedTuple):
    """`roomless` counts the lessons and bookings to come that the outage leaves without a room."""

    outage: Outage
    room: str
    note: str
    roomless: int


def standings(term: Term, some: Sequence[Outage]) -> list[Standing]:
    today = term_calendar.today(term)
    dates = {day for each in some for day in every_date(max(each.first, today), each.last)}
    wanting = agenda.in_rooms({outage.room_id for outage in some}, dates)
    hit = [each for each in wanting if each.outage and each.unit_key == term.unit_id]
    return [
        Standing(
            outage,
            room_id(term, outage),
            note_for(term, outage),
            sum(covers(outage, each) for each in hit),
        )
        for outage in some
    ]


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
            _check_is_news(outage)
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
    if stored is None and Outage.unscoped.filter(pk=outage.pk).exists():
        raise PermissionDenied(_("Only its own unit can close a borrowed room."))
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
    first, last = around(term)
    if outage.last < first or outage.first > last:
        cause = _("That is far outside the term, which runs from %(start)s to %(end)s.")
        raise InputError("from", cause % {"start": typed(term.start), "end": typed(term.end)})
    check_hours(outage.start, outage.end)
    check_note(outage.note)


def _check_is_news(outage: Outage) -> None:
    """Entered twice, it would still shut the room once it had been deleted."""
    others = Outage.unscoped.filter(room=outage.room, first__lte=outage.first)
    others = others.filter(last__gte=outage.last, start__lte=outage.start, end__gte=outage.end)
    if other := others.first():
        cause = _("%(room)s is already out of use then: %(dates)s.")
        dates = date_words.span(other.first, other.last, other.start, other.end)
        raise InputError("from", cause % {"room": outage.room.code, "dates": dates})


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
