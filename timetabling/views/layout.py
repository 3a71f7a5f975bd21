"""Where each lesson's card goes on the grid."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.problem import Class, Meeting, Problem, Room
from solver.model.solution import Lesson
from solver.model.times import Period
from timetabling.services.availability.sharing import Taken
from timetabling.services.timetable.heat_map import runs_in
from timetabling.services.timetable.timetables import Timetable

HUES = 6
WIDEST = 8
# Numerals, codes, acronyms without a vowel, and a letter that ends a name.
_CAPITALS = re.compile(r"\b([IVX]+|\w*\d\w*|[B-DF-HJ-NP-TV-Z]+|\w$)\b")


@dataclass(frozen=True)
class Card:
    key: int
    class_key: int
    klass: Class
    index: int
    room: str
    hue: int
    rivals: list[str]
    objections: list[str]

    @property
    def meeting(self) -> Meeting:
        return self.klass.meetings[self.index]

    @property
    def name(self) -> str:
        return quiet(self.klass.name)


@dataclass
class Cluster:
    """Cards that overlap in time, directly or through others, in lanes side by side."""

    start: int
    end: int
    lanes: list[list[Card]] = field(default_factory=list)

    def add(self, card: Card) -> None:
        self.end = max(self.end, card.meeting.end)
        for lane in self.lanes:
            if lane[-1].meeting.end <= card.meeting.start:
                lane.append(card)
                return
        self.lanes.append([card])


class Closure(NamedTuple):
    start: int
    end: int
    weeks: frozenset[int] | None
    taken: bool


@dataclass(frozen=True)
class Column:
    """One day of a room or, with `room` None, of a class or a teacher in whichever rooms."""

    room: Room | None
    hue: int
    clusters: list[Cluster]
    closures: list[Closure]

    @property
    def width(self) -> int:
        return min(max((len(cluster.lanes) for cluster in self.clusters), default=0), WIDEST)


@dataclass(frozen=True)
class Grid:
    start: int
    end: int
    days: list[tuple[int, list[Column]]]

    @property
    def hours(self) -> range:
        return range(self.start, self.end, 60)

    @property
    def empty(self) -> bool:
        return not any(column.clusters for _day, columns in self.days for column in columns)

    @property
    def one_column_a_day(self) -> bool:
        return all(len(columns) == 1 for _day, columns in self.days)


def quiet(name: str) -> str:
    """Registrars write in capitals, which take a third more room and are harder to read."""
    if not name.isupper() or not re.search(r"\w{5}", name):
        return name
    parts = _CAPITALS.split(name)
    text = "".join(part if index % 2 else part.lower() for index, part in enumerate(parts))
    return text[0].upper() + text[1:]


def clusters(cards: Iterable[Card]) -> list[Cluster]:
    found: list[Cluster] = []
    for card in sorted(cards, key=lambda card: (card.meeting.start, -card.meeting.end)):
        if not found or found[-1].end <= card.meeting.start:
            found.append(Cluster(card.meeting.start, card.meeting.end))
        found[-1].add(card)
    return found


def card_of(timetable: Timetable, lesson: Lesson, week: int | None = None, hue: int = 0) -> Card:
    rivals = timetable.rivals.get(lesson, ())
    return Card(
        key=timetable.key(lesson),
        class_key=timetable.snapshot.keys.classes[lesson.klass],
        klass=timetable.problem.class_by_id[lesson.klass],
        index=lesson.meeting,
        room=lesson.room,
        hue=hue,
        rivals=[rival.klass for rival in rivals if runs_in(timetable.meeting(rival), week)],
        objections=[objection.text for objection in timetable.misfits.get(lesson, ())],
    )


def lay_out(
    timetable: Timetable, days: Sequence[int], rooms: Sequence[Room], week: int | None = None
) -> Grid:
    """A column for each room on each day."""
    shown, hues = {room.id for room in rooms}, _hues(timetable.problem)
    start, end, days = _frame(timetable.problem, days)
    cards = defaultdict(list)
    for card in _cards(timetable, days, week, lambda lesson: lesson.room in shown):
        cards[card.meeting.day, card.room].append(card)

    def column(day: int, room: Room) -> Column:
        closures = [
            Closure(
                max(c.start, start),
                min(c.end, end),
                None if week else c.weeks,
                isinstance(c, Taken),
            )
            for c in room.closed
            if c.overlaps(Period(day, start, end)) and runs_in(c, week)
        ]
        return Column(room, hues[room.id], clusters(cards[day, room.id]), closures)

    return Grid(start, end, [(day, [column(day, room) for room in rooms]) for day in days])


def lay_out_classes(timetable: Timetable, classes: Iterable[str], week: int | None = None) -> Grid:
    """A column for each day, with these classes' lessons in whichever rooms."""
    shown = set(classes)
    start, end, days = _frame(timetable.problem, timetable.problem.days)
    cards = _cards(timetable, days, week, lambda lesson: lesson.klass in shown)

    def column(day: int) -> Column:
        return Column(None, 0, clusters(card for card in cards if card.meeting.day == day), [])

    return Grid(start, end, [(day, [column(day)]) for day in days])


def _hues(problem: Problem) -> dict[str, int]:
    return {room.id: index % HUES for index, room in enumerate(problem.rooms)}


def _frame(problem: Problem, days: Sequence[int]) -> tuple[int, int, Sequence[int]]:
    """The hours and the days in which some class meets: no lesson can go outside them."""
    meetings = [meeting for klass in problem.classes for meeting in klass.meetings]
    start = min((meeting.start for meeting in meetings), default=8 * 60) // 60 * 60
    end = max((meeting.end for meeting in meetings), default=18 * 60)
    used = {meeting.day for meeting in meetings}
    return start, end, [day for day in days if day in used] or days


def _cards(
    timetable: Timetable, days: Sequence[int], week: int | None, wanted: Callable[[Lesson], bool]
) -> list[Card]:
    hues = _hues(timetable.problem)
    return [
        card_of(timetable, lesson, week, hues[lesson.room])
        for lesson in filter(wanted, timetable.lessons)
        if (meeting := timetable.meeting(lesson)).day in days and runs_in(meeting, week)
    ]
