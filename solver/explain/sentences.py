"""Evidence in words."""

from collections import defaultdict
from collections.abc import Iterator

from solver.explain.board import Board
from solver.explain.evidence import (
    Bottleneck,
    Closed,
    Evidence,
    Exempt,
    Held,
    Outranked,
    Unsuited,
    Vacant,
    Window,
)
from solver.explain.phrases import dated, listing, when
from solver.i18n import gettext as _
from solver.i18n import ngettext
from solver.model.problem import Class, Problem, Room
from solver.model.rules import objections
from solver.model.solution import ODD, Lesson
from solver.model.times import Period

MOST_CAUSES = 3
MOST_HOLDERS = 4


def describe(board: Board, klass: Class, evidence: Evidence) -> str:
    match evidence:
        case Unsuited(nearest):
            return _unsuited(board.problem, klass, nearest)
        case Closed(meetings, rooms):
            text = ngettext(
                "the only room that suits it, %(rooms)s, is closed.",
                "the rooms that suit it, %(rooms)s, are closed.",
                len(rooms),
            )
            return dated(
                board.problem.term,
                text % {"rooms": listing(rooms)},
                *(klass.meetings[i] for i in meetings),
            )
        case Vacant() | Exempt():
            return _vacant(board, evidence)
        case Outranked(classes):
            text = ngettext(
                "%(classes)s is in an earlier tier, and so is served first.",
                "%(classes)s are in earlier tiers, and so are served first.",
                len(classes),
            )
            return text % {"classes": listing(classes, MOST_HOLDERS)}
        case Held():
            return _held(board, klass, evidence)
    return " ".join(_crowd(board, evidence))


def _weeks_of(lesson: Lesson) -> str:
    return _("odd weeks") if lesson.turn == ODD else _("even weeks")


def _vacant(board: Board, evidence: Vacant | Exempt) -> str:
    lesson = evidence.lesson
    if isinstance(evidence, Exempt):
        text = _("%(room)s is free in %(weeks)s, but this class never takes turns.")
    elif lesson.turn:
        text = _("%(room)s is free in %(weeks)s, and can take it then.")
    else:
        text = _("%(room)s is free and can take it.")
    names = {"room": lesson.room, "weeks": _weeks_of(lesson)}
    return dated(board.problem.term, text % names, board.meeting(lesson))


def _holder(board: Board, lesson: Lesson) -> str:
    if board.meeting(lesson).pin == lesson.room:
        text = _("%(room)s by %(class)s (pinned)")
    elif lesson.turn:
        text = _("%(room)s by %(class)s (%(weeks)s)")
    else:
        text = _("%(room)s by %(class)s")
    weeks = lesson.turn and _weeks_of(lesson)
    return text % {"room": lesson.room, "class": lesson.klass, "weeks": weeks}


def _unsuited(problem: Problem, klass: Class, nearest: str | None) -> str:
    if nearest is None:
        return _("There are no rooms.")
    if klass.rooms is not None and not klass.rooms:
        return _("No room suits it, because its list of allowed rooms is empty.")
    faults = [fault.text for fault in objections(problem, klass, problem.room_by_id[nearest])]
    text = _("No room suits it. The one that comes nearest, %(room)s, %(faults)s.")
    return text % {"room": nearest, "faults": listing(faults)}


def _held(board: Board, klass: Class, held: Held) -> str:
    meeting = klass.meetings[held.meeting]
    # Only with turns can a room have two.
    count = len({lesson.room for lesson in held.holders} if board.turns else held.holders)
    holders = [_holder(board, lesson) for lesson in held.holders[:MOST_HOLDERS]]
    if meeting.pin is not None:
        text = _("the room that it is pinned to is taken: %(holders)s.")
    else:
        text = ngettext(
            "the only room that it could use is taken: %(holders)s.",
            "all %(count)d rooms that it could use are taken for some or all of that "
            "time: %(holders)s.",
            count,
        )
    return dated(
        board.problem.term,
        text % {"count": count, "holders": listing(holders, MOST_HOLDERS, len(held.holders))},
        meeting,
    )


