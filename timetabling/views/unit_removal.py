"""A site administrator exports a unit, or deletes it."""

import tempfile

from django.contrib import messages
from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.backups import one_unit
from timetabling.forms.units import DeleteUnitForm
from timetabling.services.catalog import loans, unit_removal
from timetabling.services.people import units
from timetabling.views.base import FORM, POST, Request, posted, refuse, user_view


@user_view(FORM)
def remove(request: Request, unit: int) -> HttpResponse:
    found = units.any_unit(request.user, unit)
    form = DeleteUnitForm(posted(request))
    if form.is_valid():
        try:
            unit_removal.delete(found, form.cleaned_data["name"])
        except InputError as error:
            refuse(form, error)
        else:
            messages.success(request, _("The unit %(unit)s was deleted.") % {"unit": found})
            return redirect("home")
    lent = loans.of_unit(found).filter(room__unit=found, withdrawn=None)
    context = {
        "unit": found,
        "form": form,
        "lent": dict.fromkeys((x.borrower, x.room) for x in lent),
    }
    return render(request, "units/remove.html", context)


@user_view(POST)
def export(request: Request, unit: int) -> FileResponse:
    found = units.any_unit(request.user, unit)
    units.record_export(found, request.user)
    file = tempfile.TemporaryFile()  # noqa: SIM115  The response closes it.
    one_unit.write(found, file)
    file.seek(0)
    return FileResponse(file, as_attachment=True, filename=f"ensala-unit-{found.pk}.zip")


urlpatterns = [
    path("units/<int:unit>/delete/", remove, name="delete-unit"),
    path("units/<int:unit>/export/", export, name="export-unit"),
]
