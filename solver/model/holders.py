"""Which of the lessons that clash has the room."""

from collections.abc import Collection, Container, Hashable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Generic, NamedTuple, TypeVar

from solver.model.occupancy import Occupancy
from solver.model.problem import Class, Meeting, Problem
from solver.model.solution import Lesson, Sitting
from solver.model.tiers import LAST, tier_of

Claimant = TypeVar("Claimant", bound=Hashable)


class Claim(NamedTuple, Generic[Claimant]):
    """What a lesson has to say for itself. It is `present` if it has held the room until now."""

    rivals: Collection[Claimant]
    end: int
    pinned: bool
    present: bool
    # Equal for lessons that clash with each other and have the same rivals otherwise.
    crowd: int | None = None
    tier: int = LAST


def holders(claims: Mapping[Claimant, Claim[Claimant]]) -> set[Claimant]:
    """The lessons that have their room: no two clash, and every other clashes with one of them.

    A pin that clashes with no other pin comes first, then whoever is present, and then the
    earlier tier. Among equals, as many as is cheap to find get the room, with pins preferred and
    then the order of `claims`.
    """
    found: set[Claimant] = set()
    for group in _groups(claims):
        found.update(_settle(group))
    return found


def holders_of(occupancy: Occupancy, present: Container[Lesson] = ()) -> set[Lesson]:
    """`holders`, for a timetable whose lessons are all in rooms that they may use."""
    claims = {
        lesson: Claim(
            rivals=rivals,
            end=occupancy.period_of(lesson).end,
            pinned=occupancy.problem.meeting_of(lesson).pin is not None,
            present=lesson in present,
            tier=tier_of(occupancy.problem.class_by_id[lesson.klass]),
            crowd=id(rivals.crowd),
        )
        for lesson, rivals in occupancy.contested.items()
    }
    return holders(claims).union(lesson for lesson in occupancy.lessons if lesson not in claims)


def by_tier(claims: Mapping[Claimant, Claim[Claimant]], kept: Iterable[Claimant]) -> list[int]:
    """Of two choices of holders, the one that serves the tiers better has the higher."""
    return sorted((-claims[lesson].tier for lesson in kept), reverse=True)


def _groups(
    claims: Mapping[Claimant, Claim[Claimant]],
) -> Iterator[dict[Claimant, Claim[Claimant]]]:
    """Lessons linked by clashes, so that the answer for some never depends on unrelated others."""
    position = {lesson: number for number, lesson in enumerate(claims)}
    seen: set[Claimant] = set()
    crowds = set()
    for first in claims:
        if first in seen:
            continue
        group = [first]
        seen.add(first)
        for lesson in group:
            if (crowd := claims[lesson].crowd) is not None and crowd in crowds:
                continue
            crowds.add(crowd)
            new = [rival for rival in claims[lesson].rivals if rival not in seen]
            group += new
            seen.update(new)
        yield {lesson: claims[lesson] for lesson in sorted(group, key=position.__getitem__)}


def _settle(claims: Mapping[Claimant, Claim[Claimant]]) -> set[Claimant]:
    firm = {
        lesson
        for lesson, claim in claims.items()
        if claim.pinned and not any(claims[rival].pinned for rival in claim.rivals)
    }

    def served_in(order: Iterable[Claimant]) -> set[Claimant]:
        kept = set(firm)
        beaten = {rival for lesson in firm for rival in claims[lesson].rivals}
        for lesson in sorted(order, key=lambda x: (not claims[x].present, claims[x].tier)):
            if lesson not in beaten:
                kept.add(lesson)
                beaten.update(claims[lesson].rivals)
        return kept

    # Earliest end first is exact without weeks; with them, fewest rivals may do better.
    by_end = sorted(claims, key=lambda lesson: (claims[lesson].end, len(claims[lesson].rivals)))
    by_rivals = sorted(by_end, key=lambda lesson: len(claims[lesson].rivals))
    pins_first = sorted(by_end, key=lambda lesson: not claims[lesson].pinned)
    return max(
        map(served_in, (pins_first, by_end, by_rivals)),
        key=lambda kept: (sum(claims[lesson].present for lesson in kept), by_tier(claims, kept)),
    )


class Revision:
    """A timetable, to be written into classes as the one that a solve revises."""

    def __init__(self, assignments: Iterable[Lesson], overflow: Collection[Lesson]) -> None:
        self._lessons = {lesson.sitting: lesson for lesson in (*assignments, *overflow)}
        self._overflow = {lesson.sitting for lesson in overflow}

    def of(self, klass: Class) -> Class:
        meetings = (
            self._meeting(meeting, Sitting(klass.id, index))
            for index, meeting in enumerate(klass.meetings)
        )
        return replace(klass, meetings=tuple(meetings))

    def _meeting(self, meeting: Meeting, sitting: Sitting) -> Meeting:
        lesson = self._lessons.get(sitting)
        return replace(
            meeting,
            was=lesson.room if lesson else None,
            was_overflow=sitting in self._overflow,
            was_turn=lesson.turn if lesson else None,
        )


def revised(
    problem: Problem, assignments: Iterable[Lesson], overflow: Collection[Lesson]
) -> Problem:
    """The problem with that timetable, and no other, in `was`, `was_overflow` and `was_turn`."""
    revision = Revision(assignments, overflow)
    return replace(problem, classes=tuple(map(revision.of, problem.classes)))
