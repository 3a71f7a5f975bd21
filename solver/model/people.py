"""Teachers and cohorts: whose meetings follow one another, and whose overlap."""

from bisect import bisect_left
from collections import defaultdict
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
    for klass in problem.classes:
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


def engaged(
    problem: "Problem", sitting: Sitting, period: Period
) -> Iterator[tuple[Attendee, Sitting]]:
    """Who of the meeting's class has another meeting during the period, and which."""
    for attendee in sorted(attendees(problem.class_by_id[sitting.klass])):
        for other in problem.diaries.get((attendee, period.day), ()):
            if other.sitting != sitting and other.period.overlaps(period):
                yield attendee, other.sitting
