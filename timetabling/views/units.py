"""The home page and a unit's own pages."""

from django.db.models import Count, Prefetch
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path

from timetabling.forms.units import UnitForm
from timetabling.models import Role, Term
from timetabling.services import example, units
from timetabling.services.access import units_of
from timetabling.views.base import FORM, POST, Request, posted, unit_view, user_view


@user_view()
def home(request: Request) -> HttpResponse:
    terms = Prefetch("terms", Term.unscoped.filter(deleted=False), "open_terms")
    return render(
        request, "units/home.html", {"units": units_of(request.user).prefetch_related(terms)}
    )


@user_view(POST)
def add_example(request: Request) -> HttpResponse:
    return redirect("timetable", example.create(request.user).pk)


@user_view(FORM)
def new(request: Request) -> HttpResponse:
    units.require_site_administrator(request.user)
    form = UnitForm(posted(request))
    if form.is_valid():
        return redirect("new-term", units.create(request.user, form.cleaned_data["name"]).unit.pk)
    return render(request, "units/new.html", {"form": form})


@unit_view(Role.VIEWER)
def overview(request: Request) -> HttpResponse:
    terms = request.access.terms().annotate(class_count=Count("classes")).order_by("-pk")
    return render(request, "units/overview.html", {"terms": terms})


@unit_view(Role.ADMINISTRATOR, FORM)
def settings(request: Request) -> HttpResponse:
    form = UnitForm(posted(request), initial={"name": request.access.unit.name})
    if form.is_valid():
        units.rename(request.access, form.cleaned_data["name"])
        return redirect("unit", request.access.unit.pk)
    return render(request, "units/settings.html", {"form": form})


urlpatterns = [
    path("", home, name="home"),
    path("example/", add_example, name="example"),
    path("units/new/", new, name="new-unit"),
    path("units/<int:unit>/", overview, name="unit"),
    path("units/<int:unit>/settings/", settings, name="unit-settings"),
]
