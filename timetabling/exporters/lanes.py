"""Lessons that overlap in time, put side by side."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from timetabling.services.timetable.shown import ShownLesson


@dataclass
class Cluster:
    """Lessons that overlap in time, directly or through others. No two in a lane do."""

    start: int
    end: int
    lanes: list[list[ShownLesson]] = field(default_factory=list)

    def add(self, lesson: ShownLesson) -> None:
        self.end = max(self.end, lesson.meeting.end)
        for lane in self.lanes:
            if lane[-1].meeting.end <= lesson.meeting.start:
                lane.append(lesson)
                return
        self.lanes.append([lesson])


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
