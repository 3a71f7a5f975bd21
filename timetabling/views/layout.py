"""Where each lesson's card goes on the grid."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, islice
from typing import NamedTuple

from django.utils.safestring import SafeString

from solver.model.problem import Problem, Room
from solver.model.solution import Lesson
from solver.model.times import DAYS, Period, Taken
from timetabling.exporters.lanes import clusters
from timetabling.notation.weeks import describe
from timetabling.services.dates.real_week import Blocked, Settled, is_booking
from timetabling.services.timetable import shown
from timetabling.services.timetable.heat_map import runs_in
from timetabling.services.timetable.shown import ShownLesson
from timetabling.services.timetable.timetables import Timetable
from timetabling.views import labels
from timetabling.views.cards import RIVALS_NAMED, Painter

HUES = 6
# With more rooms than this, a day has a row for each, and time runs across.
MOST_COLUMNS = 12
ROWS_IN_A_PANEL = 30
# In half a window, a lesson shorter than this share of the day has no room for its id.
SHORTEST_SHARE = 0.1
# Of ids, in a laptop's window. They only choose how an id gives way: the CSS measures.
LETTERS_IN_A_ROW = 175
LETTERS_IN_HALF_A_ROW = 70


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

    day: int
    # First of its day or, in rows, of its building.
    first: bool
    lanes: int
    cards: SafeString
    room: Room | None = None
    hue: int = 0
    name: str = ""
    building: str = ""
    closures: Sequence[Closure] = ()

    @property
    def width(self) -> int:
        worded = any(each.blocked and each.blocked.kind != "other" for each in self.closures)
        return self.lanes or int(worded)


@dataclass(frozen=True)
class Grid:
    start: int
    end: int
    # Each has the hours beside it. Only a day in `rows` can have two.
    panels: list[list[Column]]
    rows: bool = False
    # Many meetings last an hour or less, and their cards need a taller scale.
    brief: bool = False

    @property
    def hours(self) -> range:
        # Across, the last hour needs room for its figures.
        return range(self.start, self.end - 45 * self.rows, 60)

    @property
    def empty(self) -> bool:
        return not any(column.cards for panel in self.panels for column in panel)

    @property
    def one_column_a_day(self) -> bool:
        return not self.rows and all(column.first for column in self.panels[0])

    @property
    def has_buildings(self) -> bool:
        return any(column.building for panel in self.panels for column in panel)


def lay_out(
    timetable: Timetable,
    days: Sequence[int],
    rooms: Sequence[labels.RoomLabel],
    week: int | None = None,
) -> Grid:
    """A column for each room on each day."""
    wanted = {label.room.id for label in rooms}
    start, end, days = _frame(timetable, days)
    rows = len(days) == 1 and len(rooms) > MOST_COLUMNS
    if rows:
        # Across, an empty evening would take its width from the lessons.
        start, end = _hours(timetable, days) or (start, end)
    cards = _cards(timetable, days, week, lambda lesson: lesson.room in wanted)
    hues = _hues([label.room for label in rooms], by_building=rows)
    narrow = sum(x.meeting.end - x.meeting.start < SHORTEST_SHARE * (end - start) for x in cards)
    halved = rows and 4 * narrow <= len(cards)
    letter = (end - start) / (LETTERS_IN_HALF_A_ROW if halved else LETTERS_IN_A_ROW)
    painter = Painter(cards, hues, week, letter if rows else 0)
    names = labels.told_apart(label.name for label in rooms)
    buildings = labels.told_apart(label.building for label in rooms)
    by_column = defaultdict(list)
    for card in cards:
        by_column[card.meeting.day, card.grid_room].append(card)

    def column(day: int, index: int) -> Column:
        room, name, building = rooms[index]
        found = clusters(by_column[day, room.id])
        closures = _closures(timetable, room, Period(day, start, end), week)
        return Column(
            day=day,
            first=index == 0 or (rows and rooms[index - 1].building != building),
            lanes=painter.width(found),
            cards=painter.track(found, [end, *(each.start for each in closures)]),
            room=room,
            hue=hues[room.id],
            name=names[name],
            building=buildings[building],
            closures=closures,
        )

    columns = [column(day, index) for day in days for index in range(len(rooms))]
    short = timetable.snapshot.despite_moves(_share_of_short_meetings)
    return Grid(start, end, _halves(columns) if halved else [columns], rows, short > 0.25)


def _closures(timetable: Timetable, room: Room, frame: Period, week: int | None) -> list[Closure]:
    return [
        Closure(
            max(closure.start, frame.start),
            min(closure.end, frame.end),
            "" if week else describe(closure, timetable.problem.term),
            isinstance(closure, Taken),
            closure if isinstance(closure, Blocked) else None,
        )
        for closure in room.closed
        if closure.overlaps(frame) and runs_in(closure, week)
    ]


def _halves(rows: list[Column]) -> list[list[Column]]:
    """Side by side and about as high as each other, if one panel would not fit the window."""
    heights = list(accumulate(row.width or 1 for row in rows))
    if heights[-1] <= ROWS_IN_A_PANEL:
        return [rows]
    cut = 1 + min(range(len(rows) - 1), key=lambda index: abs(2 * heights[index] - heights[-1]))
    return [rows[:cut], rows[cut:]]


def lay_out_classes(timetable: Timetable, classes: Iterable[str], week: int | None = None) -> Grid:
    """A column for each day, with these classes' lessons in whichever rooms."""
    wanted = set(classes)
    start, end, days = _frame(timetable, timetable.problem.days)
    cards = _cards(timetable, days, week, lambda lesson: lesson.klass in wanted)
    painter = Painter(cards, _hues(timetable.problem.rooms), week)

    def column(day: int) -> Column:
        found = clusters(card for card in cards if card.meeting.day == day)
        return Column(day, True, painter.width(found), painter.track(found))

    return Grid(start, end, [[column(day) for day in days]])


