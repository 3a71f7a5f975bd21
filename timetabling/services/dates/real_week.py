"""One week of the agenda as a timetable, which the grid can draw and the solver can solve."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property

from django.http import Http404

from solver.model import rules
from solver.model.problem import Class, Meeting, Problem, Room
from solver.model.solution import Lesson
from solver.model.times import MIDNIGHT, Period, Taken
from timetabling.models import DateChange, Term
from timetabling.notation import date_words
from timetabling.notation.special_days import every_date
from timetabling.services.availability.room_rights import When
from timetabling.services.dates.change_checks import FURTHEST_SHIFT
from timetabling.services.publishing import agenda, plans
from timetabling.services.publishing.occurrences import Cause, Occurrence
from timetabling.services.publishing.plans import PlannedMeeting
from timetabling.services.publishing.vacancies import Obstacle, Vacancies
from timetabling.services.timetable.snapshots import Keys, Snapshot
from timetabling.services.timetable.timetables import Timetable


@dataclass(frozen=True, slots=True, kw_only=True)
class DatedMeeting(Meeting):
    """A lesson of the week or, with no `occurrence`, a meeting at which one could be held."""

    when: When
    planned: PlannedMeeting
    occurrence: Occurrence | None = None

    @property
    def holds_room(self) -> bool:
        return self.occurrence is not None and self.occurrence.room_key is not None


@dataclass(frozen=True, slots=True, kw_only=True)
class Blocked(Taken):
    """Hours in which a room is not to be had: "outage", "booking" or "other"."""

    kind: str
    label: str

    @property
    def hours(self) -> str:
        whole_day = (self.start, self.end) == (0, MIDNIGHT)
        return "" if whole_day else date_words.hours(self.start, self.end)


def is_booking(period: Period) -> bool:
    return isinstance(period, Blocked) and period.kind == "booking"


class Settled(Timetable):
    """The agenda has already said who has each room."""

    @property
    def rivals(self) -> dict[Lesson, list[Lesson]]:
        return {}

    @cached_property
    def misfits(self) -> dict[Lesson, list[rules.Objection]]:
        return {}

    @cached_property
    def holders(self) -> frozenset[Lesson]:
        return frozenset(x for x in self.lessons if dated(self.meeting(x)).holds_room)


def dated(meeting: Meeting) -> DatedMeeting:
    assert isinstance(meeting, DatedMeeting)
    return meeting


def monday_of(day: date) -> date:
    return day - timedelta(day.weekday())


class RealWeek:
    """The Monday-to-Sunday week that holds `day`. The term must have a release."""

    def __init__(self, term: Term, day: date) -> None:
        self.term = term
        self.dates = every_date(monday_of(day), monday_of(day) + timedelta(6))
        first, last = self.dates[0], self.dates[-1]
        every = plans.stretches([term])
        self.stretches = [x for x in every if x.first <= last and first <= x.last] or every[:1]
        self.lessons = [each for each in agenda.of_term(term, first, last) if each.lesson]

    @cached_property
    def rooms(self) -> dict[int, Room]:
        """By key. All that takes a room, but for the term's own lessons, is a closure of it."""
        used = {*self.term.term_rooms.values_list("room", flat=True)}
        used.update(each.wanted for each in self.lessons if each.wanted)
        known = {key: room for key, room in agenda.rooms_now(self.term).items() if key in used}
        vacancies = Vacancies(self.term.unit, known, self.dates)
        rooms: dict[int, Room] = {}
        names = set()
        # The latest first: a deleted room can have the id of one that has replaced it.
        for key, room in reversed(known.items()):
            closed = tuple(
                _blocked(when, obstacle)
                for day in self.dates
                for when, obstacle in vacancies.throughout(key, day)
                if not (obstacle.holder and obstacle.holder.term_key == self.term.pk)
            )
            name = room.id
            while name in names:
                name += "*"
            names.add(name)
            rooms[key] = replace(room, id=name, closed=closed)
        return dict(reversed(rooms.items()))

    @cached_property
    def meetings(self) -> dict[str, list[DatedMeeting]]:
        planned = [(x, each) for x in self.stretches for each in x.plan.meetings.values()]
        return meetings_of(self.dates[0], self.lessons, planned, self.rooms)

    def counts(self) -> dict[str, int]:
        """Of the week's lessons, by their status."""
        return Counter(each.status.name.lower() for each in self.lessons)

    def snapshot(self, adjusted: Callable[[DatedMeeting], DatedMeeting | None]) -> Snapshot:
        """The week with each meeting as `adjusted` gives it, or without it."""
        base = self.stretches[-1].plan.problem
        ids = {room.id: key for key, room in self.rooms.items()}
        keys = Keys(ids, {}, {})
        classes = []
        for name, own in self.meetings.items():
            if meetings := tuple(filter(None, map(adjusted, own))):
                classes.append(_class(meetings, frozenset(ids)))
                keys.classes[name] = meetings[-1].planned.class_key
                keys.meetings[name] = [meeting.planned.key for meeting in meetings]
        rooms = tuple(self.rooms.values())
        days = {meeting.day for each in (*base.classes, *classes) for meeting in each.meetings}
        days.update(c.day for room in rooms for c in room.closed if is_booking(c))
        problem: Problem = replace(
            base,
            days=tuple(sorted(days)) or base.days,
            rooms=rooms,
            classes=tuple(classes),
            slots=(),
            term=None,
        )
        return Snapshot(problem, keys)

    def holding(self) -> Snapshot:
        """Only the lessons that have a room are in one."""
        return self.snapshot(lambda x: x if x.holds_room or not x.was else replace(x, was=None))

    def shown(self) -> Settled:
        """A lesson that was cancelled or has lost its room is still where it would have been."""
        return Settled(self.snapshot(lambda meeting: meeting))


