"""A timetable in arrays, with every criterion kept up to date and every change undoable."""

from typing import NamedTuple

from solver.kernels import NONE, Ints

# Places in `Board.totals`, most important first. MAIN and OTHER are the overflow and the
# conflicts, in the objective's order. DEMOTED counts lessons that had a room to themselves.
# From COSTS there is a level for each tabled criterion, and after them the empty seats.
MAIN, MOVED, UNSERVED, PRIORITY, OTHER, DEMOTED, OVER, SPLIT, COSTS = range(9)
DAYS = 7


class Board(NamedTuple):
    # By meeting. Those of a demand are consecutive, and so are those of a class.
    day: Ints
    start: Ints
    end: Ints
    early_weeks: Ints
    late_weeks: Ints
    students: Ints
    priority: Ints
    demand_from: Ints
    demand_to: Ints
    class_from: Ints
    class_to: Ints
    spots_from: Ints
    spots_to: Ints
    home: Ints  # The spot of the room that it had.
    settled: Ints  # It had a room, and no clash there.
    # By spot, which is an entry in a list of rooms. Meetings with equal lists share them.
    room: Ints
    seats: Ints
    clear: Ints  # No firm pin is in the way.
    costs: Ints  # Several for each spot: one for each tabled criterion.
    # The timetable, by meeting; and for each room and day, a linked list of its lessons.
    spot: Ints
    placed: Ints
    following: Ints
    column: Ints
    totals: Ints
    # Single numbers.
    meetings: Ints
    overflow_level: Ints
    conflicts_level: Ints
    last_level: Ints  # That of the empty seats.
    level: Ints  # The last level that counts for now.
    dice: Ints
    clock: Ints
    logged: Ints
    waiting: Ints
    # Working space.
    before: Ints
    journal: Ints
    queue: Ints
    touched: Ints
    offenders: Ints


def column_of(b: Board, meeting: int, spot: int) -> int:
    return b.room[spot] * DAYS + b.day[meeting]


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


def cost_at(b: Board, spot: int, level: int) -> int:
    return b.costs[spot * (b.last_level[0] - COSTS) + level - COSTS]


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
        totals[DEMOTED] += sign * b.settled[meeting]
    elif not is_served(b, meeting):
        totals[UNSERVED] -= sign
    if spot == b.home[meeting]:
        totals[MOVED] -= sign
    spare = b.seats[spot] - b.students[meeting]
    totals[OVER] += sign * max(-spare, 0)
    totals[SPLIT] += sign * adds_a_room(b, meeting, spot)
    for level in range(COSTS, b.last_level[0]):
        totals[level] += sign * cost_at(b, spot, level)
    totals[b.last_level[0]] += sign * max(spare, 0)


def _link(b: Board, meeting: int, spot: int, placed: int) -> None:
    column = column_of(b, meeting, spot)
    b.spot[meeting], b.placed[meeting] = spot, placed
    b.following[meeting] = b.column[column]
    b.column[column] = meeting


def _unlink(b: Board, meeting: int) -> None:
    column = column_of(b, meeting, b.spot[meeting])
    earlier = b.column[column]
    if earlier == meeting:
        b.column[column] = b.following[meeting]
    else:
        while b.following[earlier] != meeting:
            earlier = b.following[earlier]
        b.following[earlier] = b.following[meeting]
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
    """Fill an empty board from `queue`, which holds each lesson's meeting, spot and flag."""
    for at in range(0, 3 * lessons, 3):
        b.logged[0] = 0
        put(b, b.queue[at], b.queue[at + 1], b.queue[at + 2])
    return lessons
