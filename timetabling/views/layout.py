"""Where each lesson's card goes on the grid."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from solver.problem import Class, Meeting, Room
from solver.solution import Lesson
from timetabling.services.timetables import Timetable

HUES = 6
WIDEST = 6


@dataclass(frozen=True)
class Card:
    key: int
    klass: Class
    meeting: Meeting
    room: str
    rivals: list[str]
    objections: list[str]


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


@dataclass(frozen=True)
class Column:
    room: Room
    hue: int
    clusters: list[Cluster]
    closures: list[tuple[int, int]]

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


def clusters(cards: Iterable[Card]) -> list[Cluster]:
    found: list[Cluster] = []
    for card in sorted(cards, key=lambda card: (card.meeting.start, -card.meeting.end)):
        if not found or found[-1].end <= card.meeting.start:
            found.append(Cluster(card.meeting.start, card.meeting.end))
        found[-1].add(card)
    return found


def card_of(timetable: Timetable, lesson: Lesson) -> Card:
    return Card(
        key=timetable.key(lesson),
        klass=timetable.problem.class_by_id[lesson.klass],
        meeting=timetable.meeting(lesson),
        room=lesson.room,
        rivals=[rival.klass for rival in timetable.rivals.get(lesson, ())],
        objections=[objection.text for objection in timetable.misfits.get(lesson, ())],
    )


def lay_out(timetable: Timetable, days: Sequence[int], rooms: Sequence[Room]) -> Grid:
    problem = timetable.problem
    meetings = [meeting for klass in problem.classes for meeting in klass.meetings]
    start = min((meeting.start for meeting in meetings), default=8 * 60) // 60 * 60
    end = max((meeting.end for meeting in meetings), default=18 * 60)
    hues = {room.id: index % HUES for index, room in enumerate(problem.rooms)}
    shown = {room.id for room in rooms}
    cards = defaultdict(list)
    for lesson in timetable.lessons:
        if lesson.room in shown and (day := timetable.meeting(lesson).day) in days:
            cards[day, lesson.room].append(card_of(timetable, lesson))

    def column(day: int, room: Room) -> Column:
        closed = ((max(c.start, start), min(c.end, end)) for c in room.closed if c.day == day)
        visible = [(first, last) for first, last in closed if first < last]
        return Column(room, hues[room.id], clusters(cards[day, room.id]), visible)

    return Grid(start, end, [(day, [column(day, room) for room in rooms]) for day in days])
