"""A timetable laid out for questions. Each answer is worked out only when it is asked for."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field

from solver.model.occupancy import Occupancy, firm_pins
from solver.model.problem import Class, Meeting, Problem, Room
from solver.model.solution import TURNS, Lesson, Sitting
from solver.model.tiers import has_tiers
from solver.model.times import Period
from solver.model.turns import in_turn, may_take_turns


@dataclass
class _Rooms:
    """Who is in the way at one time. Sets of rooms are bits, as in `Suitability`."""

    taken: int = 0
    pinned: int = 0
    blockers: dict[str, Lesson] = field(default_factory=dict)
    listed: dict[int, tuple[Lesson, ...]] = field(default_factory=dict)


class Board:
    def __init__(
        self, problem: Problem, assignments: Iterable[Lesson], *, turns: bool = False
    ) -> None:
        self.problem = problem
        self._placed = Occupancy(problem, assignments)
        self._pins = Occupancy(problem, firm_pins(problem))
        # Whether lessons may take turns, as they may if any does.
        self.turns = turns or any(lesson.turn for lesson in self._placed.lessons)
        self.has_tiers = has_tiers(problem)
        self.room_of = {lesson.sitting: lesson.room for lesson in self._placed.lessons}
        self._counts = Counter(sitting.klass for sitting in self.room_of)
        self._order = {room.id: number for number, room in enumerate(problem.rooms)}
        self._clear: dict[Sitting, list[str]] = {}
        self._names: dict[int, list[str]] = {}
        self._times: dict[object, _Rooms] = {}

    def meeting(self, of: Sitting | Lesson) -> Meeting:
        return self.problem.meeting_of(of)

    def in_order(self, rooms: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(rooms, key=self._order.__getitem__))

    def sittings(self, klass: Class) -> list[Sitting]:
        return [Sitting(klass.id, index) for index in range(len(klass.meetings))]

    def missing(self, klass: Class) -> int:
        return klass.lessons - self._counts[klass.id]

    def suitable(self, klass: Class) -> list[Room]:
        """Smallest first."""
        suitability = self.problem.suitability
        return suitability.listed(suitability.suiting(klass))

    def suiting(self, sitting: Sitting) -> tuple[str, ...]:
        """The rooms that suit the meeting, open or not."""
        rooms = {room.id for room in self.suitable(self.problem.class_by_id[sitting.klass])}
        rooms.add(self.problem.trusted_room(self.meeting(sitting)))
        return self.in_order(room for room in rooms if room in self._order)

    def usable(self, sitting: Sitting) -> list[str]:
        """The rooms that could take the meeting if no other class existed, smallest first."""
        return self._named(self._usable(sitting))

    def _usable(self, sitting: Sitting) -> int:
        suitability = self.problem.suitability
        if (pin := self.meeting(sitting).pin) is not None:
            return suitability.bit[pin]
        return suitability.usable(self.problem.class_by_id[sitting.klass])[sitting.meeting]

    def _named(self, rooms: int) -> list[str]:
        if rooms not in self._names:
            self._names[rooms] = [room.id for room in self.problem.suitability.listed(rooms)]
        return self._names[rooms]

    def clear(self, sitting: Sitting) -> list[str]:
        """The usable rooms that no pin takes from it."""
        if sitting not in self._clear:
            self._clear[sitting] = self._named(self._usable(sitting) & ~self._at(sitting).pinned)
        return self._clear[sitting]

    def turns_of(self, sitting: Sitting) -> tuple[str, ...]:
        klass = self.problem.class_by_id[sitting.klass]
        return TURNS if self.turns and may_take_turns(klass, self.meeting(sitting)) else ()

    def vacant(self, sitting: Sitting, turn: str | None = None) -> list[str]:
        """The usable rooms that nothing keeps the meeting out of."""
        return self._named(self._usable(sitting) & ~self._at(sitting, turn).taken)

    def blockers(self, sitting: Sitting) -> tuple[Lesson, ...]:
        """For each usable room that has one, a pin or else a lesson that keeps the meeting out.

        If it may take turns, there is one for the odd weeks and one for the even.
        """
        if not (turns := self.turns_of(sitting)):
            return self._blockers(sitting, None)
        lessons = dict.fromkeys(x for turn in turns for x in self._blockers(sitting, turn))
        return tuple(sorted(lessons, key=lambda lesson: self._order[lesson.room]))

    def _blockers(self, sitting: Sitting, turn: str | None) -> tuple[Lesson, ...]:
        at = self._at(sitting, turn)
        rooms = self._usable(sitting) & at.taken
        if rooms not in at.listed:
            at.listed[rooms] = tuple(
                map(at.blockers.__getitem__, self.in_order(self._named(rooms)))
            )
        return at.listed[rooms]

    def _at(self, sitting: Sitting, turn: str | None = None) -> _Rooms:
        meeting = in_turn(self.meeting(sitting), turn)
        # Many classes meet at the same times, and get the same answers.
        time = meeting.day, meeting.start, meeting.end, meeting.weeks, meeting.pin
        if time not in self._times:
            found = _Rooms()
            bits = self.problem.suitability.bit
            if meeting.pin is None:
                pins = self._pins.first_during(meeting)
                found.blockers = self._placed.first_during(meeting) | pins
                found.pinned = sum(bits[room] for room in pins)
            elif there := self.holders(meeting.pin, meeting):
                found.blockers = {meeting.pin: there[0]}
            found.taken = sum(bits.get(room, 0) for room in found.blockers)
            self._times[time] = found
        return self._times[time]

    def holders(self, room: str, period: Period) -> list[Lesson]:
        return self._placed.during(room, period)

    def pins(self, room: str, period: Period) -> list[Lesson]:
        return self._pins.during(room, period)

    def unpinned(self, klass: Class) -> tuple[int, list[Sitting]]:
        """How many lessons the class needs beyond its pins, and the meetings to choose from."""
        free = [sitting for sitting in self.sittings(klass) if self.meeting(sitting).pin is None]
        return klass.lessons - len(klass.meetings) + len(free), free