def _hues(rooms: Sequence[Room], *, by_building: bool = False) -> dict[str, int]:
    numbers: dict[str, int] = {}
    kinds = {room.id: room.building if by_building else room.id for room in rooms}
    return {name: numbers.setdefault(kind, len(numbers)) % HUES for name, kind in kinds.items()}


def _times(problem: Problem) -> set[tuple[int, int, int]]:
    meetings: list[Period] = [meeting for klass in problem.classes for meeting in klass.meetings]
    meetings += (each for room in problem.rooms for each in room.closed if is_booking(each))
    return {(meeting.day, meeting.start, meeting.end) for meeting in meetings}


def _share_of_short_meetings(problem: Problem) -> float:
    short = [x.end - x.start <= 60 for klass in problem.classes for x in klass.meetings]
    return sum(short) / max(len(short), 1)


def _hours(timetable: Timetable, days: Sequence[int]) -> tuple[int, int] | None:
    times = timetable.snapshot.despite_moves(_times)
    minutes = [each for day, start, end in times if day in days for each in (start, end)]
    return (min(minutes) // 60 * 60, max(minutes)) if minutes else None


def _frame(timetable: Timetable, days: Sequence[int]) -> tuple[int, int, Sequence[int]]:
    """The hours and the days in which some class meets: no lesson can go outside them."""
    times = timetable.snapshot.despite_moves(_times)
    start, end = _hours(timetable, range(len(DAYS))) or (8 * 60, 18 * 60)
    # In a real week, a day without lessons is a holiday to be shown.
    used = set(days) if isinstance(timetable, Settled) else {day for day, _start, _end in times}
    return start, end, [day for day in days if day in used] or days


def _cards(
    timetable: Timetable, days: Sequence[int], week: int | None, wanted: Callable[[Lesson], bool]
) -> list[ShownLesson]:
    def runs(lesson: Lesson) -> bool:
        return week is None or runs_in(timetable.occupancy.period_of(lesson), week)

    def card(lesson: Lesson) -> ShownLesson:
        whole = shown.lesson(timetable, lesson)
        if week is None or not whole.rivals:
            return whole
        rivals = islice(filter(runs, timetable.rivals[lesson]), RIVALS_NAMED + 1)
        return replace(whole, rivals=tuple(rival.klass for rival in rivals))

    return [
        card(lesson)
        for lesson in filter(wanted, timetable.lessons)
        if timetable.meeting(lesson).day in days and runs(lesson)
    ]
