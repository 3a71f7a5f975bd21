"""What the grid's panel offers a lesson in hand by way of turns."""

import json
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver.model.problem import Class, Meeting
from solver.model.solution import Lesson
from solver.model.turns import may_take_turns, opposite
from timetabling.services.planning import drop_targets, moves
from timetabling.services.planning.turn_taking import Sharing
from timetabling.services.timetable.timetables import Timetable

MOST_PLACES = 12


class Action(NamedTuple):
    label: str
    # For the moves route.
    body: str


class Place(NamedTuple):
    room: str
    time: Meeting
    label: str
    body: str


def _body(klass: Class, before: Lesson | None, after: Lesson, turn: str) -> str:
    step = moves.Step(klass.id, before, after, stamp=moves.stamp(klass), turn=turn)
    return json.dumps({"moves": [moves.write_step(step._replace(share=turn != moves.WEEKLY))]})


def actions(timetable: Timetable, klass: Class, lesson: Lesson | None) -> Iterator[Action]:
    """In the place where it is."""
    if lesson is None or not may_take_turns(klass, klass.meetings[lesson.meeting]):
        return
    turn = klass.meetings[lesson.meeting].was_turn
    if lesson not in timetable.holders and lesson not in timetable.misfits:
        sharing = Sharing(timetable, lesson)
        if way := sharing.easiest(lesson):
            label = _("Take turns with %(classes)s")
            label %= {"classes": moves.named(sharing.partners(lesson))}
            yield Action(label, _body(klass, lesson, lesson, way[0]))
    elif turn:
        yield Action(_("Swap weeks"), _body(klass, lesson, lesson, opposite(turn)))
    if turn:
        yield Action(_("Hold it every week"), _body(klass, lesson, lesson, moves.WEEKLY))


def places(
    timetable: Timetable,
    klass: Class,
    lesson: Lesson | None,
    targets: dict[int, list[drop_targets.Target]],
) -> list[Place]:
    """Among the places that are taken, those that it could have every other week."""
    if lesson and klass.meetings[lesson.meeting].pin:
        return []
    sharing = Sharing(timetable, lesson)

    def found() -> Iterator[Place]:
        for index, of_meeting in targets.items():
            meeting = klass.meetings[index]
            taken = (target for target in of_meeting if target.state == "clashing")
            for target in taken if may_take_turns(klass, meeting) else ():
                there = Lesson(klass.id, index, target.room.id)
                if (others := sharing.partners(there)) and (way := sharing.easiest(there)):
                    label = _("with %(classes)s") % {"classes": moves.named(others)}
                    yield Place(there.room, meeting, label, _body(klass, lesson, there, way[0]))

    return list(islice(found(), MOST_PLACES))
