"""Creating, changing and deleting terms, and filling one from a problem."""

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

from django.db import transaction
from django.db.models import Model, QuerySet
from django.utils.translation import gettext as _

from solver import InputError
from solver.model import problem as plain
from solver.model.checks import period_fault
from solver.model.fields import INSTANCE_FIELDS, frozen, plain_values, stated
from solver.model.times import Period, clock
from timetabling.models import Action, Day, Meeting, Placement, Role, Room, Slot, Term, TermRoom
from timetabling.notation.presets import NamedSlot, grid
from timetabling.services.base import sizes
from timetabling.services.base.access import Access
from timetabling.services.catalog import classes, growth, renumbering, rooms, special_days
from timetabling.services.history import edits
from timetabling.services.timetable import snapshots

M = TypeVar("M", bound=Model)

WEEKDAYS = (0, 1, 2, 3, 4)


@dataclass(frozen=True, kw_only=True)
class Settings:
    name: str
    days: Collection[int] = WEEKDAYS
    slots: Sequence[NamedSlot] = ()
    dates: plain.Term | None = None
    # By the names of `INSTANCE_FIELDS`, as a problem holds them. One left out has its default.
    options: Mapping[str, Any] = field(default_factory=dict)


def settings_of(term: Term) -> Settings:
    return Settings(
        name=term.name,
        days=tuple(term.days.values_list("weekday", flat=True)),
        slots=snapshots.named_slots(term),
        dates=snapshots.dates(term),
        options=frozen(INSTANCE_FIELDS, vars(term)),
    )


@transaction.atomic
def create(access: Access, settings: Settings, *, with_rooms: bool = True) -> Term:
    """A new term, by default with all of the unit's rooms. Its history starts afterwards."""
    access.require(Role.COORDINATOR)
    sizes.TERMS.check(access.terms().count() + 1)
    term = Term.unscoped.create(unit=access.unit, name=settings.name)
    unrecorded = edits.Edit(access)
    store(unrecorded, term, settings)
    if with_rooms:
        unrecorded.save(TermRoom(term=term, room=room) for room in Room.objects.of(access.unit))
    return term


@transaction.atomic
def copy(access: Access, source: Term, settings: Settings, *, timetable: bool = False) -> Term:
    """A new term with the source's classes, rooms and closures, and perhaps its draft."""
    edits.lock(access.unit)
    term = create(access, settings, with_rooms=False)
    _clone(
        source.term_rooms.filter(room__in=rooms.usable(access.unit)),
        lambda row: {"term_id": term.pk},
    )
    _clone(source.closures.all(), lambda row: {"term_id": term.pk})
    classes_of = _clone(source.classes.all(), lambda row: {"term_id": term.pk})
    members = list(term.classes.filter(joint__isnull=False))
    for member in members:
        member.joint_id = classes_of[member.joint_id or 0]
    edits.Edit(access).save(members)
    meetings = Meeting.objects.of(access.unit).filter(klass__term=source)
    # Trust in a room belongs to the timetable that named it.
    untrusted = {} if timetable else {"trusted": None}
    meetings_of = _clone(meetings, lambda row: {"klass_id": classes_of[row.klass_id], **untrusted})
    if timetable:
        placed = Placement.objects.of(access.unit).filter(
            meeting__klass__term=source, room__term_rooms__term=term
        )
        _clone(placed, lambda row: {"meeting_id": meetings_of[row.pk]})
    return term


def _clone(found: QuerySet[M], links: Callable[[M], dict[str, int | None]]) -> dict[int, int]:
    """Copy the rows under other parents. Returns the new keys by the old."""
    rows = list(found)
    old = [row.pk for row in rows]
    for row in rows:
        vars(row).update({row._meta.pk.attname: None} | links(row))
    found.model._base_manager.bulk_create(rows)
    return dict(zip(old, (row.pk for row in rows), strict=True))


def change(access: Access, term: Term, settings: Settings, *, keep_dates: bool = False) -> None:
    """With a new first day, dated meetings and closures keep their weeks unless `keep_dates`."""
    with edits.edit(access, term, Action.TERM_CHANGED, settings.name) as edit:
        term.refresh_from_db()
        old = snapshots.dates(term)
        store(edit, term, settings)
        if keep_dates:
            renumbering.keep_dates(edit, term, old, settings.dates)


