"""The charts of room use."""

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from timetabling.exporters.charts import Charts
from timetabling.models import Role
from timetabling.views.base import Request, term_view
from timetabling.views.exports import chosen_edition

ROOMS = 30


@term_view(Role.VIEWER)
def room_use(request: Request) -> HttpResponse:
    edition, context = chosen_edition(request)
    charts = Charts(edition.timetable)
    page = Paginator(charts.rooms, ROOMS).get_page(request.GET.get("page"))
    context |= {
        "figures": charts.figures,
        "overall": charts.overall(),
        "of_rooms": charts.of_rooms(list(page)),
        "page": page,
    }
    return render(request, "exports/room_use.html", context)


urlpatterns = [path("terms/<int:term>/room-use/", room_use, name="room-use")]
