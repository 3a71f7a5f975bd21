"""The grid of one real week, on which a move changes one date."""

from datetime import date, timedelta

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from solver.model.times import DAYS
from timetabling.models import Role, Term
from timetabling.services.availability import term_calendar
from timetabling.services.dates import date_changes, week_moves
from timetabling.services.dates.real_week import RealWeek, around, date_near, monday_of, week_named
from timetabling.services.planning import grid_undo, moves
from timetabling.services.timetable import shown
from timetabling.views import finder, lessons, outlook, overview, watching
from timetabling.views.base import Request, term_view
from timetabling.views.timetable import IN_THE_TRAY

_WEEK = timedelta(weeks=1)


def _asked(term: Term, text: str) -> date | None:
    """That date or, if it names none, the day of the term that is nearest to today."""
    if term.start is None or term.end is None:
        return None
    nearest = min(max(term_calendar.today(term), term.start), term.end)
    return date_near(term, text) or date_near(term, nearest.isoformat())


@term_view(Role.VIEWER)
@watching.unless_seen
def grid(request: Request) -> HttpResponse:
    term = request.term
    day = _asked(term, request.GET.get("date", ""))
    calendar = term_calendar.of(term)
    if day is None or calendar is None or not term.releases.exists():
        return render(request, "dates/week.html")
    week = RealWeek(term, day)
    if not week.rooms:
        return render(request, "dates/week.html")
    timetable = week.shown()
    if "find" in request.GET:
        return finder.results(request, timetable, {"date": day.isoformat()})
    query = {"view": "day", **request.GET.dict()}
    if query["view"] not in outlook.VIEWS or query["view"] == "demand" or not timetable.lessons:
        query["view"] = "room" if query["view"] == "room" else "day"
    if len(week.rooms) > overview.ROOMS_IN_A_WEEK and day.weekday() in timetable.problem.days:
        query.setdefault("day", DAYS[day.weekday()])
    keys = timetable.snapshot.keys.classes
    waiting = [short.klass for short in timetable.shortfalls if short.waiting]
    first, last = around(term)
    monday = monday_of(day)
    context = outlook.choose(timetable, query) | {
        "interactive": True,
        "real_week": week,
        "date": day,
        "monday": monday.isoformat(),
        "calendar": [calendar.day(each) for each in week.dates],
        "earlier": day - _WEEK if monday > first else None,
        "later": day + _WEEK if week.dates[-1] < last else None,
        "today": term_calendar.today(term),
        "counts": week.counts(),
        "chips": [(klass, keys[klass.id], None) for klass in waiting[:IN_THE_TRAY]],
        "choices": request.access.can_edit
        and grid_undo.choices(request.access, term, date_changes.ACTIONS),
    }
    return render(request, "dates/week.html", context | watching.news(request))


@term_view(Role.VIEWER)
@lessons.refusing_as_the_api
def details(request: Request, key: int, day: str) -> HttpResponse:
    week = week_named(request.term, day)
    timetable = week.shown()
    klass, lesson = lessons.in_hand(request, timetable.snapshot, key)
    hand = week_moves.in_hand(timetable.snapshot, klass.id, lesson)
    targets = week_moves.targets(week, hand) if request.access.can_edit else {}
    context = {
        "klass": klass,
        "key": key,
        "real_week": week,
        "source": hand.source,
        "card": lesson and shown.lesson(timetable, lesson),
        "stamp": moves.stamp(klass),
        "rows": lessons.target_rows(klass, targets, clashes_allowed=False),
    }
    return render(request, "dates/_lesson.html", context)


urlpatterns = [
    path("terms/<int:term>/dates/week/", grid, name="real-week"),
    path("terms/<int:term>/dates/week/<str:day>/<int:key>/", details, name="dated-lesson"),
]