def delete(access: Access, term: Term) -> None:
    _mark(access, term, deleted=True)


def restore(access: Access, term: Term) -> None:
    _mark(access, term, deleted=False)


def deleted(access: Access) -> QuerySet[Term]:
    """The terms that a person deleted, and that can be restored."""
    terms = Term.objects.of(access.unit)
    return terms.filter(deleted=True, changes__action=Action.TERM_DELETED).distinct()


def _mark(access: Access, term: Term, *, deleted: bool) -> None:
    action = Action.TERM_DELETED if deleted else Action.TERM_RESTORED
    with edits.edit(access, term, action, term.name, role=Role.ADMINISTRATOR) as edit:
        term.refresh_from_db()
        term.deleted = deleted
        edit.save([term])


def store(edit: edits.Edit, term: Term, settings: Settings) -> None:
    dates, days = settings.dates, set(settings.days)
    growth.check_calendar(term, settings.slots, dates)
    # Building a problem checks the days, dates and options against the format's rules.
    checked = plain.Problem(days=tuple(days), rooms=(), classes=(), term=dates, **settings.options)
    codes = Counter(slot.code for slot in settings.slots if slot.code)
    for slot in settings.slots:
        if codes[slot.code] > 1:
            raise InputError("slots", _("Two slots have the code %(code)s.") % {"code": slot.code})
        if cause := period_fault(Period(0, slot.start, slot.end)):
            raise InputError("slots", f"{slot.code or clock(slot.start)}: {cause}")

    if checked.trust_was and not term.trust_was:
        _trust_the_draft(edit, term)
    term.name = settings.name
    vars(term).update(plain_values(INSTANCE_FIELDS, checked))
    term.start, term.end = (dates.start, dates.end) if dates else (None, None)
    term.timezone = (dates and dates.timezone) or ""
    edit.save([term])
    special_days.set_holidays(edit, term, dates.holidays if dates else ())

    stored = {day.weekday: day for day in term.days.all()}
    edit.delete(day for weekday, day in stored.items() if weekday not in days)
    edit.save(Day(term=term, weekday=weekday) for weekday in sorted(days - stored.keys()))
    if set(settings.slots) != set(snapshots.named_slots(term)):
        edit.delete(term.slots.all())
        edit.save(Slot(term=term, **slot._asdict()) for slot in dict.fromkeys(settings.slots))


def _trust_the_draft(edit: edits.Edit, term: Term) -> None:
    """If no timetable was ever imported, the current rooms are those on the grid."""
    meetings = Meeting.objects.of(term.unit).filter(klass__term=term)
    if not meetings.filter(trusted__isnull=False).exists():
        placed = list(meetings.filter(placement__isnull=False).select_related("placement"))
        for meeting in placed:
            meeting.trusted = meeting.placement.room_id
        edit.save(placed)


def change_options(access: Access, term: Term, **options: Any) -> None:
    with edits.edit(access, term, Action.TERM_CHANGED, term.name) as edit:
        term.refresh_from_db()
        old = settings_of(term)
        store(edit, term, replace(old, options={**old.options, **options}))


def load(
    access: Access, term: Term, problem: plain.Problem, source: str, slots: Sequence[NamedSlot] = ()
) -> None:
    """Put the problem's rooms and classes in the term, each over the one with the same id.

    `slots` are the problem's slots with their codes, where it has any.
    """
    with edits.edit(access, term, Action.TERM_IMPORTED, source) as edit:
        term.refresh_from_db()
        growth.check(term, problem.classes, rooms.differing(term, problem.rooms))
        store(edit, term, settings_with(term, problem, slots))
        if new_rooms := rooms.differing(term, problem.rooms):
            edit.require(Role.ADMINISTRATOR)
            rooms.store(edit, term, new_rooms)
        known = {row.code: row for row in term.classes.all()}
        classes.store(edit, term, [(known.get(klass.id), klass) for klass in problem.classes])


def settings_with(term: Term, problem: plain.Problem, slots: Sequence[NamedSlot]) -> Settings:
    """The term's settings once the problem is in it."""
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
        options={**old.options, **stated(INSTANCE_FIELDS, problem)},
    )
