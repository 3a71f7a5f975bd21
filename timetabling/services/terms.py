"""Creating, changing and deleting terms, and filling one from a problem."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from solver import InputError
from solver import problem as plain
from solver.checks import period_fault
from solver.times import Period, clock
from timetabling.models import Day, Role, Room, Slot, Term, TermRoom
from timetabling.notation.presets import NamedSlot, grid
from timetabling.services import classes, history, problems, rooms
from timetabling.services.access import Access

CHANGED = gettext_noop("Changed the settings of %(subject)s")
DELETED = gettext_noop("Deleted the term %(subject)s")
LOADED = gettext_noop("Imported %(subject)s")

WEEKDAYS = (0, 1, 2, 3, 4)


@dataclass(frozen=True, kw_only=True)
class Settings:
    name: str
    days: Collection[int] = WEEKDAYS
    slots: Sequence[NamedSlot] = ()
    dates: plain.Term | None = None
    overfill_percent: int = 0


def settings_of(term: Term) -> Settings:
    return Settings(
        name=term.name,
        days=tuple(term.days.values_list("weekday", flat=True)),
        slots=problems.named_slots(term),
        dates=problems.dates(term),
        overfill_percent=term.overfill_percent,
    )


@transaction.atomic
def create(access: Access, settings: Settings, *, with_rooms: bool = True) -> Term:
    """A new term, by default with all of the unit's rooms. Its history starts afterwards."""
    access.require(Role.COORDINATOR)
    term = Term.unscoped.create(unit=access.unit, name=settings.name)
    unrecorded = history.Edit(access)
    store(unrecorded, term, settings)
    if with_rooms:
        unrecorded.save(TermRoom(term=term, room=room) for room in Room.objects.of(access.unit))
    return term


def change(access: Access, term: Term, settings: Settings) -> None:
    with history.edit(access, term, CHANGED, settings.name) as edit:
        store(edit, term, settings)


def delete(access: Access, term: Term) -> None:
    with history.edit(access, None, DELETED, term.name, role=Role.ADMINISTRATOR) as edit:
        term.deleted = True
        edit.save([term])


def store(edit: history.Edit, term: Term, settings: Settings) -> None:
    dates, days = settings.dates, set(settings.days)
    # Building a problem checks the days, dates and overfill against the format's rules.
    plain.Problem(
        days=tuple(days),
        rooms=(),
        classes=(),
        term=dates,
        overfill_percent=settings.overfill_percent,
    )
    codes = Counter(slot.code for slot in settings.slots if slot.code)
    for slot in settings.slots:
        if codes[slot.code] > 1:
            raise InputError("slots", _("Two slots have the code %(code)s.") % {"code": slot.code})
        if cause := period_fault(Period(0, slot.start, slot.end)):
            raise InputError("slots", f"{slot.code or clock(slot.start)}: {cause}")

    term.name, term.overfill_percent = settings.name, settings.overfill_percent
    term.start, term.end = (dates.start, dates.end) if dates else (None, None)
    term.timezone = (dates and dates.timezone) or ""
    term.holidays = [day.isoformat() for day in dates.holidays] if dates else []
    edit.save([term])

    stored = {day.weekday: day for day in term.days.all()}
    edit.delete(day for weekday, day in stored.items() if weekday not in days)
    edit.save(Day(term=term, weekday=weekday) for weekday in sorted(days - stored.keys()))
    if set(settings.slots) != set(problems.named_slots(term)):
        edit.delete(term.slots.all())
        edit.save(Slot(term=term, **slot._asdict()) for slot in dict.fromkeys(settings.slots))


def load(
    access: Access, term: Term, problem: plain.Problem, source: str, slots: Sequence[NamedSlot] = ()
) -> None:
    """Put the problem's rooms and classes in the term, each over the one with the same id.

    `slots` are the problem's slots with their codes, where it has any.
    """
    with history.edit(access, term, LOADED, source) as edit:
        store(edit, term, _merged(term, problem, slots))
        unchanged = set(problems.rooms(term).values())
        if new_rooms := [room for room in problem.rooms if room not in unchanged]:
            edit.require(Role.ADMINISTRATOR)
            rooms.store(edit, term, new_rooms)
        known = {row.code: row for row in term.classes.all()}
        classes.store(edit, term, [(known.get(klass.id), klass) for klass in problem.classes])


def _merged(term: Term, problem: plain.Problem, slots: Sequence[NamedSlot]) -> Settings:
    old, empty = settings_of(term), not term.classes.exists()
    codes = {(slot.start, slot.end): slot.code for slot in old.slots}
    meetings = [meeting for klass in problem.classes for meeting in klass.meetings]
    if not slots and grid(old.slots, meetings) == problem.slots:
        slots = old.slots
    slots = slots or [NamedSlot(codes.get(slot, ""), *slot) for slot in problem.slots]
    return replace(
        old,
        days=problem.days if empty and problem.classes else {*old.days, *problem.days},
        slots=slots or old.slots,
        dates=problem.term or old.dates,
        overfill_percent=problem.overfill_percent or old.overfill_percent,
    )
