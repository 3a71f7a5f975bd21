"""Sets of classes that need more lessons than fit: violations of Hall's condition.

The search starts at a class that is short and follows who holds the rooms that it could use,
where else those could go, and so on. It looks at each meeting at one moment only, because
lessons that are all under way at one moment need a room each, which anyone can count. The
timetable only guides the search: what is returned has been counted from the problem.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from solver.explain.board import Board
from solver.explain.evidence import Bottleneck, Window
from solver.model.problem import Class, Meeting
from solver.model.solution import Sitting
from solver.model.times import Period

# Beyond these nobody would check it by eye.
MOST_WINDOWS = 6
MOST_CLASSES = 80
# The search also passes through meetings that the bottleneck can then leave unsaid.
MOST_MEETINGS = 4 * MOST_CLASSES


class Moment(NamedTuple):
    day: int
    minute: int
    week: int

    @property
    def period(self) -> Period:
        return Period(self.day, self.minute, self.minute + 1, frozenset([self.week]))


Reach = dict[Sitting, Moment]
Places = frozenset[tuple[Moment, str]]


def bottlenecks(board: Board, classes: Iterable[Class]) -> dict[str, Bottleneck]:
    """By class id, for those that have one. Classes that want the same places share theirs."""
    search = _Search(board)
    groups: dict[Places, tuple[list[str], Reach]] = {}
    for klass in classes:
        if reach := search.smallest(klass):
            places = frozenset((at, room) for s, at in reach.items() for room in board.clear(s))
            losers, joint = groups.setdefault(places, ([], {}))
            losers.append(klass.id)
            joint.update(reach)
    found = {}
    for losers, reach in groups.values():
        if bottleneck := _plainest(board, losers, reach):
            found.update(dict.fromkeys(losers, bottleneck))
    return found


def _plainest(board: Board, losers: list[str], reach: Reach) -> Bottleneck | None:
    """If the losers' own times are overfull by themselves, the other times can go unsaid."""
    own = {moment for sitting, moment in reach.items() if sitting.klass in losers}
    near = {sitting: moment for sitting, moment in reach.items() if moment in own}
    for part in near, reach:
        found = _counted(board, part)
        members = found.classes
        rooms = found.rooms
        overfull = found.lessons > found.places
        if overfull and len(members) <= MOST_CLASSES and set(losers).issubset(members):
            outsiders = (s for s in sorted(part) if s.klass not in members)
            guests = (
                s.held_in(board.room_of[s]) for s in outsiders if board.room_of.get(s) in rooms
            )
            return replace(found, guests=tuple(guests))
    return None


def _counted(board: Board, reach: Reach) -> Bottleneck:
    lessons = {}
    for name in {sitting.klass for sitting in reach}:
        needed, sittings = board.unpinned(board.problem.class_by_id[name])
        possible = [sitting for sitting in sittings if board.clear(sitting)]
        elsewhere = sum(sitting not in reach for sitting in possible)
        lessons[name] = max(0, min(needed, len(possible)) - elsewhere)
    by_moment = defaultdict(list)
    for sitting, moment in sorted(reach.items()):
        if lessons[sitting.klass]:
            by_moment[moment].append(sitting)
    windows = []
    for _moment, sittings in sorted(by_moment.items()):
        rooms = {room for sitting in sittings for room in board.clear(sitting)}
        period = _common([board.meeting(sitting) for sitting in sittings])
        windows.append(Window(period, tuple(sittings), board.in_order(rooms)))
    return Bottleneck(tuple(windows), sum(lessons.values()))


def _common(meetings: Sequence[Meeting]) -> Period:
    lists = [meeting.weeks for meeting in meetings if meeting.weeks is not None]
    start = max(m.start for m in meetings)
    end = min(m.end for m in meetings)
    return Period(meetings[0].day, start, end, frozenset.intersection(*lists) if lists else None)


