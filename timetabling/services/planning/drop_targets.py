"""Where a lesson can be put."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from solver import InputError, suggest
from solver.model import rules
from solver.model.occupancy import Occupancy
from solver.model.problem import Class, Room
from solver.model.solution import Lesson
from solver.model.times import Taken
from timetabling.services.timetable.timetables import Timetable


class Target(NamedTuple):
    room: Room
    rivals: list[Lesson]
    objections: list[rules.Objection]
    # What closes it, if that is not the unit's own closure.
    taken: Taken | None = None

    @property
    def state(self) -> str:
        """Free, clashing, unsuitable (a pin can overrule that) or closed (nothing can)."""
        if any(objection.kind == "closed" for objection in self.objections):
            return "closed"
        return "unsuitable" if self.objections else "clashing" if self.rivals else "free"


def off_grid(klass: Class) -> int:
    return klass.lessons - sum(meeting.was is not None for meeting in klass.meetings)


def require(klass: Class, lesson: Lesson | None) -> None:
    """Refuse unless the draft has this lesson or, for None, one of the class's is off the grid."""
    if lesson is None:
        there = off_grid(klass) > 0
        cause = _("Every lesson of %(class)s is already on the grid.")
    else:
        there = any(lesson == (klass.id, i, m.was) for i, m in enumerate(klass.meetings))
        cause = _("That lesson of %(class)s is no longer there. Someone may have just moved it.")
    if not there:
        raise InputError("", cause % {"class": klass.id})


def of_lesson(occupancy: Occupancy, klass: Class, lesson: Lesson | None) -> dict[int, list[Target]]:
    """Every room at each meeting that the lesson could take, by the meeting's index."""
    problem = occupancy.problem
    return {
        index: [
            Target(
                room,
                [x for x in occupancy.rivals(Lesson(klass.id, index, room.id)) if x != lesson],
                rules.objections(problem, klass, room, meeting),
                next(
                    (c for c in room.closed if isinstance(c, Taken) and c.overlaps(meeting)), None
                ),
            )
            for room in problem.rooms
            if (klass.id, index, room.id) != lesson
        ]
        for index, meeting in enumerate(klass.meetings)
        if meeting.was is None or (lesson and lesson.meeting == index)
    }


def suggestions(timetable: Timetable, klass: Class, lesson: Lesson | None) -> list[suggest.Chain]:
    require(klass, lesson)
    lists = timetable.assignments, timetable.overflow
    return suggest.chains(timetable.problem, *lists, klass.id, lesson)
