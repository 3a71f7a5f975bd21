"""Changes that might help, drawn from the reasons. None is believed until it has been solved."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice

from solver.explain.board import Board
from solver.explain.changes import (
    AddRoom,
    AddSeats,
    Allow,
    Equip,
    Reopen,
    Unpin,
    Waive,
    period_of,
)
from solver.explain.editing import Change
from solver.explain.evidence import Bottleneck, Held
from solver.explain.other_times import OtherTimes
from solver.explain.reasoning import Reason
from solver.explain.splitting import ways_to_split
from solver.model import rules
from solver.model.problem import Class, Problem, Room
from solver.model.solution import Lesson, Sitting
from solver.model.suitability import nearest_rooms
from solver.runtime.budget import Budget

Idea = tuple[Change, ...]

# "A few more seats": this many, or a quarter of the room if that is more.
FEW_SEATS = 10
NEAREST_ROOMS = 2
MOST_RIVALS = 40


def ideas(reasons: Sequence[Reason], new_room: str, budget: Budget) -> dict[Idea, list[str]]:
    """Each idea with the classes that it is meant for, those meant for the most classes first."""
    if not reasons:
        return {}
    board = reasons[0].board
    times = OtherTimes(reasons[0].board)
    found: dict[Idea, dict[str, None]] = defaultdict(dict)
    for_crowd: dict[object, list[tuple[Idea, str]]] = {}
    for reason in reasons:
        if budget.spent():
            break
        klass = board.problem.class_by_id[reason.klass]
        rivals = list(islice(_rivals(reason), MOST_RIVALS))
        own = [sitting for sitting in board.sittings(klass) if sitting not in board.room_of]
        if reason.evidence not in for_crowd:
            for_crowd[reason.evidence] = [x for s in rivals for x in _openings(board, s, reason)]
        mine = [x for sitting in own for x in _openings(board, sitting, reason)]
        whole = [*_remedies(board, klass, own), _new_room(board, klass, new_room)]
        whole += [(way,) for way in ways_to_split(board.problem, klass)]
        moves = [times.nearest(own + rivals)]
        if moves[0] and moves[0].klass != klass.id:
            moves.append(times.nearest(own))
        mine += [((move,), move.klass) for move in moves if move and move.applies_to(board.problem)]
        for idea, beneficiary in [
            *mine,
            *((i, klass.id) for i in whole),
            *for_crowd[reason.evidence],
        ]:
            found[idea].update({klass.id: None, beneficiary: None})
    short = {reason.klass for reason in reasons}
    ranked = sorted(found, key=lambda idea: -len(short.intersection(found[idea])))
    return {idea: list(found[idea]) for idea in ranked}


def _rivals(reason: Reason) -> Iterator[Sitting]:
    for evidence in reason.evidence:
        if isinstance(evidence, Bottleneck):
            yield from (sitting for window in evidence.windows for sitting in window.sittings)
            yield from (Sitting(lesson.klass, lesson.meeting) for lesson in evidence.guests)
        elif isinstance(evidence, Held):
            yield from (Sitting(lesson.klass, lesson.meeting) for lesson in evidence.holders)


def _openings(board: Board, sitting: Sitting, reason: Reason) -> Iterator[tuple[Idea, str]]:
    """Each way to give the meeting one more room by lifting a single obstacle."""
    problem = board.problem
    meeting = board.meeting(sitting)
    klass = problem.class_by_id[sitting.klass]
    if meeting.pin is not None:
        yield (_unpin(board, sitting.held_in(meeting.pin)),), klass.id
        return
    # One more way into a room that the crowd already fills helps nobody.
    windows = reason.bottleneck.windows if reason.bottleneck else ()
    full = {room for window in windows if sitting in window.sittings for room in window.rooms}
    lifts = []
    suitability, trusted = problem.suitability, problem.trusted_room(meeting)
    near = suitability.nearly_suiting(klass) | suitability.bit.get(trusted, 0)
    for room in suitability.listed(near):
        if room.id in full or not (room.id == trusted or _nearly_seats(problem, klass, room)):
            continue
        obstacles = _obstacles(board, klass, room, sitting)
        if len(obstacles) == 1:
            lifts.append((bool(board.holders(room.id, meeting)), room, obstacles[0]))
    # A campus has hundreds of rooms. Of each kind of lift, those of free, small rooms are enough.
    counts: dict[str, int] = defaultdict(int)
    for _held, room, change in sorted(lifts, key=lambda lift: (lift[0], lift[1].capacity)):
        counts[change.kind] += 1
        if counts[change.kind] <= (1 if isinstance(change, Allow | Waive) else NEAREST_ROOMS):
            yield (change,), klass.id
            if isinstance(change, Waive):
                yield (Equip(room.id, change.feature),), klass.id


def _nearly_seats(problem: Problem, klass: Class, room: Room) -> bool:
    return _capacity_for(problem, klass) - room.capacity <= max(FEW_SEATS, room.capacity // 4)


def _capacity_for(problem: Problem, klass: Class) -> int:
    return -(-klass.students * 100 // (100 + problem.overfill_percent))


def _obstacles(board: Board, klass: Class, room: Room, sitting: Sitting) -> list[Change]:
    """The changes that, all made, would open the room to the meeting; none if nothing would."""
    meeting = board.meeting(sitting)
    changes: list[Change] = []
    for rule, asked, offered in rules.breaches(board.problem, klass, room, meeting):
        match rule:
            case rules.Capacity():
                capacity = _capacity_for(board.problem, klass)
                changes.append(AddSeats(room.id, room.capacity, capacity))
            case rules.Needs():
                changes = [*(Waive(klass.id, need) for need in sorted(asked - offered)), *changes]
            case rules.RoomList():
                changes.append(Allow(klass.id, room.id))
            case _:
                return []
    changes += [Reopen(room.id, c) for c in dict.fromkeys(room.closed) if c.overlaps(meeting)]
    return changes + [_unpin(board, pin) for pin in board.pins(room.id, meeting)]


def _unpin(board: Board, pin: Lesson) -> Unpin:
    return Unpin(pin.klass, pin.meeting, period_of(board.meeting(pin)), pin.room)


def _remedies(board: Board, klass: Class, own: list[Sitting]) -> Iterator[Idea]:
    """For a meeting that has no room at all, everything that one of the nearest would take."""
    stuck = [s for s in own if board.meeting(s).pin is None and not board.clear(s)]
    for sitting in stuck:
        for room in nearest_rooms(board.problem, klass)[:NEAREST_ROOMS]:
            obstacles = _obstacles(board, klass, room, sitting)
            if obstacles and _nearly_seats(board.problem, klass, room):
                yield tuple(obstacles)


def _new_room(board: Board, klass: Class, name: str) -> Idea:
    if suitable := board.suitable(klass):
        model = min(suitable, key=lambda room: (room.capacity, len(room.features)))
        return (AddRoom(name, model.capacity, tuple(sorted(model.features)), model.id),)
    like = board.in_order(klass.rooms)[0] if klass.rooms else None
    return (AddRoom(name, _capacity_for(board.problem, klass), tuple(sorted(klass.needs)), like),)