class _Search:
    def __init__(self, board: Board) -> None:
        self._board = board
        self._options: dict[object, list[Moment]] = {}
        self._holders: dict[tuple[Moment, str], Sitting | None] = {}
        # From these, a chain of moves leads to a room that is free at the moment looked at.
        self._loose: set[tuple[Sitting, Moment]] = set()

    def smallest(self, klass: Class) -> Reach | None:
        spare = self._spare(klass.id)
        # It takes more classes than rooms to overfill them.
        if not spare or any(len(self._board.clear(s)) >= MOST_CLASSES for s in spare):
            return None
        reaches = (self._reach(spare, moment) for moment in self._moments(spare[0]))
        return min(
            filter(None, reaches), key=lambda r: (len(set(r.values())), len(r)), default=None
        )

    def _spare(self, name: str) -> list[Sitting]:
        board = self._board
        _needed, sittings = board.unpinned(board.problem.class_by_id[name])
        return [s for s in sittings if s not in board.room_of and board.clear(s)]

    def _reach(self, spare: list[Sitting], first: Moment) -> Reach | None:
        while (spare[0], first) not in self._loose:
            known = len(self._loose)
            reach = self._walk(spare, first)
            if reach or len(self._loose) == known:
                return reach
        return None

    def _walk(self, spare: list[Sitting], first: Moment) -> Reach | None:
        """Everything that the meetings depend on, or None after noting what proved loose."""
        reach = {spare[0]: first}
        moments = {first}
        queue: list[tuple[Sitting, Moment, list[Sitting]]] = [(spare[0], first, spare)]
        for sitting, moment, alternatives in queue:
            for other in alternatives:
                if other not in reach:
                    live = [m for m in self._moments(other) if (other, m) not in self._loose]
                    if not live:
                        self._loose.add((sitting, moment))
                        return None
                    reach[other] = min(live, key=lambda m: (m not in moments, m[1:] != moment[1:]))
                    moments.add(reach[other])
                    queue.append((other, reach[other], []))
            if len(moments) > MOST_WINDOWS or len(reach) > MOST_MEETINGS:
                return None
            for room in self._board.clear(sitting):
                holder = self._holder(moment, room)
                if holder is None or (holder, moment) in self._loose:
                    self._loose.add((sitting, moment))
                    return None
                if holder not in reach:
                    reach[holder] = moment
                    queue.append((holder, moment, self._spare(holder.klass)))
        return reach

    def _holder(self, moment: Moment, room: str) -> Sitting | None:
        if (moment, room) not in self._holders:
            # A pin that holds a clear room clashes with another, and might give way to it.
            lessons = self._board.holders(room, moment.period)
            lessons = [lesson for lesson in lessons if self._board.meeting(lesson).pin is None]
            self._holders[moment, room] = lessons[0].sitting if lessons else None
        return self._holders[moment, room]

    def _moments(self, sitting: Sitting) -> list[Moment]:
        """When, during the meeting, every room that it could use is held."""
        board = self._board
        meeting = board.meeting(sitting)
        # Meetings at one time with the same rooms have the same answer. The board shares the list.
        alike = meeting.day, meeting.start, meeting.end, meeting.weeks, id(board.clear(sitting))
        if alike not in self._options:
            columns = [board.holders(room, meeting) for room in board.clear(sitting)]
            rivals = [board.meeting(lesson) for column in columns for lesson in column]
            starts = sorted({max(rival.start, meeting.start) for rival in rivals})
            weeks = _telling_weeks(meeting, {rival.weeks for rival in rivals})
            self._options[alike] = [
                moment
                for moment in (Moment(meeting.day, at, week) for at in starts for week in weeks)
                if all(self._holder(moment, room) for room in board.clear(sitting))
            ]
        return self._options[alike]


def _telling_weeks(meeting: Meeting, patterns: set[frozenset[int] | None]) -> list[int]:
    """The first of the meeting's weeks for each company of rivals that it can have."""
    lists = [weeks for weeks in patterns if weeks is not None]
    firsts: dict[tuple[bool, ...], int] = {}
    for week in sorted(meeting.weeks or frozenset([1]).union(*lists)):
        firsts.setdefault(tuple(week in weeks for weeks in lists), week)
    return list(firsts.values())
