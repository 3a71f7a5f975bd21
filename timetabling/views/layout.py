"""Where each lesson's card goes on the grid."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from solver.model.problem import Problem, Room
from solver.model.solution import Lesson
from solver.model.times import Period, Taken
from timetabling.exporters.lanes import Cluster, clusters
from timetabling.notation.weeks import describe
from timetabling.services.dates.real_week import Blocked, Settled, is_booking
from timetabling.services.timetable import shown
from timetabling.services.timetable.heat_map import runs_in
from timetabling.services.timetable.shown import ShownLesson
from timetabling.services.timetable.timetables import Timetable

HUES = 6
WIDEST = 8


class Closure(NamedTuple):
    start: int
    end: int
    weeks: str
    taken: bool
    # In a real week: what takes the room.
    blocked: Blocked | None


@dataclass(frozen=True)
class Column:
    """One day of a room or, with `room` None, of a class or a teacher in whichever rooms."""

    room: Room | None
    hue: int
    clusters: list[Cluster]
    closures: list[Closure]

    @property
    def width(self) -> int:
        worded = any(each.blocked and each.blocked.kind != "other" for each in self.closures)
        return min(max((len(x.lanes) for x in self.clusters), default=int(worded)), WIDEST)


@dataclass(frozen=True)
class Grid:
    start: int
    end: int
    days: list[tuple[int, list[Column]]]
    # By room id.
    hues: dict[str, int]

    @property
    def hours(self) -> range:
        return range(self.start, self.end, 60)

    @property
    def empty(self) -> bool:
        return not any(column.clusters for _day, columns in self.days for column in columns)

    @property
    def one_column_a_day(self) -> bool:
        return all(len(columns) == 1 for _day, columns in self.days)


def lay_out(
    timetable: Timetable, days: Sequence[int], rooms: Sequence[Room], week: int | None = None
) -> Grid:
    """A column for each room on each day."""
    wanted = {room.id for room in rooms}
    hues = _hues(timetable.problem)
    start, end, days = _frame(timetable, days)
    cards = defaultdict(list)
    for card in _cards(timetable, days, week, lambda lesson: lesson.room in wanted):
        cards[card.meeting.day, card.grid_room].append(card)

    def column(day: int, room: Room) -> Column:
        closures = [
            Closure(
                max(c.start, start),
                min(c.end, end),
                "" if week else describe(c, timetable.problem.term),
                isinstance(c, Taken),
                c if isinstance(c, Blocked) else None,
            )
            for c in room.closed
            if c.overlaps(Period(day, start, end)) and runs_in(c, week)
        ]
        return Column(room, hues[room.id], clusters(cards[day, room.id]), closures)

    return Grid(start, end, [(day, [column(day, room) for room in rooms]) for day in days], hues)


def lay_out_classes(timetable: Timetable, classes: Iterable[str], week: int | None = None) -> Grid:
    """A column for each day, with these classes' lessons in whichever rooms."""
    wanted = set(classes)
    start, end, days = _frame(timetable, timetable.problem.days)
    cards = _cards(timetable, days, week, lambda lesson: lesson.klass in wanted)

    def column(day: int) -> Column:
        return Column(None, 0, clusters(card for card in cards if card.meeting.day == day), [])

    return Grid(start, end, [(day, [column(day)]) for day in days], _hues(timetable.problem))


def _hues(problem: Problem) -> dict[str, int]:
    return {room.id: index % HUES for index, room in enumerate(problem.rooms)}


def _frame(timetable: Timetable, days: Sequence[int]) -> tuple[int, int, Sequence[int]]:
    """The hours and the days in which some class meets: no lesson can go outside them."""
    problem = timetable.problem
    meetings: list[Period] = [meeting for klass in problem.classes for meeting in klass.meetings]
    meetings += (each for room in problem.rooms for each in room.closed if is_booking(each))
    start = min((meeting.start for meeting in meetings), default=8 * 60) // 60 * 60
    end = max((meeting.end for meeting in meetings), default=18 * 60)
    # In a real week, a day without lessons is a holiday to be shown.
    used = set(days) if isinstance(timetable, Settled) else {meeting.day for meeting in meetings}
    return start, end, [day for day in days if day in used] or days


def _cards(
    timetable: Timetable, days: Sequence[int], week: int | None, wanted: Callable[[Lesson], bool]
) -> list[ShownLesson]:
    def card(lesson: Lesson) -> ShownLesson:
        whole = shown.lesson(timetable, lesson)
        if week is None or not whole.rivals:
            return whole
        rivals = (x for x in timetable.rivals[lesson] if runs_in(timetable.meeting(x), week))
        return replace(whole, rivals=tuple(rival.klass for rival in rivals))

    return [
        card(lesson)
        for lesson in filter(wanted, timetable.lessons)
        if (meeting := timetable.meeting(lesson)).day in days and runs_in(meeting, week)
    ]
