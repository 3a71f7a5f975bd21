"""Ejection chains: a lesson takes a room, those in its way do the same, and so on.

A chain stays if the totals up to `Board.level` are no worse, compared in order. The levels after
it are free to drift, which is what lets the search cross plateaus.
"""

from solver.kernels import NONE, roll
from solver.kernels.board import (
    DEMOTED,
    FORTNIGHTLY,
    MAIN,
    MOVABLE,
    MOVED,
    PRIORITY,
    UNSERVED,
    Board,
    adds_a_room,
    begin,
    building_changes,
    column_of,
    cost_at,
    crowding,
    is_served,
    promote,
    put,
    take,
    takes_turns,
    undo,
    way_in_use,
)
from solver.kernels.groups import chain_of_classes
from solver.kernels.steps import easiest, push_in, settle

LONGEST = 24
MOST_WAITING = 4


def _promote(b: Board) -> None:
    """Count as placed the overflow that the chain has left with nothing in its way."""
    for at in range(0, 3 * b.logged[0], 3):
        if b.journal[at + 2]:
            other = b.column[column_of(b, b.journal[at], b.journal[at + 1])]
            while other != NONE:
                following = b.following[other]
                promote(b, other)
                other = following


def _lesson_near(b: Board, meeting: int) -> int:
    """The meeting if it is a lesson, or else one of its demand that is."""
    first, count = b.demand_from[meeting], b.demand_to[meeting] - b.demand_from[meeting]
    while way_in_use(b, meeting) == NONE:
        meeting = first + roll(b.dice, count)
    return way_in_use(b, meeting)


def _chain(b: Board, meeting: int) -> None:
    lesson = _lesson_near(b, meeting)
    old, opening = b.spot[lesson], roll(b.dice, 4)
    barred = old if b.placed[lesson] else NONE
    take(b, lesson)
    ways = b.ways_to[meeting] - b.ways_from[meeting]
    if ways > 1:
        meeting = b.ways_from[meeting] + (roll(b.dice, ways) if roll(b.dice, 2) else 0)
    spot = b.spots_from[meeting] + roll(b.dice, b.spots_to[meeting] - b.spots_from[meeting])
    if opening and b.home[meeting] != NONE and (lesson != meeting or old != b.home[meeting]):
        spot = b.home[meeting]
    elif opening > 1:
        meeting, spot = easiest(b, lesson, barred)

    if meeting == NONE or (takes_turns(b, meeting) and not b.clear[spot]):
        settle(b, lesson)
    elif b.clear[spot] and (b.conflicts_level[0] != MAIN or roll(b.dice, 8)):
        push_in(b, meeting, spot, 0)
    else:
        put(b, meeting, spot, 1 - crowding(b, meeting, spot)[1])
    steps = roll(b.dice, 4 if roll(b.dice, 4) else LONGEST)
    while b.waiting[0]:
        pick = roll(b.dice, b.waiting[0])
        lesson, meeting = b.queue[pick], NONE
        b.waiting[0] -= 1
        b.queue[pick] = b.queue[b.waiting[0]]
        # The overflow has come to a class that can spare the lesson, which is a gain already.
        if b.level[0] == UNSERVED and not b.waiting[0] and is_served(b, lesson):
            steps = 0
        if steps and b.waiting[0] < MOST_WAITING:
            steps -= 1
            meeting, spot = easiest(b, lesson, NONE)
        if meeting == NONE:
            settle(b, lesson)
        else:
            push_in(b, meeting, spot, 0)


def _is_away_from_cohort(b: Board, meeting: int, room: int) -> bool:
    for at in range(b.cohorts_from[meeting], b.cohorts_from[meeting + 1]):
        cohort = b.cohorts[at]
        for member in range(b.members_from[cohort], b.members_from[cohort + 1]):
            spot = b.spot[b.members[member]]
            if spot != NONE and b.room[spot] != room:
                return True
    return False


def _is_flawed(b: Board, meeting: int, spot: int) -> bool:
    level = b.level[0]
    if level == b.over_level[0]:
        return b.seats[spot] < b.students[meeting]
    if level == b.seats_level[0]:
        return b.seats[spot] > b.students[meeting]
    if level == b.split_level[0]:
        return adds_a_room(b, meeting, spot) == 1
    if level == b.changes_level[0]:
        return building_changes(b, meeting, spot) > 0
    if level == b.cohorts_level[0]:
        return _is_away_from_cohort(b, meeting, b.room[spot])
    for table in range(b.tables[0]):
        if level == b.table_level[table]:
            return cost_at(b, spot, table) > 0
    return False


def _is_off_its_turn(b: Board, meeting: int) -> bool:
    if b.level[0] == DEMOTED:
        return b.settled[meeting] > b.held[meeting]
    return FORTNIGHTLY <= b.level[0] <= MOVED and takes_turns(b, meeting)


def _offends(b: Board, meeting: int) -> bool:
    """Whether a chain from this meeting might gain at the current level."""
    level, spot = b.level[0], b.spot[meeting]
    if level == MOVED and b.home[meeting] != NONE and spot != b.home[meeting]:
        return spot != NONE or way_in_use(b, meeting) == NONE
    if spot == NONE:
        return False
    if level >= MOVABLE:
        return _is_flawed(b, meeting, spot)
    if b.placed[meeting]:
        return _is_off_its_turn(b, meeting)
    if level == UNSERVED:
        # Overflow that can be spared may still be in the way of a class that has nothing.
        return b.totals[UNSERVED] > 0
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
    """Try that many, from the offenders and around them. Returns 0 if nothing is left to gain."""
    count = find_offenders(b, 0)
    keeps_groups = min(b.split_level[0], b.changes_level[0], b.cohorts_level[0])
    for _chain_number in range(chains if count else 0):
        meeting = b.offenders[roll(b.dice, count)]
        for _hop in range(roll(b.dice, 4) - 1):
            meeting = _neighbour(b, meeting)
        begin(b)
        b.clock[0] += 1
        if b.level[0] >= keeps_groups and roll(b.dice, 4):
            chain_of_classes(b, _lesson_near(b, meeting))
        else:
            _chain(b, meeting)
        _promote(b)
        level = 0
        while level < b.level[0] and b.totals[level] == b.before[level]:
            level += 1
        if b.totals[level] > b.before[level]:
            undo(b)
        elif b.totals[b.level[0]] <= b.enough[0]:
            return 0
    return count
