"""Teachers and cohorts: whose meetings follow one another, and whose overlap."""

from bisect import bisect_left
from collections import defaultdict, deque
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from solver.model.solution import Sitting
from solver.model.times import Period

if TYPE_CHECKING:
    from solver.model.problem import Class, Problem

# Minutes. After a longer break there is time to walk to another building.
SHORT_BREAK = 20


class Attendee(NamedTuple):
    """`kind` is "teacher" or "cohort"."""

    kind: str
    name: str


class Engagement(NamedTuple):
    period: Period
    sitting: Sitting


Diaries = dict[tuple[Attendee, int], list[Engagement]]


def attendees(klass: "Class") -> set[Attendee]:
    teachers = {Attendee("teacher", name) for name in klass.teachers}
    return teachers | {Attendee("cohort", name) for name in klass.cohorts}


def diaries(problem: "Problem") -> Diaries:
    """Each attendee's meetings on each day, earliest first, whether they are lessons or not."""
    found = defaultdict(list)
    for klass in (x for x in problem.classes if x.teachers or x.cohorts):
        for attendee in attendees(klass):
            for index, meeting in enumerate(klass.meetings):
                found[attendee, meeting.day].append(Engagement(meeting, Sitting(klass.id, index)))
    for day in found.values():
        day.sort(key=_start)
    return dict(found)


def _start(engagement: Engagement) -> int:
    return engagement.period.start


def _starting(day: list[Engagement], first: int, before: int) -> list[Engagement]:
    return day[bisect_left(day, first, key=_start) : bisect_left(day, before, key=_start)]


def back_to_back(problem: "Problem") -> list[tuple[Sitting, Sitting]]:
    """Each pair of meetings that someone goes between in a short break, once."""
    pairs = {
        (first.sitting, second.sitting)
        for day in problem.diaries.values()
        for first in day
        for second in _starting(day, first.period.end, first.period.end + SHORT_BREAK + 1)
        if first.period.shares_a_week(second.period)
    }
    return sorted(pairs)


def are_free(problem: "Problem", sitting: Sitting, period: Period) -> bool:
    """Whether the meeting could be held then without its teachers or cohorts missing another."""
    return not any(
        other.sitting != sitting and other.period.overlaps(period)
        for attendee in attendees(problem.class_by_id[sitting.klass])
        for other in problem.diaries.get((attendee, period.day), ())
    )


class DoubleBooking(NamedTuple):
    teacher: str
    sitting: Sitting
    other: Sitting


def double_bookings(problem: "Problem") -> Iterator[DoubleBooking]:
    """Each meeting that begins while its teacher is with another class, and one such class.

    Not every pair, of which a placeholder such as "Staff" can have millions.
    """
    for (attendee, _day), day in problem.diaries.items():
        if attendee.kind != "teacher":
            continue
        running: deque[Engagement] = deque()
        for later in day:
            while running and running[0].period.end <= later.period.start:
                running.popleft()
            others = (each for each in running if each.sitting.klass != later.sitting.klass)
            if earlier := next((x for x in others if x.period.overlaps(later.period)), None):
                yield DoubleBooking(attendee.name, later.sitting, earlier.sitting)
            running.append(later)
