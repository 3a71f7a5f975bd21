"""The published week on paper, for a unit that needs no public link."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from timetabling.models import Role
from timetabling.services.availability import term_calendar
from timetabling.views import day_lists
from timetabling.views.base import Request, term_view


@term_view(Role.VIEWER)
def printed_week(request: Request) -> HttpResponse:
    term = request.term
    usual = term_calendar.today_or_start(term)
    context = day_lists.printed_week(request, term, None, usual)
    return render(request, "dates/printed_week.html", context)


urlpatterns = [path("terms/<int:term>/dates/print/", printed_week, name="printed-week")]
