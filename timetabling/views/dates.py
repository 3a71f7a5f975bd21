"""The first page of the Dates tab: what is coming up."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import path

from timetabling.models import Role
from timetabling.views.base import Request, term_view


@term_view(Role.VIEWER)
def coming(request: Request) -> HttpResponse:
    return render(request, "dates/coming.html")


urlpatterns = [path("terms/<int:term>/dates/", coming, name="dates")]
