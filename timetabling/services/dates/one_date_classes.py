"""Exams and talks that were entered as classes, and turning them into bookings.

The weekly plan gives a room for all of a meeting's weeks or for none, so a class of one date can
cost another its whole term. A booking costs it that date at most.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.problem import Class
from solver.model.solution import Lesson
from timetabling.models import Action, Change, DateChange, Room, Term
from timetabling.notation import weeks
from timetabling.services.availability import room_rights, term_calendar
from timetabling.services.availability.room_rights import When
from timetabling.services.base.access import Access
from timetabling.services.catalog import classes
from timetabling.services.dates import bookings, date_changes
from timetabling.services.dates.free_rooms import Need
from timetabling.services.history import edits
from timetabling.services.publishing.occurrences import Occurrence
from timetabling.services.publishing.vacancies import Vacancies
from timetabling.services.timetable import snapshots
from timetabling.services.timetable.timetables import Timetable


class OneDateClass(NamedTuple):
    """`keeps_out` has the weekly classes that the draft leaves waiting for its room."""

    key: int
    klass: Class
    when: When
    lesson: Lesson
    keeps_out: list[str]


class Outcome(NamedTuple):
    """`yielded` has, by class, the dates that it gives up to the bookings."""

    booked: int
    yielded: dict[str, list[date]]
    change: Change | None


def of_draft(timetable: Timetable) -> list[OneDateClass]:
    """Those that hold a room, by date."""
    term = timetable.problem.term
    found = []
    for lesson in timetable.assignments if term else ():
        klass = timetable.problem.class_by_id[lesson.klass]
        meeting = timetable.meeting(lesson)
        if term and len(klass.meetings) == 1 and len(meeting.weeks or ()) == 1:
            rivals = timetable.rivals.get(lesson, ())
            weekly = [x.klass for x in rivals if len(timetable.meeting(x).weeks or (1, 2)) > 1]
            key = timetable.snapshot.keys.classes[klass.id]
            for day in weeks.dates_in(term, meeting.day, meeting.weeks or ()):
                when = When(day, meeting.start, meeting.end)
                found.append(OneDateClass(key, klass, when, lesson, weekly))
    return sorted(found, key=lambda each: (each.when, each.key))


def convert(access: Access, term: Term, keys: Collection[int]) -> Outcome:
    """Replace those classes by bookings, in one change.

    Each goes to a room that no weekly lesson wants then. Failing that it keeps its own, and the
    weekly lesson that inherits the room, or is published in it, is cancelled on that date alone.
    """
    names = list(term.classes.filter(pk__in=keys).values_list("code", flat=True)[:4])
    subject = ", ".join(names[:3] + ["…"] * (len(names) > 3))
    with edits.edit(access, term, Action.CLASSES_BOOKED, subject) as edit:
        room_rights.lock(access.unit)
        term.refresh_from_db()
        draft = Timetable(snapshots.snapshot(term))
        chosen = [each for each in of_draft(draft) if each.key in keys]
        if not chosen:
            raise InputError("", _("Choose at least one class that meets on one date."))
        desk = _Desk(term, draft, chosen)
        yielded = defaultdict(list)
        cancelled = {}
        for each in chosen:
            room = desk.give(each)
            bookings.write(edit, _details(each, room))
            for meeting, name in desk.yielding(room.pk, each.when).items():
                yielded[name].append(each.when.date)
                cancelled[meeting, each.when.date] = each.klass.name or each.klass.id
        changes = [
            DateChange(meeting=meeting, first=day, last=day, cancelled=True, note=note)
            for (meeting, day), note in cancelled.items()
        ]
        date_changes.store(edit, term, changes)
        classes.remove(edit, term, term.classes.filter(pk__in=[each.key for each in chosen]))
    return Outcome(len(chosen), dict(yielded), edit.change)


def _details(each: OneDateClass, room: Room) -> bookings.Details:
    when = each.when
    title = " · ".join(filter(None, (each.klass.id, each.klass.name)))
    return bookings.Details(
        room=room,
        need=Need(dates=frozenset([when.date]), start=when.start, end=when.end),
        title=title[: bookings.LONGEST_TEXT],
        responsible=", ".join(each.klass.teachers)[: bookings.LONGEST_TEXT],
    )


class _Desk:
    """Rooms for the chosen classes, clear of the agenda and of the draft."""

    def __init__(self, term: Term, draft: Timetable, chosen: list[OneDateClass]) -> None:
        self._draft = draft
        self._keys = draft.snapshot.keys.rooms
        self._rows = Room.unscoped.in_bulk(self._keys.values())
        self._calendar = term_calendar.of(term)
        self._vacancies = Vacancies(term.unit, self._rows, {each.when.date for each in chosen})
        self._term = term
        self._given: dict[int, list[When]] = defaultdict(list)
        for each in chosen:
            self._given[self._keys[each.lesson.room]].append(each.when)
        self._leaving = {each.key for each in chosen}
        gone = {each.lesson for each in chosen}
        self._lessons = defaultdict(list)
        for lesson in draft.lessons:
            if lesson not in gone:
                self._lessons[self._keys[lesson.room]].append(lesson)

    def weekly(self, room: int, when: When) -> list[Lesson]:
        """The draft's lessons that want the room then."""
        assert self._calendar
        day = self._calendar.day(when.date)
        meetings = ((x, self._draft.period(x)) for x in self._lessons[room])
        return [
            lesson
            for lesson, meeting in meetings
            if day.holds(meeting) and when.overlaps(When(when.date, meeting.start, meeting.end))
        ]

    def yielding(self, room: int, when: When) -> dict[int, str]:
        """By meeting, the classes that the draft or the published timetable has there then."""
        holders = (each.holder for each in self._vacancies.obstacles(room, when, self._is_leaving))
        published = {x.lesson.key: x.lesson.klass.id for x in holders if x and x.lesson}
        return published | {self._draft.key(x): x.klass for x in self.weekly(room, when)}

    def give(self, each: OneDateClass) -> Room:
        own = self._keys[each.lesson.room]
        self._given[own].remove(each.when)
        free = [room for room in self._candidates(each) if self._is_free(room, each.when)]
        unwanted = [room for room in free if not self.weekly(room, each.when)]
        obstacles = self._vacancies.obstacles(own, each.when, self._can_yield)
        if obstacles and not unwanted:
            cause = bookings.TakenError({each.when.date: obstacles}).cause
            raise InputError(each.klass.id, cause)
        room = (unwanted or [own])[0]
        self._given[room].append(each.when)
        return self._rows[room]

    def _candidates(self, each: OneDateClass) -> Iterator[int]:
        """Its own room, then unless it is pinned the others that suit it, smallest first."""
        problem = self._draft.problem
        yield self._keys[each.lesson.room]
        if self._draft.meeting(each.lesson).pin is None:
            for room in sorted(problem.rooms, key=lambda room: room.capacity):
                if problem.suits(each.klass, room):
                    yield self._keys[room.id]

    def _is_free(self, room: int, when: When) -> bool:
        given = any(map(when.overlaps, self._given[room]))
        return not given and not self._vacancies.obstacles(room, when, self._is_leaving)

    def _can_yield(self, other: Occurrence) -> bool:
        """The draft has already given its room away. What was arranged for a date stays."""
        weekly = other.term_key == self._term.pk and other.change is None
        return self._is_leaving(other) or (weekly and other.date >= term_calendar.today(self._term))

    def _is_leaving(self, other: Occurrence) -> bool:
        ours = other.term_key == self._term.pk
        return ours and other.lesson is not None and other.lesson.class_key in self._leaving
