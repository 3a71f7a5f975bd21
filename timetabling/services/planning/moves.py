"""A person's changes to the draft: moving, pinning and taking lessons off the grid."""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError, suggest
from solver.io.formats import Json
from solver.model import rules
from solver.model.occupancy import Occupancy
from solver.model.problem import Class, Meeting, Problem
from solver.model.solution import TURNS, Lesson
from solver.model.turns import in_turn
from timetabling.models import Action, Placement, Term
from timetabling.notation.weeks import describe
from timetabling.services.base.access import Access
from timetabling.services.history import edits
from timetabling.services.planning import drop_targets, proposals, turn_taking
from timetabling.services.timetable import holding, left_waiting, snapshots, timetables

ACTIONS = (
    Action.LESSON_MOVED,
    Action.LESSON_PINNED,
    Action.LESSON_UNPINNED,
    Action.LESSON_LIFTED,
    Action.OVERFLOW_CLEARED,
    Action.TURN_CHANGED,
)
WEEKLY = "weekly"


class Step(NamedTuple):
    """A move. With `pin` None a pin goes with its lesson; `stamp` is the class's as last seen."""

    klass: str
    before: Lesson | None
    after: Lesson | None
    pin: bool | None = None
    stamp: str = ""
    # "odd", "even" or `WEEKLY`. With None, a lesson has its turn for as long as it stays put.
    turn: str | None = None
    # The lessons that hold the room in those weeks take the others.
    share: bool = False


def stamp(klass: Class) -> str:
    """Changes with the class's meetings, so that an index cannot come to mean another time."""
    parts = [(m.day, m.start, m.end, sorted(m.weeks or ()), m.was, m.pin) for m in klass.meetings]
    turns = [meeting.was_turn for meeting in klass.meetings]
    return hashlib.sha256(repr([*parts, *turns * any(turns)]).encode()).hexdigest()[:12]


def class_named(problem: Problem, name: str) -> Class:
    if name not in problem.class_by_id:
        raise InputError("", _("This term has no class “%(class)s”.") % {"class": name})
    return problem.class_by_id[name]


def write_step(step: Step) -> Json:
    def spot(lesson: Lesson | None) -> Json | None:
        return None if lesson is None else {"meeting": lesson.meeting, "room": lesson.room}

    move = {"class": step.klass, "from": spot(step.before), "to": spot(step.after)}
    turning = {"turn": step.turn, "share": step.share} if step.turn else {}
    return move | {"stamp": step.stamp} | turning


def write_chain(problem: Problem, chain: suggest.Chain) -> Json:
    """The request that accepts a suggestion, and that is refused once it has gone stale."""
    steps = (
        Step(name, old, new, stamp=stamp(problem.class_by_id[name]), turn=new and new.turn)
        for name, old, new in chain.moves
    )
    return {"moves": list(map(write_step, steps)), "allow_clashes": False}


def apply(access: Access, term: Term, steps: Sequence[Step], *, allow_clashes: bool = True) -> str:
    """Make all the moves as one change, or none of them. Returns what happened, in words."""
    if any(step.before is None and step.after is None for step in steps):
        raise InputError("", _("A move needs a place to leave, a place to go to, or both."))
    if any(step.share for step in steps) and (len(steps) > 1 or steps[0].turn not in TURNS):
        raise InputError("share", _("Sharing takes one move, with an odd or even turn."))
    with edits.edit(access, term, *_action(steps)) as edit:
        steps = [*steps, *_making_way(term, steps[0])] if steps and steps[0].share else steps
        names = {step.klass for step in steps}
        wanted = {step.after.room for step in steps if step.after and not allow_clashes}
        then = _part(term, wanted, names).snapshot
        now = replace(then, problem=_moved(then.problem, steps))
        occupancy = Occupancy(now.problem, now.lessons)
        for lesson in (step.after for step in steps if step.after and not allow_clashes):
            if others := occupancy.rivals(lesson.on(now.problem.meeting_of(lesson).was_turn)):
                cause = _("%(class)s would now clash with %(rivals)s in %(room)s.")
                names_of = {"class": lesson.klass, "rivals": named(others), "room": lesson.room}
                raise InputError("", cause % names_of)
        proposals.place(
            edit, now, {name: [x for x in now.lessons if x.klass == name] for name in names}
        )
    outcomes = [_outcome(now.problem, step) for step in steps]
    return " ".join(outcomes + left_waiting.told(term, filter(None, [edit.change])))


def _part(term: Term, rooms: set[str], classes: set[str]) -> timetables.Timetable:
    """As much of the draft as has these rooms and classes, by id."""
    keys = [key for key, room in snapshots.rooms(term).items() if room.id in rooms] if rooms else []
    return holding.in_rooms(term, keys, also=term.classes.filter(code__in=classes))


def _making_way(term: Term, step: Step) -> list[Step]:
    if step.after is None or step.turn is None:
        return []
    timetable = _part(term, {step.after.room}, {step.klass})
    # A move that cannot be made is refused in its own words.
    _moved(timetable.problem, [step])
    others = turn_taking.Sharing(timetable, step.before).making_way(step.after, step.turn)
    return [Step(other.klass, other, other, turn=other.turn) for other in others]


