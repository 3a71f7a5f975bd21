"""The first page of the Dates tab: what is coming up, and what needs someone."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from timetabling.models import Role
from timetabling.services.availability import term_calendar
from timetabling.services.dates import coming, names, outages
from timetabling.services.publishing import agenda
from timetabling.views.base import Request, term_view


@term_view(Role.VIEWER)
def overview(request: Request) -> HttpResponse:
    term = request.term
    today = term_calendar.today(term)
    items = coming.items(term)
    standings = outages.standings(term, [item.outage for item in items if item.outage])
    context = {
        "today": today,
        "items": items,
        "more": len(items) == coming.MOST,
        "rooms": names.room_ids(term),
        "standings": {each.outage.pk: each for each in standings},
        "lapsed": len(agenda.lapsed(term, today)),
        "published": term.releases.exists(),
    }
    return render(request, "dates/coming.html", context)


urlpatterns = [path("terms/<int:term>/dates/", overview, name="dates")]
