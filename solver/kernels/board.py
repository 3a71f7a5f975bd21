"""A timetable in arrays, with every criterion kept up to date and every change undoable."""

from typing import NamedTuple

from solver.kernels import NONE, Ints

# Places in `Board.totals`, most important first. MAIN and OTHER are the overflow and the
# conflicts, in the objective's order. TIERS has their fines when the conflicts come first.
# DEMOTED counts lessons that had a room to themselves, and have lost it or changed their turn.
# From MOVABLE come the other criteria, in the problem's order.
MAIN, FORTNIGHTLY, MOVED, TIERS, UNSERVED, PRIORITY, OTHER, DEMOTED, MOVABLE = range(9)
DAYS = 7


class Board(NamedTuple):
    # By meeting. Those of a demand are consecutive, and so are those of a class.
    # One that may take turns is here three times, in its ways: weekly, odd and even.
    day: Ints
    start: Ints
    end: Ints
    early_weeks: Ints
    late_weeks: Ints
    students: Ints
    priority: Ints
    tier: Ints
    ways_from: Ints
    ways_to: Ints
    demand_from: Ints
    demand_to: Ints
    class_from: Ints
    class_to: Ints
    spots_from: Ints
    spots_to: Ints
    home: Ints  # The spot of the room that it had.
    settled: Ints  # It had a room, and no clash there.
    held: Ints  # And it had that room in this way.
    cohorts_from: Ints  # Where its list begins in `cohorts`, and so where the one before ends.
    cohorts: Ints
    partners_from: Ints  # Likewise, the meetings that are back to back with it.
    partners: Ints
    # By cohort: its meetings, and for each room its lessons there.
    members_from: Ints
    members: Ints
    uses: Ints
    # By tier: its lessons in the overflow, how many may be, and the fine for each one more.
    left_out: Ints
    allowed: Ints
    fine: Ints
    # By room.
    building: Ints
    # By spot, which is an entry in a list of rooms. Meetings with equal lists share them.
    room: Ints
    seats: Ints
    clear: Ints  # No firm pin is in the way.
    costs: Ints  # Several for each spot: one for each table.
    # By table.
    table_level: Ints
    # The timetable, by meeting; and for each room and day, a linked list of its lessons.
    spot: Ints
    placed: Ints
    following: Ints
    column: Ints
    totals: Ints
    # Single numbers.
    meetings: Ints
    rooms: Ints
    tables: Ints
    overflow_level: Ints
    conflicts_level: Ints
    tiers_level: Ints
    over_level: Ints
    split_level: Ints
    changes_level: Ints
    cohorts_level: Ints
    seats_level: Ints
    last_level: Ints
    enough: Ints  # A total at `level` that cannot be improved.
    level: Ints  # The last level that counts for now.
    dice: Ints
    clock: Ints
    logged: Ints
    waiting: Ints
    # Working space.
    before: Ints
    journal: Ints
    queue: Ints
    owed: Ints  # By place in the queue: how many lessons of that demand wait.
    carried: Ints
    ease: Ints
    touched: Ints
    offenders: Ints


def column_of(b: Board, meeting: int, spot: int) -> int:
    return b.room[spot] * DAYS + b.day[meeting]


def takes_turns(b: Board, meeting: int) -> bool:
    return meeting != b.ways_from[meeting]


def way_in_use(b: Board, meeting: int) -> int:
    """The way in which the meeting is a lesson, or NONE."""
    for way in range(b.ways_from[meeting], b.ways_to[meeting]):
        if b.spot[way] != NONE:
            return way
    return NONE


def overlap(b: Board, one: int, other: int) -> int:
    """The conflicts of two meetings in one column."""
    slots = min(b.end[one], b.end[other]) - max(b.start[one], b.start[other])
    if slots <= 0:
        return 0
    early, late = b.early_weeks[one] & b.early_weeks[other], b.late_weeks[one] & b.late_weeks[other]
    return slots if early | late else 0


def crowding(b: Board, meeting: int, spot: int) -> tuple[int, int]:
    """The meeting's conflicts in the spot, and 1 if it cannot count as placed there."""
    conflicts, blocked = 0, 1 - b.clear[spot]
    other = b.column[column_of(b, meeting, spot)]
    while other != NONE:
        slots = overlap(b, meeting, other)
        if slots and other != meeting:
            conflicts += slots
            blocked |= b.placed[other]
        other = b.following[other]
    return conflicts, blocked


def adds_a_room(b: Board, meeting: int, spot: int) -> int:
    """1 if the class has other lessons, and none of them in this room."""
    found = 0
    for other in range(b.class_from[meeting], b.class_to[meeting]):
        if other != meeting and b.spot[other] != NONE:
            if b.room[b.spot[other]] == b.room[spot]:
                return 0
            found = 1
    return found


def adds_cohort_rooms(b: Board, meeting: int, spot: int) -> int:
    """How many of its cohorts have no lesson in this room."""
    count = 0
    for at in range(b.cohorts_from[meeting], b.cohorts_from[meeting + 1]):
        count += b.uses[b.cohorts[at] * b.rooms[0] + b.room[spot]] == 0
    return count


def building_changes(b: Board, meeting: int, spot: int) -> int:
    here, count = b.building[b.room[spot]], 0
    for at in range(b.partners_from[meeting], b.partners_from[meeting + 1]):
        theirs = b.spot[b.partners[at]]
        if here != NONE and theirs != NONE:
            there = b.building[b.room[theirs]]
            count += there != NONE and there != here
    return count