def week_named(term: Term, text: str) -> RealWeek:
    """The week of a date in an address. 404 unless it is near a term that has been published."""
    day = date_near(term, text)
    if day is None or not plans.stretches([term]):
        raise Http404
    return RealWeek(term, day)


def date_near(term: Term, text: str) -> date | None:
    """The ISO date, if it is one and a lesson of the term could have been moved to it."""
    try:
        day = date.fromisoformat(text)
    except ValueError:
        return None
    first, last = around(term)
    return day if first <= day <= last else None


def around(term: Term) -> tuple[date, date]:
    """The term's dates with the holidays on either side. Empty if it has none."""
    if term.start is None or term.end is None:
        return date.max, date.min
    # Short of the last date that there is, so that its week can still be listed.
    last = min(term.end.toordinal() + FURTHEST_SHIFT, date.max.toordinal() - 7)
    return date.fromordinal(max(term.start.toordinal() - FURTHEST_SHIFT, 1)), date.fromordinal(last)


def meetings_of(
    monday: date,
    lessons: Iterable[Occurrence],
    planned: Iterable[tuple[plans.Stretch, PlannedMeeting]],
    rooms: Mapping[int, Room],
) -> dict[str, list[DatedMeeting]]:
    """A week's, by class and in order. A `was` is the room that a lesson has, or wanted."""
    found = defaultdict(list)
    for each in lessons:
        assert each.lesson
        room = rooms.get(each.wanted or 0)
        found[each.lesson.klass.id].append(_meeting(each.when, each.lesson, each, room))
    week = frozenset(every_date(monday, monday + timedelta(6)))
    for stretch, usual in planned:
        meeting = usual.meeting
        own = found[usual.klass.id]
        for day in stretch.dates_held(meeting) & week if usual.klass.lessons else ():
            when = When(day, meeting.start, meeting.end)
            if not any(other.when.overlaps(when) for other in own):
                own.append(_meeting(when, usual, None, None))
    return {name: sorted(own, key=lambda x: x.when) for name, own in found.items() if own}


def off_grid(meetings: Sequence[DatedMeeting]) -> int:
    """How many of a class's lessons of the week are at none of its meetings."""
    lessons = sum(meeting.occurrence is not None for meeting in meetings)
    spare = sum(meeting.planned.spare and not meeting.occurrence for meeting in meetings)
    return max(0, min(spare, meetings[-1].planned.klass.lessons - lessons))


def _blocked(when: When, obstacle: Obstacle) -> Blocked:
    booking = obstacle.holder and obstacle.holder.booking
    return Blocked(
        when.date.weekday(),
        when.start,
        when.end,
        kind="booking" if booking else "outage" if obstacle.cause is Cause.OUTAGE else "other",
        label=booking.title if booking else str(obstacle),
    )


def _meeting(
    when: When, planned: PlannedMeeting, occurrence: Occurrence | None, room: Room | None
) -> DatedMeeting:
    return DatedMeeting(
        day=when.date.weekday(),
        start=when.start,
        end=when.end,
        was=room.id if room else None,
        trusted=planned.meeting.trusted or "",
        when=when,
        planned=planned,
        occurrence=occurrence,
    )


def _class(meetings: tuple[DatedMeeting, ...], rooms: frozenset[str]) -> Class:
    klass = meetings[-1].planned.klass
    return replace(
        klass,
        meetings=meetings,
        lessons=sum(meeting.occurrence is not None for meeting in meetings) + off_grid(meetings),
        rooms=klass.rooms and klass.rooms & rooms,
        preferred_rooms=klass.preferred_rooms & rooms,
        # A week's meetings are not those that its groups were counted over.
        split=None,
    )


def change_for(source: DatedMeeting, target: DatedMeeting, room: int | None) -> DateChange:
    """What puts a lesson in that room at the target's time, just once. No room cancels it."""
    planned = source.occurrence.planned if source.occurrence else source.when
    assert planned
    change = DateChange(meeting=source.planned.key, first=planned.date, last=planned.date)
    change.cancelled = room is None
    change.room_id = room
    if room is not None and target.when != planned:
        change.shift = (target.when.date - planned.date).days
        change.start = target.start
        change.end = target.end
        if target.occurrence is None and target.planned is not source.planned:
            change.to_meeting = target.planned.key
        elif target.occurrence and target.occurrence.change:
            change.to_meeting = target.occurrence.change.to_meeting
    return change
