"""The weekly grid."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from solver.times import DAYS
from timetabling.forms.runs import SolveForm
from timetabling.models import Role, Run
from timetabling.services import proposals, solving, timetables, verdicts
from timetabling.views import layout
from timetabling.views.base import Request, term_view
from timetabling.views.runs import progress_context

ROOMS_IN_A_WEEK = 4
ROOMS_IN_A_DAY = 12
SHORTFALLS_SHOWN = 200


@term_view(Role.VIEWER)
def grid(request: Request) -> HttpResponse:
    term = request.term
    timetable = timetables.draft(term)
    problem, verdict = timetable.problem, verdicts.of_draft(term, timetable)

    crowded = len(problem.rooms) > ROOMS_IN_A_WEEK and problem.days
    asked = request.GET.get("day", DAYS[problem.days[0]] if crowded else "")
    day = next((day for day in problem.days if DAYS[day] == asked), None)
    rooms = Paginator(problem.rooms, ROOMS_IN_A_WEEK if day is None else ROOMS_IN_A_DAY)
    page = rooms.get_page(request.GET.get("page"))

    context = {
        "timetable": timetable,
        "verdict": verdict,
        "grid": layout.lay_out(timetable, problem.days if day is None else [day], list(page)),
        "page": page,
        "day": day,
        "days": [(number, DAYS[number]) for number in problem.days],
        "shortfalls": [
            (short, [layout.card_of(timetable, lesson) for lesson in short.overflow])
            for short in timetable.shortfalls[:SHORTFALLS_SHOWN]
        ],
        "more_shortfalls": max(len(timetable.shortfalls) - SHORTFALLS_SHOWN, 0),
        "form": SolveForm(initial={"objective": verdict.objective}),
    }
    if run := term.runs.filter(kind=solving.SOLVE).defer(*Run.BULKY).first():
        context |= progress_context(run) | {"proposed": proposals.is_open(run)}
    return render(request, "timetable/page.html", context)


urlpatterns = [path("terms/<int:term>/", grid, name="timetable")]
