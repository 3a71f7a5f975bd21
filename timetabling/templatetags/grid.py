"""What the grid's templates need besides times and icons."""

from django import template

from solver.model.times import DAYS, clock, day_name
from timetabling.services.timetable.shown import ShownLesson
from timetabling.views import cards

register = template.Library()

register.filter("few", cards.few)


@register.filter
def day_code(day: int) -> str:
    return DAYS[day]


@register.filter
def which_lesson(lesson: ShownLesson | None) -> str:
    """As little as tells it from its class's other lessons: its day, then hour, then room."""
    if lesson is None:
        return ""
    own = lesson.meeting
    others = [x for x in lesson.klass.meetings if x is not own and x.was is not None]
    that_day = [x.start for x in others if x.day == own.day]
    parts = (
        others and day_name(own.day)[:3].capitalize(),
        that_day and clock(own.start),
        own.start in that_day and lesson.grid_room,
    )
    return " ".join(part for part in parts if isinstance(part, str))


@register.filter
def weeks_held(lesson: ShownLesson) -> str:
    """Empty for every week."""
    return " ".join(map(str, sorted(lesson.period.weeks or ())))
