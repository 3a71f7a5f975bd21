"""Ejection chains: a lesson takes a room, those in its way do the same, and so on.

A chain stays if the totals up to `Board.level` are no worse, compared in order. The levels after
it are free to drift, which is what lets the search cross plateaus.
"""

from solver.kernels import HUGE, NONE, roll
from solver.kernels.board import (
    COSTS,
    DEMOTED,
    MAIN,
    MOVED,
    OVER,
    PRIORITY,
    SPLIT,
    UNSERVED,
    Board,
    adds_a_room,
    begin,
    column_of,
    cost_at,
    crowding,
    is_served,
    overlap,
    put,
    take,
    undo,
)

LONGEST = 24
MOST_WAITING = 4
# These only steer a chain. Whether it stays is decided by the exact totals.
EJECTION, MOVE, FLAW, NOISE = 100, 250, 110, 70


def _distaste(b: Board, meeting: int, spot: int) -> int:
    level, spare = b.level[0], b.seats[spot] - b.students[meeting]
    cost = min(abs(spare), 40)
    if level >= OVER and spare < 0:
        cost += FLAW
    if level >= SPLIT:
        cost += FLAW * adds_a_room(b, meeting, spot)
    for tabled in range(COSTS, min(level + 1, b.last_level[0])):
        cost += FLAW * cost_at(b, spot, tabled)
    return cost


def _resistance(b: Board, meeting: int, spot: int) -> int:
    """How hard it is to clear the spot. A chain never ejects what it has put."""
    cost = 0
    other = b.column[column_of(b, meeting, spot)]
    while other != NONE:
        if overlap(b, meeting, other):
            if b.touched[other] == b.clock[0]:
                return HUGE
            cost += EJECTION + (MOVE if b.spot[other] == b.home[other] else 0)
        other = b.following[other]
    return cost


def _easiest(b: Board, lesson: int, barred: int) -> tuple[int, int]:
    """Where one more lesson of the demand would push in, other than its own spot `barred`."""
    least, best_meeting, best_spot = HUGE, NONE, NONE
    for meeting in range(b.demand_from[lesson], b.demand_to[lesson]):
        if b.spot[meeting] != NONE:
            continue
        for spot in range(b.spots_from[meeting], b.spots_to[meeting]):
            if b.clear[spot] and (meeting != lesson or spot != barred):
                cost = _resistance(b, meeting, spot)
                if cost == HUGE:
                    continue
                cost -= MOVE if spot == b.home[meeting] else 0
                if cost < least:
                    cost += _distaste(b, meeting, spot) + roll(b.dice, NOISE)
                    if cost < least:
                        least, best_meeting, best_spot = cost, meeting, spot
    return best_meeting, best_spot


