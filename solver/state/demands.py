"""The problem as the methods see it: demands, and the meetings that could meet them.

Sets of rooms and of weeks are integers with one bit each; `Suitability` numbers the rooms.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from solver.model.occupancy import Occupancy, firm_pins
from solver.model.problem import Class, Problem, Room
from solver.model.solution import TURNS, Lesson, Sitting
from solver.model.tiers import LAST, tier_of
from solver.model.times import Period
from solver.model.turns import WEEKS_OF, drafted_turn, may_take_turns

EVERY_WEEK = -1
_TURN_WEEKS = {turn: sum(1 << week for week in weeks) for turn, weeks in WEEKS_OF.items()}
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
    With turns, a meeting's candidates follow one another: weekly, odd and even.
    """

    klass: str
    students: int
    lab_share: float
    lessons: int
    candidates: list["Candidate"]
    pinned: bool = False
    tier: int = LAST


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
    # It was the holder of that room, on this turn.
    held: bool = False
    # Held only in those weeks, which `when` says too. It is then placed, or else unused.
    turn: str | None = None
    # If the meeting may take turns, all its candidates, weekly first. At most one is used.
    ways: tuple["Candidate", ...] = field(default=(), repr=False)

    @property
    def weekly(self) -> "Candidate":
        return self.ways[0] if self.turn else self

    @property
    def sitting(self) -> Sitting:
        return Sitting(self.demand.klass, self.meeting)

    def lesson_in(self, room: Room) -> Lesson:
        lesson = Lesson(self.demand.klass, self.meeting, room.id)
        return lesson.on(self.turn) if self.turn else lesson


Position = tuple[Candidate, int]


def members(bits: int) -> Iterator[int]:
    while bits:
        bit = bits & -bits
        yield bit.bit_length() - 1
        bits ^= bit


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


def demands_of(problem: Problem, *, turns: bool = False) -> list[Demand]:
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
        free = Demand(klass.id, klass.students, share, klass.lessons, [], tier=tier_of(klass))
        usable = suitability.usable(klass)
        for index, meeting in enumerate(klass.meetings):
            when = timing(meeting.day, meeting.start, meeting.end, meeting.weeks)
            if meeting.pin is not None:
                pin = Demand(klass.id, klass.students, share, 1, [], pinned=True, tier=free.tier)
                add(pin, index, when, bit[meeting.pin], meeting.was)
                demands.append(pin)
                free.lessons -= 1
            elif usable[index]:
                add(free, index, when, usable[index], meeting.was)
        free.lessons = min(free.lessons, len(free.candidates))
        if turns:
            free.candidates = [way for c in free.candidates for way in _ways(klass, c)]
        if free.lessons:
            demands.append(free)
    candidates = candidates_of(demands)
    _protect_firm_pins(problem, candidates)
    _mark_holders(problem, suitability.rooms, candidates)
    return demands


def _ways(klass: Class, weekly: Candidate) -> tuple[Candidate, ...]:
    if not may_take_turns(klass, klass.meetings[weekly.meeting]):
        return (weekly,)
    day, start, end, weeks = weekly.when
    rooms = weekly.rooms
    halves = (
        Candidate(weekly.demand, weekly.meeting, when, rooms, rooms, weekly.was, turn=turn)
        for turn in TURNS
        for when in [When(day, start, end, weeks & _TURN_WEEKS[turn])]
    )
    ways = (weekly, *halves)
    for way in ways:
        way.ways = ways
    return ways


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

    def was_present(candidate: Candidate) -> bool:
        klass = problem.class_by_id[candidate.demand.klass]
        meeting = klass.meetings[candidate.meeting]
        turn = drafted_turn(klass, meeting) if candidate.ways else None
        return not meeting.was_overflow and candidate.turn == turn

    present = {
        candidate.lesson_in(rooms[candidate.was]): candidate
        for candidate in candidates
        if candidate.was is not None and was_present(candidate)
    }
    contested = Occupancy(problem, present).contested
    for lesson, candidate in present.items():
        candidate.held = lesson not in contested
