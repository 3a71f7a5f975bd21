"""What the grid's templates need besides times and icons."""

from django import template

from solver.model.times import DAYS
from timetabling.services.timetable.shown import ShownLesson
from timetabling.views import cards

register = template.Library()

register.filter("few", cards.few)


@register.filter
def day_code(day: int) -> str:
    return DAYS[day]


@register.filter
def weeks_held(lesson: ShownLesson) -> str:
    """Empty for every week."""
    return " ".join(map(str, sorted(lesson.period.weeks or ())))
