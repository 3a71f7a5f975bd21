"""Creating a term, and its settings."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.forms.terms import TermForm
from timetabling.models import Role
from timetabling.services import terms
from timetabling.views.base import FORM, POST, Request, posted, refuse, term_view, unit_view


@unit_view(Role.COORDINATOR, FORM)
def new(request: Request) -> HttpResponse:
    form = TermForm(posted(request), terms.Settings(name=""))
    if form.is_valid():
        try:
            return redirect("timetable", terms.create(request.access, form.settings()).pk)
        except InputError as error:
            refuse(form, error)
    return render(request, "terms/new.html", {"form": form})


@term_view(Role.COORDINATOR, FORM)
def settings(request: Request) -> HttpResponse:
    form = TermForm(posted(request), terms.settings_of(request.term))
    if form.is_valid():
        try:
            terms.change(request.access, request.term, form.settings())
            messages.success(request, _("The term's settings were saved."))
            return redirect("term-settings", request.term.pk)
        except InputError as error:
            refuse(form, error)
    return render(request, "terms/settings.html", {"form": form})


@term_view(Role.ADMINISTRATOR, POST)
def delete(request: Request) -> HttpResponse:
    terms.delete(request.access, request.term)
    messages.success(request, _("The term %(name)s was deleted.") % {"name": request.term})
    return redirect("unit", request.access.unit.pk)


urlpatterns = [
    path("units/<int:unit>/terms/new/", new, name="new-term"),
    path("terms/<int:term>/settings/", settings, name="term-settings"),
    path("terms/<int:term>/delete/", delete, name="delete-term"),
]
