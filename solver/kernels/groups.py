"""Chains of whole classes, which may open by moving a cohort or swapping two.

A chain of single lessons splits a class or a cohort at its first step, and is then undone.
"""

from solver.kernels import HUGE, NONE, roll
from solver.kernels.board import Board, column_of, overlap, spot_in, take, takes_turns, way_in_use
from solver.kernels.steps import (
    MOVE,
    NOISE,
    distaste,
    push_in,
    resistance,
    settle,
    take_class,
)

_LONGEST = 16
_MOST_WAITING = 4


def _effort(b: Board, meeting: int, spot: int) -> int:
    if spot == NONE or not b.clear[spot]:
        return HUGE
    cost = resistance(b, meeting, spot)
    if cost == HUGE:
        return HUGE
    return cost + distaste(b, meeting, spot) + (0 if spot == b.home[meeting] else MOVE)


def _least_effort(b: Board, meeting: int, lesson: int, spot: int) -> int:
    """For the meeting's easiest way into the room of the lesson's spot."""
    least = HUGE
    for way in range(meeting, b.ways_to[meeting]):
        alike = b.spots_from[way] == b.spots_from[lesson]
        least = min(least, _effort(b, way, spot if alike else spot_in(b, way, b.room[spot])))
    return least


def _is_spare(b: Board, meeting: int) -> bool:
    """True once for each meeting that is no lesson."""
    return not takes_turns(b, meeting) and way_in_use(b, meeting) == NONE


def _effort_in(b: Board, lesson: int, count: int, spot: int, limit: int) -> int:
    """For the `count` easiest free meetings of the demand, or HUGE if that reaches `limit`."""
    first, last = b.demand_from[lesson], b.demand_to[lesson]
    spare, total = -count, 0
    for meeting in range(first, last):
        spare += _is_spare(b, meeting)
    known = 0
    for meeting in range(first, last):
        if _is_spare(b, meeting):
            effort = _least_effort(b, meeting, lesson, spot)
            if not spare and effort >= limit - total:
                return HUGE
            total += 0 if spare else effort
            at = known
            while at and b.ease[at - 1] > effort:
                b.ease[at] = b.ease[at - 1]
                at -= 1
            b.ease[at] = effort
            known += 1
    if b.ease[count - 1] == HUGE:
        return HUGE
    for at in range(count if spare else 0):
        total += b.ease[at]
    return total


def _easiest_room(b: Board, lesson: int, count: int, barred: int) -> int:
    least, best = HUGE, NONE
    for spot in range(b.spots_from[lesson], b.spots_to[lesson]):
        if b.room[spot] != barred:
            effort = _effort_in(b, lesson, count, spot, least)
            if effort < least:
                effort += roll(b.dice, NOISE)
                if effort < least:
                    least, best = effort, b.room[spot]
    return best


def _enter(b: Board, lesson: int, count: int, room: int) -> None:
    """Push that many of the demand's lessons into the room. Any that cannot go there settle."""
    for _lesson in range(count):
        least, best = HUGE, NONE
        for meeting in range(b.demand_from[lesson], b.demand_to[lesson]):
            if room != NONE and way_in_use(b, meeting) == NONE:
                effort = _effort(b, meeting, spot_in(b, meeting, room))
                if effort < HUGE:
                    effort += roll(b.dice, NOISE)
                if effort < least:
                    least, best = effort, meeting
        if best == NONE:
            settle(b, lesson)
        else:
            push_in(b, best, spot_in(b, best, room), 1)


def _cohort_of(b: Board, meeting: int) -> int:
    count = b.cohorts_from[meeting + 1] - b.cohorts_from[meeting]
    return b.cohorts[b.cohorts_from[meeting] + roll(b.dice, count)] if count else NONE


def _room_of_company(b: Board, meeting: int, cohort: int) -> int:
    """A room of its class or cohort, or one in the building of a lesson just before or after."""
    partners = b.partners_from[meeting + 1] - b.partners_from[meeting]
    if partners and b.level[0] >= b.changes_level[0] and not roll(b.dice, 3):
        theirs = b.spot[b.partners[b.partners_from[meeting] + roll(b.dice, partners)]]
        seen, chosen = 0, NONE
        for spot in range(b.spots_from[meeting], b.spots_to[meeting]):
            if theirs != NONE and b.building[b.room[spot]] == b.building[b.room[theirs]]:
                seen += 1
                if not roll(b.dice, seen):
                    chosen = b.room[spot]
        return chosen
    if cohort == NONE:
        other = b.class_from[meeting] + roll(b.dice, b.class_to[meeting] - b.class_from[meeting])
    else:
        first = b.members_from[cohort]
        other = b.members[first + roll(b.dice, b.members_from[cohort + 1] - first)]
    return NONE if b.spot[other] == NONE else b.room[b.spot[other]]


def _lift(b: Board, cohort: int, source: int, target: int, lifted: int) -> int:
    """Add to `carried` the cohort's lessons in `source` (or anywhere) that may use `target`."""
    for at in range(b.members_from[cohort], b.members_from[cohort + 1]):
        meeting = b.members[at]
        if b.spot[meeting] != NONE:
            room = b.room[b.spot[meeting]]
            leaves = room != target if source == NONE else room == source
            if leaves and spot_in(b, meeting, target) != NONE:
                take(b, meeting)
                b.carried[lifted] = meeting
                lifted += 1
    return lifted


def _cohort_in_the_way(b: Board, lifted: int, room: int) -> int:
    for at in range(lifted):
        meeting = b.carried[at]
        other = b.column[column_of(b, meeting, spot_in(b, meeting, room))]
        while other != NONE:
            if overlap(b, meeting, other) and b.cohorts_from[other] < b.cohorts_from[other + 1]:
                return _cohort_of(b, other)
            other = b.following[other]
    return NONE


def _move_cohort(b: Board, cohort: int, source: int, target: int) -> None:
    """A cohort in its way may take the room that it leaves."""
    going = _lift(b, cohort, source if roll(b.dice, 2) else NONE, target, 0)
    rival = _cohort_in_the_way(b, going, target) if roll(b.dice, 4) else NONE
    lifted = going if rival == NONE else _lift(b, rival, target, source, going)
    for at in range(lifted):
        _enter(b, b.carried[at], 1, target if at < going else source)


def chain_of_classes(b: Board, lesson: int) -> None:
    source = b.room[b.spot[lesson]]
    keeps_cohorts = b.level[0] >= min(b.changes_level[0], b.cohorts_level[0])
    cohort = _cohort_of(b, lesson) if keeps_cohorts else NONE
    target = _room_of_company(b, lesson, cohort) if roll(b.dice, 2) else source
    if target in (NONE, source):
        first = b.spots_from[lesson]
        target = b.room[first + roll(b.dice, b.spots_to[lesson] - first)]
    if cohort != NONE and target != source and roll(b.dice, 2):
        _move_cohort(b, cohort, source, target)
    else:
        count = take_class(b, lesson, NONE)
        if roll(b.dice, 2):
            target = _easiest_room(b, lesson, count, source if roll(b.dice, 2) else NONE)
        _enter(b, lesson, count, target)
    steps = b.waiting[0] + roll(b.dice, 4 if roll(b.dice, 4) else _LONGEST)
    most_waiting = b.waiting[0] + _MOST_WAITING
    while b.waiting[0]:
        b.waiting[0] -= 1
        lesson, count, target = b.queue[b.waiting[0]], b.owed[b.waiting[0]], NONE
        if steps and b.waiting[0] < most_waiting:
            steps -= 1
            target = _easiest_room(b, lesson, count, NONE)
        _enter(b, lesson, count, target)
