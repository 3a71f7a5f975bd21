"""The dates on which a lesson that has no weekly room could have one."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from django.db import transaction
from django.http import Http404
from django.utils.translation import gettext as _

from solver import InputError
from solver.model.problem import Class, Room
from timetabling.models import Action, Change, DateChange, Term
from timetabling.services.availability import room_rights, term_calendar
from timetabling.services.availability.room_rights import When
from timetabling.services.base.access import Access
from timetabling.services.dates import date_changes
from timetabling.services.dates.real_week import (
    DatedMeeting,
    change_for,
    meetings_of,
    monday_of,
    off_grid,
)
from timetabling.services.history import edits
from timetabling.services.publishing import agenda, plans
from timetabling.services.publishing.occurrences import Status
from timetabling.services.publishing.vacancies import Vacancies


class Place(NamedTuple):
    when: When
    room: str
    change: DateChange


@dataclass(kw_only=True)
class Offer:
    """Of the class's `wanted` lessons from today on that have no room, `places` could."""

    class_key: int
    klass: Class
    wanted: int
    places: list[Place]


class _Want(NamedTuple):
    """One lesson in one week. With no `source`, it is whichever of `times` gets a room."""

    source: DatedMeeting | None
    times: list[DatedMeeting]


class _Option(NamedTuple):
    time: DatedMeeting
    room_key: int
    room: str

    @property
    def habit(self) -> tuple[int, int]:
        return self.time.planned.key, self.room_key


class Unplaced:
    """The published classes that lack a weekly room for some lesson still to come."""

    def __init__(self, term: Term) -> None:
        self.term = term
        self.today = term_calendar.now(term).date()
        every = plans.stretches([term])
        self.stretches = [each for each in every if each.last >= self.today and each.calendar]
        self.classes = {
            planned.class_key: planned.klass
            for stretch in self.stretches
            for planned in stretch.plan.meetings.values()
            if planned.spare or (planned.is_lesson and planned.room_key is None)
        }

    def offers(self, keys: Sequence[int]) -> list[Offer]:
        """Each as if it alone were taken."""
        wants = self._wants(keys)
        in_term = set(self.term.term_rooms.values_list("room", flat=True))
        used = {key: room for key, room in agenda.rooms_now(self.term).items() if key in in_term}
        times = [time for own in wants.values() for want in own for time in want.times]
        changed = set(self.term.date_changes.values_list("meeting", flat=True))
        usable = {x: self._usable(x, used, changed) for x in {time.planned for time in times}}
        dates = {time.when.date for time in times}
        rooms = {key for some in usable.values() for key, _name in some}
        vacancies = Vacancies(self.term.unit, rooms, dates)
        return [
            Offer(
                class_key=key,
                klass=self.classes[key],
                wanted=len(own),
                places=sorted(_best(own, usable, vacancies), key=lambda place: place.when),
            )
            for key, own in wants.items()
        ]

    def _usable(
        self, planned: plans.PlannedMeeting, used: Mapping[int, Room], changed: set[int]
    ) -> list[tuple[int, str]]:
        """Keys and ids of the rooms that suit it, the tightest fit first.

        Those that one unchanged lesson has on all of its dates are left out. On a campus that is
        nearly all, and their agendas would take seconds to lay.
        """
        stretch = next(x for x in self.stretches if x.plan.meetings.get(planned.key) is planned)
        plan = stretch.plan
        dates = stretch.dates_held(planned.period)

        def is_always_there(other: plans.PlannedMeeting) -> bool:
            stays = other.key not in changed and other.meeting.overlaps(planned.meeting)
            return stays and dates <= stretch.dates_held(other.period)

        rooms = {
            key: replace(used[key], id=room.id)
            for key, room in plan.rooms.items()
            if key in used and not any(map(is_always_there, plan.by_room.get(key, ())))
        }
        return [
            (key, rooms[key].id)
            for key in sorted(rooms, key=lambda key: rooms[key].capacity)
            if plan.problem.suits(planned.klass, rooms[key], planned.meeting)
        ]

    def _wants(self, keys: Sequence[int]) -> dict[int, list[_Want]]:
        found: dict[int, list[_Want]] = {key: [] for key in keys}
        planned = [
            (stretch, each)
            for stretch in self.stretches
            for key in keys
            for each in stretch.plan.by_class.get(key, ())
        ]
        dates = {day for stretch, each in planned for day in stretch.dates_held(each.meeting)}
        mondays = sorted({monday_of(day) for day in dates if day >= self.today})
        if not mondays:
            return found
        lessons = defaultdict(list)
        for each in agenda.of_term(self.term, mondays[0], max(dates), classes=keys):
            lessons[monday_of(each.date)].append(each)
        for monday in mondays:
            for own in meetings_of(monday, lessons[monday], planned, {}).values():
                found[own[-1].planned.class_key] += self._in_week(own)
        return found

    def _in_week(self, own: list[DatedMeeting]) -> Iterator[_Want]:
        coming = [meeting for meeting in own if meeting.when.date >= self.today]
        free = [meeting for meeting in coming if meeting.occurrence is None]
        for meeting in coming:
            lesson = meeting.occurrence
            if lesson and lesson.status is Status.NO_ROOM and meeting.planned.room_key is None:
                yield _Want(meeting, [meeting, *free])
        spare = [meeting for meeting in free if meeting.planned.spare]
        yield from [_Want(None, spare)] * min(off_grid(own), len(spare))


def _best(
    wants: Sequence[_Want],
    usable: Mapping[plans.PlannedMeeting, list[tuple[int, str]]],
    vacancies: Vacancies,
) -> Iterator[Place]:
    """As many dates as can be in one room at one meeting, so that there is little to remember."""
    options = [
        [
            _Option(time, key, name)
            for time in want.times
            for key, name in usable[time.planned]
            if vacancies.is_free(key, time.when)
        ]
        for want in wants
    ]
    often = Counter(option.habit for some in options for option in some)
    used = set()
    for want, some in zip(wants, options, strict=True):
        if left := [option for option in some if option.time.when not in used]:
            time, key, name = max(left, key=lambda option: often[option.habit])
            used.add(time.when)
            yield Place(time.when, name, change_for(want.source or time, time, key))


def take(access: Access, term: Term, class_key: int) -> tuple[Offer, Change | None]:
    """Give the class all that it is offered now."""
    with transaction.atomic():
        room_rights.lock(access.unit)
        unplaced = Unplaced(term)
        if class_key not in unplaced.classes:
            raise Http404
        [offer] = unplaced.offers([class_key])
        if not offer.places:
            raise InputError("", _("No room is free on any date that this class still lacks."))
        with edits.edit(access, term, Action.DATES_TAKEN, offer.klass.id) as edit:
            changes = date_changes.in_runs(place.change for place in offer.places)
            date_changes.make_together(edit, term, changes)
    return offer, edit.change
