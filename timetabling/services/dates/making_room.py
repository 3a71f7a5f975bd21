"""Freeing a room for a booking by moving lessons, in that week alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice
from typing import NamedTuple

from solver.model.problem import Class, Problem
from solver.model.solution import Sitting
from solver.model.times import Period
from timetabling.models import Action, DateChange, Room, Term
from timetabling.services.availability.room_rights import When
from timetabling.services.base.access import Access
from timetabling.services.dates import bookings, date_changes, relocation
from timetabling.services.dates.free_rooms import Availability, Search
from timetabling.services.dates.real_week import DatedMeeting, RealWeek, dated, monday_of
from timetabling.services.history import edits
from timetabling.services.timetable.snapshots import Snapshot

ROOMS_TRIED = 6
MOST_SHOWN = 3
SECONDS_A_ROOM = 0.3


class Way(NamedTuple):
    room: Room
    moves: list[relocation.Move]


def ways(term: Term, search: Search, now: When) -> list[Way]:
    """Those that disturb the fewest lessons first. Every lesson keeps a room that suits it."""
    weeks: dict[object, Snapshot] = {}
    found = []
    for each in islice(_held_by_lessons(term, search), ROOMS_TRIED):
        monday = monday_of(min(each.taken))
        if monday not in weeks:
            weeks[monday] = RealWeek(term, monday).snapshot(lambda x: _as_posed(x, now))
        times = [when for when in search.need.times if monday_of(when.date) == monday]
        if moves := _freeing(weeks[monday], each.room.pk, times):
            found.append(Way(each.room, moves))
    return sorted(found, key=lambda way: len(way.moves))[:MOST_SHOWN]


def _held_by_lessons(term: Term, search: Search) -> Iterator[Availability]:
    """The rooms in whose way are only lessons of the term, all in one week."""
    for each in search.taken():
        holders = [obstacle.holder for found in each.taken.values() for obstacle in found]
        ours = all(holder and holder.term_key == term.pk for holder in holders)
        if ours and len(set(map(monday_of, each.taken))) == 1:
            yield each


def _as_posed(meeting: DatedMeeting, now: When) -> DatedMeeting | None:
    """Lessons without a room play no part. Those pinned or begun stay where they are."""
    begun = (meeting.when.date, meeting.start) < (now.date, now.start)
    if meeting.occurrence is None:
        return None if begun else meeting
    if not meeting.holds_room:
        return None
    pinned = meeting.occurrence.change is None and meeting.planned.meeting.pin is not None
    return replace(meeting, pin=meeting.was) if begun or pinned else meeting


def _freeing(week: Snapshot, room: int, times: Sequence[When]) -> list[relocation.Move]:
    name = next((name for name, key in week.keys.rooms.items() if key == room), None)
    booked = [Period(when.date.weekday(), when.start, when.end) for when in times]
    evicted = {
        Sitting(klass.id, index): meeting
        for klass in week.problem.classes
        for index, meeting in enumerate(klass.meetings)
        if meeting.was == name and any(map(meeting.overlaps, booked))
    }
    if name is None or any(meeting.pin for meeting in evicted.values()):
        return []
    problem = _without(week.problem, name, booked, set(evicted))
    moves = list(relocation.moves_in(replace(week, problem=problem), SECONDS_A_ROOM))
    moved = {move.lesson for move in moves}
    return moves if all(dated(x).occurrence in moved for x in evicted.values()) else []


def _without(problem: Problem, name: str, booked: list[Period], evicted: set[Sitting]) -> Problem:
    """The week with the room shut for the booking."""

    def leaving(klass: Class) -> Class:
        meetings = (
            replace(meeting, was=None) if (klass.id, index) in evicted else meeting
            for index, meeting in enumerate(klass.meetings)
        )
        return replace(klass, meetings=tuple(meetings))

    concerned = {sitting.klass for sitting in evicted}
    rooms = (replace(x, closed=(*x.closed, *booked)) if x.id == name else x for x in problem.rooms)
    classes = (leaving(x) if x.id in concerned else x for x in problem.classes)
    return replace(problem, rooms=tuple(rooms), classes=tuple(classes))


def book(
    access: Access, term: Term, details: bookings.Details, changes: Sequence[DateChange]
) -> bookings.Saved:
    """Move the lessons and book, as one change: all of it, or nothing."""
    with edits.edit(access, term, Action.BOOKING_MADE, details.title) as edit:
        for change in changes:
            change.note = details.title
        date_changes.make_together(edit, term, changes)
        saved = bookings.store(edit, details)
    return saved._replace(change=edit.change)