def _action(steps: Sequence[Step]) -> tuple[Action, str]:
    action = Action.LESSON_MOVED
    if all(step.after is None for step in steps):
        action = Action.LESSON_LIFTED
    elif all(step.before == step.after and step.turn and not step.pin for step in steps):
        action = Action.TURN_CHANGED
    elif all(step.before == step.after for step in steps):
        action = Action.LESSON_PINNED if steps[0].pin else Action.LESSON_UNPINNED
    subjects = (f"{s.klass} → {s.after.room}" if s.after else s.klass for s in steps)
    return action, ", ".join(subjects)


def _moved(problem: Problem, steps: Sequence[Step]) -> Problem:
    """Every lesson is lifted before any is put down, so that two can swap."""
    classes = dict(problem.class_by_id)
    for step in steps:
        if step.stamp not in ("", stamp(class_named(problem, step.klass))):
            cause = _("Someone has just moved or edited %(class)s. Look at it again.")
            raise InputError("", cause % {"class": step.klass})
        if step.before:
            drop_targets.require(classes[step.klass], step.before)
            classes[step.klass] = _with(classes[step.klass], step.before.meeting, None, False)
    # Lessons that were on the grid go first: only what is left over can come from off it.
    for step in sorted(steps, key=lambda step: step.before is None):
        if step.after:
            classes[step.klass] = _put(problem, classes[step.klass], step, step.after)
    return replace(problem, classes=tuple(classes.values()))


def _put(problem: Problem, klass: Class, step: Step, lesson: Lesson) -> Class:
    drop_targets.require(klass, None)
    names = {"class": klass.id, "room": lesson.room, "index": lesson.meeting}
    room = problem.room_by_id.get(lesson.room)
    if room is None:
        raise InputError("", _("This term has no room “%(room)s”.") % names)
    if not 0 <= lesson.meeting < len(klass.meetings):
        raise InputError("", _("%(class)s has no meeting number %(index)d.") % names)
    meeting = klass.meetings[lesson.meeting]
    if meeting.was is not None:
        cause = _("%(class)s already has a lesson on %(time)s.")
        raise InputError("", cause % (names | {"time": meeting}))
    target = drop_targets.Target(room, [], rules.objections(problem, klass, room, meeting))
    if target.state == "closed":
        raise InputError("", _("%(room)s is closed on %(time)s.") % (names | {"time": meeting}))
    if target.objections and not step.pin and lesson != step.before:
        cause = _("%(room)s %(objections)s. Only a pin can put %(class)s there.")
        raise InputError("", cause % (names | {"objections": objected(target.objections)}))
    had_pin = step.before is not None and problem.meeting_of(step.before).pin is not None
    pin = had_pin if step.pin is None else step.pin
    turn = step.turn
    if turn is None and lesson == step.before:
        turn = problem.meeting_of(lesson).was_turn
    if turn in TURNS and step.pin:
        cause = _("A pin holds every week, so %(class)s cannot be pinned while it takes turns.")
        raise InputError("", cause % names)
    if turn in TURNS:
        turn_taking.require(klass, replace(meeting, pin=room.id if pin else None))
    return _with(klass, lesson.meeting, room.id, pin, None if turn == WEEKLY else turn)


def _with(klass: Class, index: int, room: str | None, pin: bool, turn: str | None = None) -> Class:
    meetings: list[Meeting] = list(klass.meetings)
    meetings[index] = replace(meetings[index], was=room, pin=room if pin else None, was_turn=turn)
    return replace(klass, meetings=tuple(meetings))


def named(lessons: Sequence[Lesson]) -> str:
    return ", ".join(dict.fromkeys(lesson.klass for lesson in lessons))


def objected(objections: Sequence[rules.Objection]) -> str:
    return "; ".join(objection.text for objection in objections)


def _outcome(problem: Problem, step: Step) -> str:
    if step.after is None:
        return _("%(class)s is off the grid.") % {"class": step.klass}
    meeting = problem.meeting_of(step.after)
    if meeting.pin is not None:
        text = _("%(class)s is pinned in %(room)s, %(time)s.")
    elif meeting.was_turn:
        text = _("%(class)s takes turns in %(room)s, %(time)s: %(weeks)s.")
    elif step.before == step.after and step.turn:
        text = _("%(class)s is now in %(room)s every week, %(time)s.")
    elif step.before == step.after:
        text = _("%(class)s is no longer pinned.")
    else:
        text = _("%(class)s is now in %(room)s, %(time)s.")
    weeks = describe(in_turn(meeting, meeting.was_turn), problem.term)
    names = {"class": step.klass, "room": step.after.room, "time": meeting}
    return text % (names | {"weeks": weeks[:1].lower() + weeks[1:]})


def removable(timetable: timetables.Timetable) -> list[Lesson]:
    """The overflow, less what a person pinned."""
    return [lesson for lesson in timetable.overflow if timetable.meeting(lesson).pin is None]


def clear_overflow(access: Access, term: Term) -> str:
    with edits.edit(access, term, Action.OVERFLOW_CLEARED) as edit:
        timetable = timetables.draft(term)
        lessons = removable(timetable)
        edit.delete(Placement(meeting_id=timetable.key(lesson)) for lesson in lessons)
    text = ngettext(
        "%(count)d lesson was taken off the grid.",
        "%(count)d lessons were taken off the grid.",
        len(lessons),
    )
    return text % {"count": len(lessons)}
