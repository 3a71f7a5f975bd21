"""Files dropped on the first page, which become a term, and a unit where one is needed."""

from collections.abc import Callable

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.forms.imports import DropForm
from timetabling.importers.files.tables import distinct
from timetabling.importers.storing import batches
from timetabling.models import Role
from timetabling.services.base.access import Access, units_of
from timetabling.services.people import units
from timetabling.views.base import POST, Request, back_with, unit_view, user_view


@user_view(POST)
def in_new_unit(request: Request) -> HttpResponse:
    units.require_site_administrator(request.user)
    name = distinct(_("My department"), {unit.name for unit in units_of(request.user)})
    return _begin(request, lambda: units.create(request.user, name))


@unit_view(Role.COORDINATOR, POST)
def in_unit(request: Request) -> HttpResponse:
    return _begin(request, lambda: request.access)


def _begin(request: Request, enter: Callable[[], Access]) -> HttpResponse:
    """Files that are refused leave no empty unit or term behind."""
    form = DropForm(request.POST, request.FILES)
    if not form.is_valid():
        for errors in form.errors.values():
            messages.error(request, str(errors[0]))
        return redirect("home")
    try:
        with transaction.atomic():
            batch = batches.begin_term(enter(), form.uploads)
    except InputError as error:
        return back_with(request, error, "home")
    return redirect("import-preview", batch.term_id, batch.pk)


urlpatterns = [
    path("start/", in_new_unit, name="start"),
    path("units/<int:unit>/start/", in_unit, name="start-term"),
]
