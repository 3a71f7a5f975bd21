"""The home page and a unit's own pages."""

from django.core.paginator import Paginator
from django.db.models import Count, Prefetch
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.views.decorators.cache import never_cache

from timetabling.forms.units import HandOverForm, NewUnitForm, UnitForm
from timetabling.models import Role, Term
from timetabling.notation.cells import by_name
from timetabling.services.base.access import units_of
from timetabling.services.people import units
from timetabling.services.planning import example
from timetabling.views.base import FORM, POST, Request, posted, unit_view, user_view
from timetabling.views.invitations import deliver

UNITS_PER_PAGE = 50


@user_view()
def home(request: Request) -> HttpResponse:
    terms = Prefetch("terms", Term.unscoped.filter(deleted=False), "open_terms")
    own = units_of(request.user).prefetch_related(terms)
    editing = request.user.memberships.exclude(role=Role.VIEWER)
    foreign = units.others(request.user)
    others = Paginator(
        sorted(foreign, key=lambda unit: (not vars(unit).get("waiting"), by_name(unit))),
        UNITS_PER_PAGE,
    )
    context = {
        "units": sorted(own, key=by_name),
        "editable": set(editing.values_list("unit", flat=True)),
        "page": others.get_page(request.GET.get("page")),
    }
    return render(request, "units/home.html", context)


@user_view(POST)
def add_example(request: Request) -> HttpResponse:
    return redirect("timetable", example.create(request.user).pk)


@user_view(FORM)
@never_cache
def new(request: Request) -> HttpResponse:
    units.require_site_administrator(request.user)
    form = NewUnitForm(posted(request))
    if not form.is_valid():
        return render(request, "units/new.html", {"form": form})
    name, email = form.cleaned_data["name"], form.cleaned_data["email"]
    if not email:
        return redirect("new-term", units.create(request.user, name).unit.pk)
    issued = units.create_for(request.user, name, email)
    context = {"unit": issued.invitation.unit, "invited": deliver(request, issued)}
    return render(request, "units/hand_over.html", context)


@user_view(FORM)
@never_cache
def hand_over(request: Request, unit: int) -> HttpResponse:
    waiting = units.waiting(request.user, unit)
    invited_before = waiting.invitations.values_list("email", flat=True).first()
    form = HandOverForm(posted(request), initial={"email": invited_before})
    context: dict[str, object] = {"unit": waiting, "form": form}
    if form.is_valid():
        issued = units.hand_over(request.user, unit, form.cleaned_data["email"])
        context["invited"] = deliver(request, issued)
    return render(request, "units/hand_over.html", context)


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
    path("units/<int:unit>/hand-over/", hand_over, name="hand-over"),
    path("units/<int:unit>/settings/", settings, name="unit-settings"),
]
