"""A timetable laid out for questions. Each answer is worked out only when it is asked for."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from solver.model.occupancy import Occupancy, firm_pins
from solver.model.problem import Class, Meeting, Problem, Room
from solver.model.solution import Lesson, Sitting
from solver.model.times import Period


class Board:
    def __init__(self, problem: Problem, assignments: Iterable[Lesson]) -> None:
        self.problem = problem
        self._placed = Occupancy(problem, assignments)
        self._pins = Occupancy(problem, firm_pins(problem))
        self.room_of = {lesson.sitting: lesson.room for lesson in self._placed.lessons}
        self._order = {room.id: number for number, room in enumerate(problem.rooms)}
        self._clear: dict[Sitting, list[str]] = {}
        self._blockers: dict[object, dict[str, Lesson | None]] = defaultdict(dict)

    def meeting(self, of: Sitting | Lesson) -> Meeting:
        return self.problem.meeting_of(of)

    def in_order(self, rooms: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(rooms, key=self._order.__getitem__))

    def sittings(self, klass: Class) -> list[Sitting]:
        return [Sitting(klass.id, index) for index in range(len(klass.meetings))]

    def missing(self, klass: Class) -> int:
        return klass.lessons - sum(sitting in self.room_of for sitting in self.sittings(klass))

    def suitable(self, klass: Class) -> list[Room]:
        """Smallest first."""
        suitability = self.problem.suitability
        return suitability.listed(suitability.suiting(klass))

    def suiting(self, sitting: Sitting) -> tuple[str, ...]:
        """The rooms that suit the meeting, open or not."""
        rooms = {room.id for room in self.suitable(self.problem.class_by_id[sitting.klass])}
        rooms.add(self.problem.trusted_room(self.meeting(sitting)))
        return self.in_order(room for room in rooms if room in self._order)

    def usable(self, sitting: Sitting) -> Iterable[str]:
        """The rooms that could take the meeting if no other class existed."""
        meeting = self.meeting(sitting)
        if meeting.pin is not None:
            return [meeting.pin]
        suitability = self.problem.suitability
        rooms = suitability.usable(self.problem.class_by_id[sitting.klass])[sitting.meeting]
        return (room.id for room in suitability.listed(rooms))

    def clear(self, sitting: Sitting) -> list[str]:
        """The usable rooms that no pin takes from it."""
        if sitting not in self._clear:
            meeting = self.meeting(sitting)
            self._clear[sitting] = [
                room
                for room in self.usable(sitting)
                if meeting.pin is not None or not self._pins.lessons or not self.pins(room, meeting)
            ]
        return self._clear[sitting]

    def blockers(self, sitting: Sitting) -> Iterator[tuple[str, Lesson | None]]:
        """Each usable room, with a pin or else a lesson that keeps the meeting out of it."""
        meeting = self.meeting(sitting)
        pinned = meeting.pin is not None
        # Many classes meet at the same times, and get the same answers.
        known = self._blockers[meeting.day, meeting.start, meeting.end, meeting.weeks, pinned]
        for room in self.usable(sitting):
            if room not in known:
                pins = [] if pinned else self.pins(room, meeting)
                known[room] = next(iter(pins or self.holders(room, meeting)), None)
            yield room, known[room]

    def holders(self, room: str, period: Period) -> list[Lesson]:
        return self._placed.during(room, period)

    def pins(self, room: str, period: Period) -> list[Lesson]:
        return self._pins.during(room, period)

    def unpinned(self, klass: Class) -> tuple[int, list[Sitting]]:
        """How many lessons the class needs beyond its pins, and the meetings to choose from."""
        free = [sitting for sitting in self.sittings(klass) if self.meeting(sitting).pin is None]
        return klass.lessons - len(klass.meetings) + len(free), free