def cost_at(b: Board, spot: int, table: int) -> int:
    return b.costs[spot * b.tables[0] + table]


def spot_in(b: Board, meeting: int, room: int) -> int:
    """The meeting's spot in that room, or NONE."""
    low, high = b.spots_from[meeting], b.spots_to[meeting] - 1
    while low < high:
        middle = low + high >> 1
        if b.room[middle] < room:
            low = middle + 1
        else:
            high = middle
    return low if b.room[low] == room else NONE


def is_served(b: Board, meeting: int) -> bool:
    placed = 0
    for other in range(b.class_from[meeting], b.class_to[meeting]):
        placed |= b.placed[other]
    return placed == 1


def _count(b: Board, meeting: int, spot: int, placed: int, sign: int) -> None:
    """Add or take away what the lesson means for each total. It is off the board meanwhile."""
    totals = b.totals
    totals[b.conflicts_level[0]] += sign * crowding(b, meeting, spot)[0]
    if not placed:
        totals[b.overflow_level[0]] += sign
        totals[PRIORITY] += sign * b.priority[meeting]
        tier = b.tier[meeting]
        if b.left_out[tier] >= b.allowed[tier]:
            totals[b.tiers_level[0]] += sign * b.fine[tier]
    elif not is_served(b, meeting):
        totals[UNSERVED] -= sign
    totals[DEMOTED] += sign * (b.settled[meeting] - placed * b.held[meeting])
    totals[FORTNIGHTLY] += sign * takes_turns(b, meeting)
    if spot == b.home[meeting]:
        totals[MOVED] -= sign
    spare = b.seats[spot] - b.students[meeting]
    totals[b.over_level[0]] += sign * max(-spare, 0)
    totals[b.seats_level[0]] += sign * max(spare, 0)
    totals[b.split_level[0]] += sign * adds_a_room(b, meeting, spot)
    totals[b.changes_level[0]] += sign * building_changes(b, meeting, spot)
    totals[b.cohorts_level[0]] += sign * adds_cohort_rooms(b, meeting, spot)
    for table in range(b.tables[0]):
        totals[b.table_level[table]] += sign * cost_at(b, spot, table)


def _use(b: Board, meeting: int, sign: int) -> None:
    b.left_out[b.tier[meeting]] += sign * (1 - b.placed[meeting])
    for at in range(b.cohorts_from[meeting], b.cohorts_from[meeting + 1]):
        b.uses[b.cohorts[at] * b.rooms[0] + b.room[b.spot[meeting]]] += sign


def _link(b: Board, meeting: int, spot: int, placed: int) -> None:
    column = column_of(b, meeting, spot)
    b.spot[meeting], b.placed[meeting] = spot, placed
    b.following[meeting] = b.column[column]
    b.column[column] = meeting
    _use(b, meeting, 1)


def _unlink(b: Board, meeting: int) -> None:
    column = column_of(b, meeting, b.spot[meeting])
    earlier = b.column[column]
    if earlier == meeting:
        b.column[column] = b.following[meeting]
    else:
        while b.following[earlier] != meeting:
            earlier = b.following[earlier]
        b.following[earlier] = b.following[meeting]
    _use(b, meeting, -1)
    b.spot[meeting], b.placed[meeting] = NONE, 0


def _log(b: Board, meeting: int) -> None:
    at = 3 * b.logged[0]
    b.journal[at], b.journal[at + 1] = meeting, b.spot[meeting]
    b.journal[at + 2] = b.placed[meeting]
    b.logged[0] += 1


def put(b: Board, meeting: int, spot: int, placed: int) -> None:
    _log(b, meeting)
    _count(b, meeting, spot, placed, 1)
    _link(b, meeting, spot, placed)


def take(b: Board, meeting: int) -> None:
    spot, placed = b.spot[meeting], b.placed[meeting]
    _log(b, meeting)
    _unlink(b, meeting)
    _count(b, meeting, spot, placed, -1)


def begin(b: Board) -> None:
    b.logged[0] = 0
    for level in range(b.last_level[0] + 1):
        b.before[level] = b.totals[level]


def undo(b: Board) -> None:
    """Go back to the last `begin`."""
    for entry in range(b.logged[0] - 1, -1, -1):
        meeting, spot = b.journal[3 * entry], b.journal[3 * entry + 1]
        if spot == NONE:
            _unlink(b, meeting)
        else:
            _link(b, meeting, spot, b.journal[3 * entry + 2])
    for level in range(b.last_level[0] + 1):
        b.totals[level] = b.before[level]


def lay_out(b: Board, lessons: int) -> int:
    """Replace the timetable by that in `queue`: each lesson's meeting, room and flag."""
    for meeting in range(b.meetings[0]):
        if b.spot[meeting] != NONE:
            b.logged[0] = 0
            take(b, meeting)
    for at in range(0, 3 * lessons, 3):
        b.logged[0] = 0
        put(b, b.queue[at], spot_in(b, b.queue[at], b.queue[at + 1]), b.queue[at + 2])
    return lessons


def promote(b: Board, meeting: int) -> None:
    """Count a lesson in the overflow as placed if nothing is in its way."""
    spot = b.spot[meeting]
    if spot != NONE and not b.placed[meeting] and not crowding(b, meeting, spot)[1]:
        take(b, meeting)
        put(b, meeting, spot, 1)


def promote_all(b: Board, _unused: int) -> int:
    for meeting in range(b.meetings[0]):
        b.logged[0] = 0
        promote(b, meeting)
    return 0
