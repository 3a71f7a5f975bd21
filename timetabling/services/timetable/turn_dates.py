"""The dates of lessons that take turns, and the pairs whose dates holidays have left uneven."""

from datetime import date
from typing import NamedTuple

from django.utils.translation import ngettext

from solver.model.solution import Lesson
from solver.model.times import Period
from solver.model.turns import in_turn, opposite
from timetabling.services.availability.term_calendar import Calendar
from timetabling.services.timetable.timetables import Timetable

# A term of an odd number of weeks already gives one side a date more.
CLEARLY_FEWER = 2


class Uneven(NamedTuple):
    """`lesson` has `dates`, and would have `others` in the weeks that its partners have."""

    lesson: Lesson
    time: Period
    partners: list[Lesson]
    dates: int
    others: int

    def __str__(self) -> str:
        text = ngettext(
            "%(class)s has %(count)d date in %(room)s on %(time)s, against %(others)d in the "
            "weeks of %(partners)s.",
            "%(class)s has %(count)d dates in %(room)s on %(time)s, against %(others)d in the "
            "weeks of %(partners)s.",
            self.dates,
        )
        return text % {
            "class": self.lesson.klass,
            "count": self.dates,
            "room": self.lesson.room,
            "time": self.time,
            "others": self.others,
            "partners": ", ".join(partner.klass for partner in self.partners),
        }


def partners(timetable: Timetable, lesson: Lesson) -> list[Lesson]:
    """Those that hold its room, at its hours, on the other turn."""
    meeting = timetable.meeting(lesson)
    if meeting.was_turn is None:
        return []
    away = in_turn(meeting, opposite(meeting.was_turn))
    found = timetable.occupancy.during(lesson.room, away)
    return [other for other in found if other in timetable.holders]


def uneven(timetable: Timetable, calendar: Calendar | None) -> list[Uneven]:
    if calendar is None:
        return []
    held: dict[Period, list[date]] = {}

    def count(period: Period) -> int:
        if period not in held:
            held[period] = calendar.dates_held(period)
        return len(held[period])

    found = []
    for lesson in timetable.fortnightly:
        meeting = timetable.meeting(lesson)
        assert meeting.was_turn
        own = count(in_turn(meeting, meeting.was_turn))
        others = count(in_turn(meeting, opposite(meeting.was_turn)))
        if others - own >= CLEARLY_FEWER and (sharers := partners(timetable, lesson)):
            found.append(Uneven(lesson, meeting, sharers, own, others))
    return found
