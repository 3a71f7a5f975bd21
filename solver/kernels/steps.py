"""The steps of a chain: where a lesson would go, and whom it ejects there."""

from solver.kernels import HUGE, NONE, roll
from solver.kernels.board import (
    MAIN,
    UNSERVED,
    Board,
    adds_a_room,
    adds_cohort_rooms,
    building_changes,
    column_of,
    cost_at,
    crowding,
    overlap,
    put,
    take,
    takes_turns,
    way_in_use,
)

# These only steer a chain. Whether it stays is decided by the exact totals.
EJECTION, MOVE, FLAW, NOISE = 100, 250, 110, 70
TURN = 60
_MOST_FLAWS = 4


def distaste(b: Board, meeting: int, spot: int) -> int:
    level, spare = b.level[0], b.seats[spot] - b.students[meeting]
    flaws = 0
    if level >= b.over_level[0] and spare < 0:
        flaws += 1
    if level >= b.split_level[0]:
        flaws += adds_a_room(b, meeting, spot)
    if level >= b.changes_level[0]:
        flaws += building_changes(b, meeting, spot)
    if level >= b.cohorts_level[0]:
        flaws += adds_cohort_rooms(b, meeting, spot)
    for table in range(b.tables[0]):
        if level >= b.table_level[table]:
            flaws += min(cost_at(b, spot, table), _MOST_FLAWS)
    return FLAW * flaws + TURN * takes_turns(b, meeting) + min(abs(spare), 40)


def has_another_lesson(b: Board, meeting: int) -> bool:
    """Whether its class would be served without it."""
    placed = 0
    for other in range(b.class_from[meeting], b.class_to[meeting]):
        placed += b.placed[other]
    return placed > b.placed[meeting]


def resistance(b: Board, meeting: int, spot: int) -> int:
    """How hard it is to clear the spot. A chain never ejects what it has put."""
    cost = 0
    other = b.column[column_of(b, meeting, spot)]
    while other != NONE:
        if overlap(b, meeting, other):
            if b.touched[other] == b.clock[0]:
                return HUGE
            cost += EJECTION + (MOVE if b.spot[other] == b.home[other] else 0)
            is_later = b.tier[other] > b.tier[meeting]
            if is_later or (b.level[0] == UNSERVED and has_another_lesson(b, other)):
                cost -= EJECTION // 2
        other = b.following[other]
    return cost


def easiest(b: Board, lesson: int, barred: int) -> tuple[int, int]:
    """Where one more lesson of the demand would push in, other than its own spot `barred`."""
    least, best_meeting, best_spot = HUGE, NONE, NONE
    for meeting in range(b.demand_from[lesson], b.demand_to[lesson]):
        if way_in_use(b, meeting) != NONE:
            continue
        for spot in range(b.spots_from[meeting], b.spots_to[meeting]):
            if b.clear[spot] and (meeting != lesson or spot != barred):
                cost = resistance(b, meeting, spot)
                if cost == HUGE:
                    continue
                cost -= MOVE if spot == b.home[meeting] else 0
                if cost < least:
                    cost += distaste(b, meeting, spot) + roll(b.dice, NOISE)
                    if cost < least:
                        least, best_meeting, best_spot = cost, meeting, spot
    return best_meeting, best_spot


def settle(b: Board, lesson: int) -> None:
    """Put one more lesson of the demand where it does least harm, and eject nobody."""
    least, best_meeting, best_spot, best_blocked = HUGE, NONE, NONE, 0
    for meeting in range(b.demand_from[lesson], b.demand_to[lesson]):
        if way_in_use(b, meeting) != NONE:
            continue
        turn = 1 if takes_turns(b, meeting) else 0
        for spot in range(b.spots_from[meeting], b.spots_to[meeting]):
            conflicts, blocked = crowding(b, meeting, spot)
            if blocked and turn:
                continue
            main, other = (
                (blocked, conflicts) if b.overflow_level[0] == MAIN else (conflicts, blocked)
            )
            moved = 0 if spot == b.home[meeting] else 1
            cost = (main << 37) + (turn << 36) + (moved << 35) + (other << 10)
            if cost < least:
                cost += distaste(b, meeting, spot) + roll(b.dice, NOISE // 4)
                if cost < least:
                    least, best_meeting, best_spot, best_blocked = cost, meeting, spot, blocked
    put(b, best_meeting, best_spot, 1 - best_blocked)
    b.touched[best_meeting] = b.clock[0]


def wait(b: Board, lesson: int, count: int) -> None:
    b.queue[b.waiting[0]], b.owed[b.waiting[0]] = lesson, count
    b.waiting[0] += 1


def take_class(b: Board, lesson: int, room: int) -> int:
    """Take the demand's lessons from the room, or from every room if NONE. Returns how many."""
    count = 0
    for meeting in range(b.demand_from[lesson], b.demand_to[lesson]):
        spot = b.spot[meeting]
        movable = spot != NONE and b.touched[meeting] != b.clock[0]
        if movable and (room == NONE or b.room[spot] == room):
            take(b, meeting)
            count += 1
    return count


def push_in(b: Board, meeting: int, spot: int, whole: int) -> None:
    """Place the lesson. Those in its way wait, with the rest of their class if `whole`."""
    column = column_of(b, meeting, spot)
    other = b.column[column]
    while other != NONE:
        following = b.following[other]
        if overlap(b, meeting, other):
            if whole:
                wait(b, other, take_class(b, other, b.room[spot]))
                following = b.column[column]
            else:
                take(b, other)
                wait(b, other, 1)
        other = following
    put(b, meeting, spot, 1)
    b.touched[meeting] = b.clock[0]
