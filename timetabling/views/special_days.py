"""A term's calendar: its months at a glance, and its holidays."""

from calendar import monthrange
from datetime import date
from itertools import groupby

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from solver import InputError
from timetabling.forms.special_days import CalendarFileForm, SpecialDayForm, packed, unpacked
from timetabling.models import Role
from timetabling.notation.special_days import every_date
from timetabling.services.availability import term_calendar
from timetabling.services.availability.term_calendar import Calendar, CalendarDay
from timetabling.services.catalog import special_days
from timetabling.views import editing
from timetabling.views.base import FORM, POST, Request, back_with, posted, refuse, term_view


def _months(calendar: Calendar) -> list[tuple[date, list[list[CalendarDay | None]]]]:
    """Each month's first date, and its weeks from Monday to Sunday."""
    first = calendar.dates.start.replace(day=1)
    end = calendar.dates.end
    last = end.replace(day=monthrange(end.year, end.month)[1])
    found = []
    for month, dates in groupby(every_date(first, last), key=lambda day: day.replace(day=1)):
        cells: list[CalendarDay | None] = [None] * month.weekday()
        cells += map(calendar.day, dates)
        found.append((month, [cells[at : at + 7] for at in range(0, len(cells), 7)]))
    return found


def _page(request: Request, calendar: Calendar, **forms: object) -> HttpResponse:
    context = {
        "dates": calendar.dates,
        "months": _months(calendar),
        "listed": special_days.of_term(request.term),
        "form": SpecialDayForm(None, calendar.dates),
        "upload": CalendarFileForm(None, None, calendar.dates),
    }
    return render(request, "dates/calendar.html", context | forms | editing.done(request))


@term_view(Role.VIEWER, FORM)
def overview(request: Request) -> HttpResponse:
    if request.method == "POST":
        request.access.require(Role.COORDINATOR)
    if not (calendar := term_calendar.of(request.term)):
        return render(request, "dates/undated.html")
    form = SpecialDayForm(posted(request), calendar.dates)
    if form.is_valid():
        try:
            _rows, change = special_days.add(request.access, request.term, form.special_days())
            return editing.offering_undo(request, "term-calendar", change)
        except InputError as error:
            place = "dates" if error.place in ("from", "to") else error.place
            refuse(form, InputError(place, error.cause))
    return _page(request, calendar, form=form)


@term_view(Role.COORDINATOR, POST)
def upload(request: Request) -> HttpResponse:
    if not (calendar := term_calendar.of(request.term)):
        return redirect("term-calendar", request.term.pk)
    form = CalendarFileForm(request.POST, request.FILES, calendar.dates)
    if not form.is_valid():
        return _page(request, calendar, upload=form)
    events = [(special, packed(special)) for special in form.cleaned_data["file"]]
    return render(request, "dates/calendar_file.html", {"events": events})


@term_view(Role.COORDINATOR, POST)
def add_chosen(request: Request) -> HttpResponse:
    chosen = list(filter(None, map(unpacked, request.POST.getlist("event"))))
    try:
        _rows, change = special_days.add(request.access, request.term, chosen)
    except InputError as error:
        return back_with(request, InputError("", error.cause), "term-calendar", request.term.pk)
    return editing.offering_undo(request, "term-calendar", change)


@term_view(Role.COORDINATOR, POST)
def remove(request: Request) -> HttpResponse:
    """A row is named by its key, and a run of bare dates by its first."""
    change = None
    for each in special_days.of_term(request.term):
        if str(each.key or each.special.first) == request.POST.get("which"):
            change = special_days.remove(request.access, request.term, each)
    return editing.offering_undo(request, "term-calendar", change)


urlpatterns = [
    path("terms/<int:term>/dates/calendar/", overview, name="term-calendar"),
    path("terms/<int:term>/dates/calendar/file/", upload, name="calendar-file"),
    path("terms/<int:term>/dates/calendar/chosen/", add_chosen, name="add-holidays"),
    path("terms/<int:term>/dates/calendar/remove/", remove, name="remove-special-day"),
]