def _settle(b: Board, lesson: int) -> None:
    """Put one more lesson of the demand where it does least harm, and eject nobody."""
    least, best_meeting, best_spot, best_blocked = HUGE, NONE, NONE, 0
    for meeting in range(b.demand_from[lesson], b.demand_to[lesson]):
        if b.spot[meeting] != NONE:
            continue
        for spot in range(b.spots_from[meeting], b.spots_to[meeting]):
            conflicts, blocked = crowding(b, meeting, spot)
            main, other = (
                (blocked, conflicts) if b.overflow_level[0] == MAIN else (conflicts, blocked)
            )
            cost = (main << 36) + (0 if spot == b.home[meeting] else 1 << 35) + (other << 10)
            if cost < least:
                cost += _distaste(b, meeting, spot) + roll(b.dice, NOISE // 4)
                if cost < least:
                    least, best_meeting, best_spot, best_blocked = cost, meeting, spot, blocked
    put(b, best_meeting, best_spot, 1 - best_blocked)
    b.touched[best_meeting] = b.clock[0]


def _push_in(b: Board, meeting: int, spot: int) -> None:
    other = b.column[column_of(b, meeting, spot)]
    while other != NONE:
        following = b.following[other]
        if overlap(b, meeting, other):
            take(b, other)
            b.queue[b.waiting[0]] = other
            b.waiting[0] += 1
        other = following
    put(b, meeting, spot, 1)
    b.touched[meeting] = b.clock[0]


def _promote(b: Board) -> None:
    """Count as placed the overflow that the chain has left with nothing in its way."""
    for at in range(0, 3 * b.logged[0], 3):
        if b.journal[at + 2]:
            other = b.column[column_of(b, b.journal[at], b.journal[at + 1])]
            while other != NONE:
                following, spot = b.following[other], b.spot[other]
                if not b.placed[other] and not crowding(b, other, spot)[1]:
                    take(b, other)
                    put(b, other, spot, 1)
                other = following


def _lesson_near(b: Board, meeting: int) -> int:
    """The meeting if it is a lesson, or else one of its demand that is."""
    first, count = b.demand_from[meeting], b.demand_to[meeting] - b.demand_from[meeting]
    while b.spot[meeting] == NONE:
        meeting = first + roll(b.dice, count)
    return meeting


def _chain(b: Board, meeting: int) -> None:
    b.clock[0] += 1
    lesson = _lesson_near(b, meeting)
    old, opening = b.spot[lesson], roll(b.dice, 4)
    barred = old if b.placed[lesson] else NONE
    take(b, lesson)
    spot = b.spots_from[meeting] + roll(b.dice, b.spots_to[meeting] - b.spots_from[meeting])
    if opening and b.home[meeting] != NONE and (lesson != meeting or old != b.home[meeting]):
        spot = b.home[meeting]
    elif opening > 1:
        meeting, spot = _easiest(b, lesson, barred)

    b.waiting[0] = 0
    if meeting == NONE:
        _settle(b, lesson)
    elif b.clear[spot] and (b.conflicts_level[0] != MAIN or roll(b.dice, 8)):
        _push_in(b, meeting, spot)
    else:
        put(b, meeting, spot, 1 - crowding(b, meeting, spot)[1])
    steps = roll(b.dice, 4 if roll(b.dice, 4) else LONGEST)
    while b.waiting[0]:
        pick = roll(b.dice, b.waiting[0])
        lesson, meeting = b.queue[pick], NONE
        b.waiting[0] -= 1
        b.queue[pick] = b.queue[b.waiting[0]]
        if steps and b.waiting[0] < MOST_WAITING:
            steps -= 1
            meeting, spot = _easiest(b, lesson, NONE)
        if meeting == NONE:
            _settle(b, lesson)
        else:
            _push_in(b, meeting, spot)
    _promote(b)


def _offends(b: Board, meeting: int) -> bool:
    """Whether a chain from this meeting might gain at the current level."""
    level, spot = b.level[0], b.spot[meeting]
    if level == MOVED and b.home[meeting] != NONE and spot != b.home[meeting]:
        return True
    if spot == NONE:
        return False
    if level == OVER:
        return b.seats[spot] < b.students[meeting]
    if level == SPLIT:
        return adds_a_room(b, meeting, spot) == 1
    if level == b.last_level[0]:
        return b.seats[spot] > b.students[meeting]
    if level >= COSTS:
        return cost_at(b, spot, level) > 0
    if b.placed[meeting]:
        return False
    if level == UNSERVED:
        return not is_served(b, meeting)
    if level == PRIORITY:
        return b.priority[meeting] > 0
    return level != DEMOTED or b.settled[meeting] == 1


def find_offenders(b: Board, _unused: int) -> int:
    count = 0
    for meeting in range(b.meetings[0]):
        if _offends(b, meeting):
            b.offenders[count] = meeting
            count += 1
    return count


def _neighbour(b: Board, meeting: int) -> int:
    """A lesson in some room that the meeting could use, on its day."""
    spot = b.spots_from[meeting] + roll(b.dice, b.spots_to[meeting] - b.spots_from[meeting])
    other, seen, chosen = b.column[column_of(b, meeting, spot)], 0, meeting
    while other != NONE:
        if b.start[other] <= b.end[meeting] and b.start[meeting] <= b.end[other]:
            seen += 1
            if not roll(b.dice, seen):
                chosen = other
        other = b.following[other]
    return b.demand_from[chosen] + roll(b.dice, b.demand_to[chosen] - b.demand_from[chosen])


def try_chains(b: Board, chains: int) -> int:
    """Try that many, from the offenders and around them. Returns the number of offenders."""
    count = find_offenders(b, 0)
    for _chain_number in range(chains if count else 0):
        meeting = b.offenders[roll(b.dice, count)]
        for _hop in range(roll(b.dice, 4) - 1):
            meeting = _neighbour(b, meeting)
        begin(b)
        _chain(b, meeting)
        level = 0
        while level < b.level[0] and b.totals[level] == b.before[level]:
            level += 1
        if b.totals[level] > b.before[level]:
            undo(b)
    return count
