"""Sharing a room by hand: who else must change turn so that a lesson can have one."""

from django.utils.translation import gettext as _

from solver import InputError
from solver.model import splits
from solver.model.occupancy import Occupancy
from solver.model.problem import Class, Meeting
from solver.model.solution import TURNS, Lesson
from solver.model.turns import in_turn, may_take_turns, opposite
from timetabling.services.timetable.timetables import Timetable


def require(klass: Class, meeting: Meeting) -> None:
    """Refuse, with the reason, unless that lesson may take turns."""
    if may_take_turns(klass, meeting):
        return
    if meeting.pin is not None:
        cause = _("%(class)s is pinned on %(time)s, and a pin holds every week. Unpin it first.")
    elif klass.every_week:
        cause = _("%(class)s needs its room every week, so it takes no turns.")
    elif klass.split and klass.split.by == splits.WEEKS:
        cause = _("The groups of %(class)s already alternate weeks, so it takes no turns.")
    else:
        cause = _("%(class)s does not meet in both odd and even weeks on %(time)s.")
    raise InputError("", cause % {"class": klass.id, "time": meeting})


class Sharing:
    """The holders of a timetable's rooms, less the lesson in hand."""

    def __init__(self, timetable: Timetable, in_hand: Lesson | None) -> None:
        self._problem = timetable.problem
        self._timetable = timetable
        self._in_hand = in_hand

    def _holding(self, room: str, period: Meeting) -> list[Lesson]:
        there = self._timetable.occupancy.during(room, period)
        return [x for x in there if x in self._timetable.holders and x != self._in_hand]

    def making_way(self, lesson: Lesson, turn: str) -> list[Lesson]:
        """The holders that must change turn, each on its new one. A change can force the next."""
        given = {lesson: turn}
        waiting = [lesson]
        for mover in waiting:
            period = in_turn(self._problem.meeting_of(mover), given[mover])
            for other in self._holding(mover.room, period):
                if other not in given:
                    require(self._problem.class_by_id[other.klass], self._problem.meeting_of(other))
                    given[other] = opposite(given[mover])
                    waiting.append(other)
        changed = [each.on(given[each]) for each in waiting]
        if Occupancy(self._problem, changed).contested:
            cause = _("Only two lessons can take turns at one time, and %(room)s already has two.")
            raise InputError("", cause % {"room": lesson.room})
        return changed[1:]

    def easiest(self, lesson: Lesson) -> tuple[str, list[Lesson]] | None:
        """The turn that changes the fewest others, and those. None if it can take neither."""
        found = []
        for turn in reversed(TURNS):
            try:
                found.append((turn, self.making_way(lesson, turn)))
            except InputError:
                continue
        return min(found, key=lambda each: len(each[1]), default=None)

    def partners(self, lesson: Lesson) -> list[Lesson]:
        """The holders that have its room at its hours, in whichever weeks."""
        return self._holding(lesson.room, self._problem.meeting_of(lesson))
