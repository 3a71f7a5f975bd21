"""The problem as the methods see it: demands, and the meetings that could meet them.

Sets of rooms and of weeks are integers with one bit each; `Suitability` numbers the rooms.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from solver.model.occupancy import Occupancy, firm_pins
from solver.model.problem import Problem, Room
from solver.model.solution import Lesson, Sitting
from solver.model.times import Period

EVERY_WEEK = -1
# A kernel holds a set of weeks in two words.
_WEEKS_IN_A_WORD = 54
_WORD = (1 << _WEEKS_IN_A_WORD) - 1


class When(NamedTuple):
    """Slots `start` to `end` (half open) of one day, in a set of weeks."""

    day: int
    start: int
    end: int
    weeks: int

    @property
    def duration(self) -> int:
        return self.end - self.start

    @property
    def early_weeks(self) -> int:
        return self.weeks & _WORD

    @property
    def late_weeks(self) -> int:
        return self.weeks >> _WEEKS_IN_A_WORD & _WORD

    def conflicts(self, other: "When") -> int:
        """What two lessons at these times cost if they share a room."""
        day, start, end, weeks = other
        if start >= self.end or end <= self.start or day != self.day or not weeks & self.weeks:
            return 0
        return (end if end < self.end else self.end) - (start if start > self.start else self.start)


@dataclass(eq=False, slots=True)
class Demand:
    """`lessons` of the `candidates` need a room.

    A pinned meeting is a demand of its own, so pins need no rule in the models. Lessons that
    no room can take are left out, so every demand can be met, if need be with conflicts.
    """

    klass: str
    students: int
    lab_share: float
    lessons: int
    candidates: list["Candidate"]
    pinned: bool = False


@dataclass(eq=False, slots=True)
class Candidate:
    """A meeting that some room can take."""

    demand: Demand
    meeting: int
    when: When
    rooms: int
    # The rooms in which it can be placed: those where it would not displace a firm pin.
    clear_rooms: int
    # The room that it had in the timetable being revised, if it can still use it.
    was: int | None = None
    # It was the holder of that room.
    held: bool = False

    @property
    def sitting(self) -> Sitting:
        return Sitting(self.demand.klass, self.meeting)

    def lesson_in(self, room: Room) -> Lesson:
        return Lesson(self.demand.klass, self.meeting, room.id)


Position = tuple[Candidate, int]


def members(bits: int) -> Iterator[int]:
    while bits:
        yield lowest(bits)
        bits &= bits - 1


def lowest(bits: int) -> int:
    return (bits & -bits).bit_length() - 1


def candidates_of(demands: Sequence[Demand]) -> list[Candidate]:
    return [candidate for demand in demands for candidate in demand.candidates]


def lessons_of(demands: Sequence[Demand]) -> int:
    return sum(demand.lessons for demand in demands)


def has_weeks(demands: Sequence[Demand]) -> bool:
    return len({candidate.when.weeks for candidate in candidates_of(demands)}) > 1


def telling_weeks(patterns: Set[int]) -> list[int]:
    """One-week sets that between them show every way in which the patterns meet."""
    named = 1  # There is no week 0, so this bit stands for the weeks that no list names.
    for pattern in patterns - {EVERY_WEEK}:
        named |= pattern
    by_company = {
        frozenset(pattern for pattern in patterns if pattern >> week & 1): 1 << week
        for week in members(named)
    }
    return [
        week
        for company, week in by_company.items()
        if not any(company < other for other in by_company)
    ]


def demands_of(problem: Problem) -> list[Demand]:
    suitability = problem.suitability
    bit = suitability.bit

    @cache
    def timing(day: int, start: int, end: int, in_weeks: frozenset[int] | None) -> When:
        slots = problem.slots_of(Period(day, start, end))
        weeks = EVERY_WEEK if in_weeks is None else sum(1 << week for week in in_weeks)
        return When(day, slots.start, slots.stop, weeks)

    def add(demand: Demand, index: int, when: When, usable: int, was: str | None) -> None:
        home = usable & bit.get(was or "", 0)
        was_in = lowest(home) if home else None
        demand.candidates.append(Candidate(demand, index, when, usable, usable, was=was_in))

    demands = []
    for klass in problem.classes:
        if not klass.lessons:
            continue
        share = klass.lessons / len(klass.meetings)
        free = Demand(klass.id, klass.students, share, klass.lessons, [])
        usable = suitability.usable(klass)
        for index, meeting in enumerate(klass.meetings):
            when = timing(meeting.day, meeting.start, meeting.end, meeting.weeks)
            if meeting.pin is not None:
                pin = Demand(klass.id, klass.students, share, 1, [], pinned=True)
                add(pin, index, when, bit[meeting.pin], meeting.was)
                demands.append(pin)
                free.lessons -= 1
            elif usable[index]:
                add(free, index, when, usable[index], meeting.was)
        free.lessons = min(free.lessons, len(free.candidates))
        if free.lessons:
            demands.append(free)
    candidates = candidates_of(demands)
    _protect_firm_pins(problem, candidates)
    _mark_holders(problem, suitability.rooms, candidates)
    return demands


def _protect_firm_pins(problem: Problem, candidates: list[Candidate]) -> None:
    firm = {pin.sitting for pin in firm_pins(problem)}
    pinned_rooms: dict[When, int] = defaultdict(int)
    for candidate in candidates:
        if candidate.demand.pinned and candidate.sitting in firm:
            pinned_rooms[candidate.when] |= candidate.rooms

    @cache
    def taken(when: When) -> int:
        rooms = 0
        for other, pinned in pinned_rooms.items():
            if when.conflicts(other):
                rooms |= pinned
        return rooms

    for candidate in candidates:
        if not candidate.demand.pinned:
            candidate.clear_rooms &= ~taken(candidate.when)


def _mark_holders(problem: Problem, rooms: list[Room], candidates: list[Candidate]) -> None:
    """Where lessons clashed and the instance names no one holder, none has the better claim."""
    present = {
        candidate.lesson_in(rooms[candidate.was]): candidate
        for candidate in candidates
        if candidate.was is not None and not problem.meeting_of(candidate.sitting).was_overflow
    }
    contested = Occupancy(problem, present).contested
    for lesson, candidate in present.items():
        candidate.held = lesson not in contested
