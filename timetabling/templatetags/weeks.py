"""Weeks and dates, as people read them."""

from django import template
from django.utils.translation import gettext as _

from solver.model.problem import Term as Dates
from solver.model.solution import TURNS
from solver.model.times import Period
from timetabling.models import Term
from timetabling.notation import date_words, dates, weeks
from timetabling.notation.cells import alphabetical
from timetabling.services.dates import one_date_classes
from timetabling.services.timetable.timetables import Timetable

register = template.Library()

register.filter("date_series", dates.series)
register.filter("one_date", date_words.day)


def _dates(term: Term | None) -> Dates | None:
    return Dates(start=term.start, end=term.end) if term and term.start and term.end else None


@register.filter
def weeks_in(period: Period, term: Term | None) -> str:
    return weeks.describe(period, _dates(term))


@register.simple_tag
def week_choice(number: int, term: Term | None, as_turn: bool) -> str:
    if as_turn:
        return weeks.turn_name(TURNS[number - 1])
    if not (known := _dates(term)):
        return _("Week %(number)s") % {"number": number}
    if number > known.week_of(known.end):
        return _("Outside the term")
    first = max(weeks.date_in(known, number, 0), known.start)
    return dates.stretch(first, min(weeks.date_in(known, number, 6), known.end))


@register.inclusion_tag("dates/_draft_notes.html")
def draft_notes(timetable: Timetable, term: Term, can_edit: bool) -> dict[str, object]:
    """What the dates of the draft's classes do that its weekly grid cannot show."""
    problem = timetable.problem
    outside = [
        (timetable.snapshot.keys.classes[klass.id], klass.id)
        for klass in (problem.classes if problem.term else ())
        if klass.lessons and any(weeks.is_outside(x, problem.term) for x in klass.meetings)
    ]
    kept_out = {name for each in one_date_classes.of_draft(timetable) for name in each.keeps_out}
    names = sorted(kept_out, key=alphabetical)
    return {"outside": outside, "kept_out": names, "term": term, "can_edit": can_edit}
