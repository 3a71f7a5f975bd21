"""Lessons that overlap in time, put side by side."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from heapq import heappop, heappush

from timetabling.services.timetable.shown import ShownLesson


@dataclass
class Cluster:
    """Lessons that overlap in time, directly or through others. No two in a lane do."""

    start: int
    end: int
    lanes: list[list[ShownLesson]] = field(default_factory=list)
    # Heaps, since a placeholder room can have a thousand lanes: (end, lane), and free lanes.
    _busy: list[tuple[int, int]] = field(default_factory=list, compare=False, repr=False)
    _free: list[int] = field(default_factory=list, compare=False, repr=False)

    def add(self, lesson: ShownLesson) -> None:
        """In the first lane that is free. It starts no earlier than those added before."""
        meeting = lesson.meeting
        self.end = max(self.end, meeting.end)
        while self._busy and self._busy[0][0] <= meeting.start:
            heappush(self._free, heappop(self._busy)[1])
        if not self._free:
            self._free.append(len(self.lanes))
            self.lanes.append([])
        lane = heappop(self._free)
        self.lanes[lane].append(lesson)
        heappush(self._busy, (meeting.end, lane))


def clusters(lessons: Iterable[ShownLesson]) -> list[Cluster]:
    """Of one day's lessons. Of two that start together, the room's holder comes first."""
    found: list[Cluster] = []
    for lesson in sorted(
        lessons, key=lambda x: (x.meeting.start, not x.holds_room, -x.meeting.end)
    ):
        if not found or found[-1].end <= lesson.meeting.start:
            found.append(Cluster(lesson.meeting.start, lesson.meeting.end))
        found[-1].add(lesson)
    return found
