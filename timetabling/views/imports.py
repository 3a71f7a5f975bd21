"""Uploading sheets or an instance into a term."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import path
from django.utils.translation import gettext as _

from solver import InputError
from timetabling.forms.imports import UploadForm
from timetabling.importers import Choices, read_upload
from timetabling.models import Role
from timetabling.services import problems, terms
from timetabling.views.base import FORM, Request, posted, refuse, term_view

WARNINGS_SHOWN = 10


@term_view(Role.COORDINATOR, FORM)
def upload(request: Request) -> HttpResponse:
    term, form = request.term, UploadForm(posted(request), request.FILES or None)
    if form.is_valid():
        choices = Choices(
            named_slots=problems.named_slots(term),
            term=problems.dates(term),
            rooms=tuple(problems.rooms(term).values()),
        )
        try:
            uploads = form.uploads()
            reading = read_upload(uploads, choices)
            source = ", ".join(upload.name for upload in uploads)
            terms.load(request.access, term, reading.problem, source, reading.named_slots)
        except InputError as error:
            refuse(form, error)
        else:
            counts = {"classes": len(reading.class_fields), "rooms": len(reading.room_fields)}
            messages.success(
                request, _("Imported. Classes: %(classes)d. Rooms: %(rooms)d.") % counts
            )
            for warning in reading.warnings[:WARNINGS_SHOWN]:
                messages.warning(request, warning)
            return redirect("timetable", term.pk)
    return render(request, "imports/upload.html", {"form": form})


urlpatterns = [path("terms/<int:term>/import/", upload, name="import")]
