"""Moving a lesson on the grid of a real week, which changes that one date."""

from typing import NamedTuple

from django.db import transaction
from django.utils.translation import gettext as _

from solver import InputError
from solver.model.occupancy import Occupancy
from solver.model.problem import Class
from solver.model.solution import Lesson
from timetabling.notation import date_words
from timetabling.services.availability import room_rights
from timetabling.services.base.access import Access
from timetabling.services.dates import date_changes
from timetabling.services.dates.real_week import DatedMeeting, RealWeek, change_for, dated
from timetabling.services.planning import drop_targets, moves
from timetabling.services.timetable.snapshots import Snapshot


class InHand(NamedTuple):
    """`source` is None for a lesson that the weekly plan has put at no meeting."""

    klass: Class
    source: DatedMeeting | None


def in_hand(shown: Snapshot, name: str, lesson: Lesson | None) -> InHand:
    """The lesson on the grid or, for None, the class's first that is off it."""
    klass = moves.class_named(shown.problem, name)
    drop_targets.require(klass, lesson)
    if lesson:
        return InHand(klass, dated(klass.meetings[lesson.meeting]))
    waiting = (x for x in map(dated, klass.meetings) if x.occurrence and x.was is None)
    return InHand(klass, next(waiting, None))


def can_go(hand: InHand, target: DatedMeeting) -> bool:
    if hand.source is None:
        return target.occurrence is None and target.planned.spare
    return target is hand.source or target.occurrence is None


def targets(week: RealWeek, hand: InHand) -> dict[int, list[drop_targets.Target]]:
    """Every room at each meeting that the lesson could take, by the meeting's index."""
    holding = week.holding()
    klass = holding.problem.class_by_id[hand.klass.id]
    meetings = list(map(dated, hand.klass.meetings))
    held = (
        Lesson(klass.id, index, meeting.was)
        for index, meeting in enumerate(meetings)
        if meeting is hand.source and meeting.holds_room and meeting.was
    )
    occupancy = Occupancy(holding.problem, holding.lessons)
    found = drop_targets.of_lesson(occupancy, klass, next(held, None))
    return {index: rooms for index, rooms in found.items() if can_go(hand, meetings[index])}


@transaction.atomic
def apply(access: Access, week: RealWeek, step: moves.Step) -> str:
    """Make the move, and say what happened. Off the grid is cancelled."""
    room_rights.lock(access.unit)
    shown = week.shown().snapshot
    hand = in_hand(shown, step.klass, step.before)
    if step.stamp and step.stamp != moves.stamp(hand.klass):
        raise InputError("", _("Someone has just changed this class's week. Look at it again."))
    target = hand.source
    room = None
    if after := step.after:
        target = dict(enumerate(map(dated, hand.klass.meetings))).get(after.meeting)
        room = shown.keys.rooms.get(after.room)
    if target is None or not can_go(hand, target) or (after and room is None):
        raise InputError("", _("That lesson cannot go there this week."))
    change = change_for(hand.source or target, target, room)
    date_changes.make(access, week.term, change, overrule=bool(step.pin))
    names = {
        "class": step.klass,
        "room": after and after.room,
        "when": date_words.span(target.when.date, target.when.date, target.start, target.end),
    }
    if after is None:
        return _("%(class)s is cancelled on %(when)s. Its other dates stay.") % names
    return _("%(class)s is in %(room)s on %(when)s. Its other dates stay.") % names
