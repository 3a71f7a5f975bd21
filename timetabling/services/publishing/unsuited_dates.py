"""A date change loses its room when that stops suiting the class, whoever owns the room."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import cache, partial

from django.db.models import Model

from solver.model.fields import ROOM_FIELDS
from timetabling.models import Action, DateChange, Room, Term
from timetabling.services.availability import term_calendar
from timetabling.services.history import audit, edits
from timetabling.services.publishing import agenda, plans
from timetabling.services.publishing.occurrences import Occurrence
from timetabling.services.timetable import snapshots

# A room as it was, given the room as it is.
Earlier = Callable[[Room], Room]


def differences(before: Room, after: Room) -> dict[str, tuple[object, object]]:
    """Both values of each field that has changed and can decide whether the room suits a class."""
    sides = {f.name: (getattr(before, f.name), getattr(after, f.name)) for f in ROOM_FIELDS}
    hard = (field.name for field in ROOM_FIELDS if not field.soft)
    return {name: sides[name] for name in hard if sides[name][0] != sides[name][1]}


def stops_suiting(
    plan: plans.WeeklyPlan, lesson: plans.PlannedMeeting, room: Room, earlier: Earlier
) -> bool:
    def suits(side: Room) -> bool:
        return plan.problem.suits(klass, snapshots.plain_room(side, name, ()))

    if known := plan.rooms.get(room.pk):
        name, klass = known.id, lesson.klass
    else:
        # The room joined the term after this release, so no class of the release can list it.
        name, klass = "", replace(lesson.klass, rooms=None)
    return not suits(room) and suits(earlier(room))


def find(term: Term, rooms: Mapping[int, Room], earlier: Earlier) -> list[Occurrence]:
    """The lessons to come that a change has in these rooms, which have stopped suiting them."""
    found = []
    for each in agenda.of_term(term, term_calendar.today(term), date.max, rooms=list(rooms)):
        if not (each.change and each.stretch and each.lesson and each.wanted):
            continue
        room = rooms[each.wanted]
        # In a room of the unit's own, the weekly plan stands until the unit publishes another.
        usual = room.unit_id == term.unit_id and each.wanted == each.lesson.room_key
        standing = not (usual or each.cancelled or each.change.room_lost)
        if standing and stops_suiting(each.stretch.plan, each.lesson, room, earlier):
            found.append(each)
    return found


def marked(term: Term, lessons: Iterable[Occurrence]) -> list[DateChange]:
    """Their changes, without a room from today, for the caller to store."""
    changes = {each.change.pk: each.change for each in lessons if each.change}
    for change in changes.values():
        change.room_lost = term_calendar.today(term)
    return list(changes.values())


class Guard:
    """A watcher of edits, for the editing unit's own dates. `lending` sees to its borrowers'."""

    def __init__(self, edit: edits.Edit, term: Term | None) -> None:
        self._edit = edit
        self._before: dict[int, Room] = {}
        self._restored: dict[int, set[int]] = defaultdict(set)

    def writing(self, rows: Sequence[Model], *, deleting: bool) -> None:
        if deleting:
            return
        if isinstance(rows[0], Room) and any(row.pk for row in rows):
            named = DateChange.objects.of(self._edit.access.unit).values("room")
            stored = Room.objects.of(self._edit.access.unit).filter(pk__in=named).in_bulk()
            for row in rows:
                if isinstance(row, Room) and row.pk in stored and differences(stored[row.pk], row):
                    self._before.setdefault(row.pk, stored[row.pk])
        for row in rows if self._edit.reversing else ():
            if isinstance(row, DateChange):
                self._restored[row.term_id].add(row.pk)

    def finish(self) -> None:
        terms = self._edit.access.terms()
        if self._before:
            rooms = Room.unscoped.in_bulk(self._before)
            for term in terms.filter(date_changes__room__in=rooms).distinct():
                self._evict(term, find(term, rooms, lambda room: self._before[room.pk]))
        for term in terms.filter(pk__in=self._restored):
            self._check_restored(term, self._restored[term.pk])

    def _check_restored(self, term: Term, keys: Collection[int]) -> None:
        """Their rooms may have changed while they were gone."""
        assert self._edit.reversing
        changes = list(term.date_changes.filter(pk__in=keys))
        wanted = {change.room_id for change in changes}
        for stretch in plans.stretches([term]):
            usual = (stretch.plan.meetings.get(x.meeting) for x in changes if x.room_id is None)
            wanted.update(lesson.room_key for lesson in usual if lesson)
        rooms = Room.unscoped.in_bulk(filter(None, wanted))
        earlier = cache(partial(edits.room_at, self._edit.reversing.created))
        lessons = find(term, rooms, earlier)
        self._evict(term, [each for each in lessons if each.change in changes])

    def _evict(self, term: Term, lessons: Sequence[Occurrence]) -> None:
        if lessons:
            self._edit.save(marked(term, lessons))
            names = sorted({each.lesson.klass.id for each in lessons if each.lesson})
            # Calendars count these, to know that their events have changed.
            audit.record(self._edit.access, Action.DATES_UNSUITED, ", ".join(names))
