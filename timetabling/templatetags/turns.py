"""What a page says of turns under the verdict."""

from django import template

from timetabling.models import Term
from timetabling.services.availability import term_calendar
from timetabling.services.planning import prospects
from timetabling.services.timetable import turn_dates
from timetabling.services.timetable.timetables import Timetable

register = template.Library()

NAMED = 20


@register.inclusion_tag("turns/_offer.html", takes_context=True)
def turns_offer(context: template.Context, timetable: Timetable) -> dict[str, object]:
    request = context["request"]
    run = context.get("run")
    is_deciding = context.get("proposed") or (run and run.active)
    # Before the first solve, what an imported timetable leaves out may well fit every week.
    if is_deciding or context.get("brought") or not timetable.unplaced or not timetable.lessons:
        return {}
    offer = prospects.offer(request.term, timetable)
    if offer and (offer.placed <= timetable.placed or not offer.fortnightly):
        return {}
    if not offer and (_fit_no_room(timetable) or prospects.all_fit(request.term, timetable)):
        return {}
    return {"shown": True, "offer": offer, "request": request}


def _fit_no_room(timetable: Timetable) -> bool:
    """Of the classes that are short: then there is no place for them to share."""
    suiting = timetable.problem.suitability.suiting
    return not any(suiting(short.klass) for short in timetable.shortfalls)


@register.inclusion_tag("turns/_uneven.html")
def uneven_turns(timetable: Timetable, term: Term) -> dict[str, object]:
    calendar = term_calendar.of(term) if timetable.fortnightly else None
    found = turn_dates.uneven(timetable, calendar)
    return {"count": len(found), "named": list(map(str, found[:NAMED]))}
