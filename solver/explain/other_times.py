"""Another time for a meeting: the nearest one at which a room is free."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from solver.explain.board import Board
from solver.explain.changes import Move, period_of
from solver.model.people import attendees
from solver.model.problem import Class, Meeting
from solver.model.solution import Sitting
from solver.model.times import Period

# Students pick a class by its hour, so another day is less trouble than the next block of hours.
ANOTHER_DAY = 60


class OtherTimes:
    """No place, and no meeting, is offered twice, so that the moves can be made together."""

    def __init__(self, board: Board) -> None:
        self._board = board
        meetings = [meeting for klass in board.problem.classes for meeting in klass.meetings]
        # Only hours that the term already uses, on days and in parts of the day that it uses.
        self._hours = sorted({(meeting.start, meeting.end) for meeting in meetings})
        self._day_span: dict[int, tuple[int, int]] = {}
        for meeting in meetings:
            first, last = self._day_span.get(meeting.day, (meeting.start, meeting.end))
            self._day_span[meeting.day] = min(first, meeting.start), max(last, meeting.end)
        self._edges = Counter(edge for meeting in meetings for edge in (meeting.start, meeting.end))
        self._busy: dict[tuple[str, str], list[Period]] = defaultdict(list)
        for klass in board.problem.classes:
            for person in _people(klass):
                self._busy[person] += klass.meetings
        self._moved: set[Sitting] = set()

    def nearest(self, sittings: Iterable[Sitting]) -> Move | None:
        board = self._board
        options = [
            (distance(board.meeting(sitting), period), sitting, period)
            for sitting in sittings
            if self._movable(sitting)
            for period in self._periods(board.meeting(sitting))
        ]
        for _far, sitting, period in sorted(options, key=lambda option: option[0]):
            klass, meeting = board.problem.class_by_id[sitting.klass], board.meeting(sitting)
            if self._can_meet(klass, meeting, period) and (room := self._free_room(klass, period)):
                self._moved.add(sitting)
                for holder in *_people(klass), ("room", room):
                    self._busy[holder].append(period)
                return Move(klass.id, sitting.meeting, period_of(meeting), period)
        return None

    def _movable(self, sitting: Sitting) -> bool:
        meeting = self._board.meeting(sitting)
        # Without slots, taking away the only meeting with some edge would change what is counted.
        shapes_grid = min(self._edges[meeting.start], self._edges[meeting.end]) == 1
        return (
            meeting.pin is None
            and sitting not in self._moved
            and (bool(self._board.problem.slots) or not shapes_grid)
        )

    def _periods(self, meeting: Meeting) -> list[Period]:
        return [
            Period(day, start, end, meeting.weeks)
            for start, end in self._hours
            if end - start == meeting.end - meeting.start
            for day, (first, last) in sorted(self._day_span.items())
            if first <= start and end <= last and (day, start) != (meeting.day, meeting.start)
        ]

    def _can_meet(self, klass: Class, meeting: Meeting, period: Period) -> bool:
        """In its shift, on no day that it already has, while its teachers and cohorts are free."""
        if period.shift != meeting.shift:
            return False
        if period.day != meeting.day and any(m.day == period.day for m in klass.meetings):
            return False
        busy = (other for person in _people(klass) for other in self._busy[person])
        return not any(other is not meeting and other.overlaps(period) for other in busy)

    def _free_room(self, klass: Class, period: Period) -> str | None:
        for room in self._board.suitable(klass):
            offered = any(map(period.overlaps, self._busy["room", room.id]))
            if not offered and room.is_open(period) and not self._board.holders(room.id, period):
                return room.id
        return None


def _people(klass: Class) -> list[tuple[str, str]]:
    return [("class", klass.id), *attendees(klass)]


def distance(meeting: Period, period: Period) -> int:
    days = abs(period.day - meeting.day)
    return abs(period.start - meeting.start) + (ANOTHER_DAY + days if days else 0)