def _crowd(board: Board, crowd: Bottleneck) -> Iterator[str]:
    classes = [board.problem.class_by_id[name] for name in crowd.classes]
    times = len(crowd.windows)
    figures = {"classes": len(classes), "lessons": crowd.lessons, "places": crowd.places}
    if crowd.lessons > len(classes):
        text = ngettext(
            "%(classes)d class needs %(lessons)d lessons then.",
            "%(classes)d classes need a total of %(lessons)d lessons then.",
            len(classes),
        )
    elif times == 1:
        text = _("%(classes)d classes need a room at once.")
    else:
        text = _("%(classes)d classes each need a room at one of these times.")
    yield dated(board.problem.term, text % figures, *crowd.times)
    rooms, supply = _supply(board, classes)
    yield supply
    gaps = _gaps(board, crowd, rooms)
    yield from gaps
    if gaps:
        text = ngettext(
            "So only %(places)d lesson fits.", "So only %(places)d lessons fit.", crowd.places
        )
        yield text % figures
    elif times > 1:
        text = _("So only %(places)d lessons fit: %(rooms)d at each of the %(times)d times.")
        yield text % (figures | {"rooms": len(rooms), "times": times})
    if guests := list(dict.fromkeys(lesson.klass for lesson in crowd.guests)):
        text = ngettext(
            "%(classes)s also uses one of those rooms then, having no free room to move to.",
            "%(classes)s also use those rooms then, having no free room to move to.",
            len(guests),
        )
        yield text % {"classes": listing(guests, most=4)}


def _supply(board: Board, classes: list[Class]) -> tuple[list[Room], str]:
    """The rooms that suit any of the classes, by the plainest rule that picks out just those."""
    problem = board.problem
    ids = {room.id for klass in classes for room in board.suitable(klass)}
    students = min(klass.students for klass in classes)
    needs = frozenset.intersection(*(klass.needs for klass in classes))
    large = {room.id for room in problem.rooms if problem.seats(room) >= students}
    equipped = {room.id for room in problem.rooms if needs <= room.features}
    count = len(ids)
    if count == len(problem.rooms):
        text = ngettext("There is only %(count)d room.", "There are only %(count)d rooms.", count)
    elif ids == large:
        text = ngettext(
            "Each has %(students)d students or more, and only %(rooms)s takes that many.",
            "Each has %(students)d students or more, and only %(count)d rooms take that many "
            "(%(rooms)s).",
            count,
        )
    elif ids == equipped:
        text = ngettext(
            "Each needs %(needs)s, which only %(rooms)s has.",
            "Each needs %(needs)s, which only %(count)d rooms have (%(rooms)s).",
            count,
        )
    elif ids == large & equipped:
        text = ngettext(
            "Each needs %(needs)s and has %(students)d students or more, which leaves only "
            "%(rooms)s.",
            "Each needs %(needs)s and has %(students)d students or more, which leaves only "
            "%(count)d rooms (%(rooms)s).",
            count,
        )
    else:
        text = ngettext(
            "Only %(rooms)s suits them.",
            "Only %(count)d rooms suit any of them (%(rooms)s).",
            count,
        )
    return [problem.room_by_id[name] for name in board.in_order(ids)], text % {
        "count": count,
        "rooms": listing(board.in_order(ids)),
        "students": students,
        "needs": listing(sorted(needs)) if needs else "",
    }


def _gaps(board: Board, crowd: Bottleneck, rooms: list[Room]) -> list[str]:
    """Why some windows have fewer rooms than suit the classes."""
    causes: list[str] = []
    narrower: dict[tuple[str, ...], list[Period]] = defaultdict(list)
    for window in crowd.windows:
        lost = [_lost(board, window, room) for room in rooms if room.id not in window.rooms]
        if all(lost) and len(lost) <= MOST_CAUSES:
            causes += lost
        else:
            narrower[window.rooms].append(window.period)
    for left, periods in narrower.items():
        text = ngettext(
            "those that meet then can use only %(rooms)s.",
            "those that meet then can use only %(count)d rooms (%(rooms)s).",
            len(left),
        )
        causes.append(
            dated(board.problem.term, text % {"count": len(left), "rooms": listing(left)}, *periods)
        )
    return list(dict.fromkeys(causes))


def _lost(board: Board, window: Window, room: Room) -> str:
    """The closure or pin that takes the room from the window; empty if it is neither."""
    meetings = [board.meeting(sitting) for sitting in window.sittings]
    if not any(map(room.is_open, meetings)):
        closures = (closure for closure in room.closed if any(map(closure.overlaps, meetings)))
        return _("%(room)s is closed on %(time)s.") % {
            "room": room.id,
            "time": when(*closures, term=board.problem.term),
        }
    if pins := board.pins(room.id, window.period):
        text = _("%(class)s is pinned to %(room)s on %(time)s.")
        return text % {
            "class": pins[0].klass,
            "room": room.id,
            "time": when(board.meeting(pins[0]), term=board.problem.term),
        }
    return ""
