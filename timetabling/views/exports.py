"""Downloading a timetable."""

from django.http import Http404, HttpResponse
from django.urls import path
from django.utils.http import content_disposition_header

from timetabling.exporters import EXPORTERS
from timetabling.models import Role
from timetabling.services import timetables
from timetabling.views.base import Request, term_view


@term_view(Role.VIEWER)
def download(request: Request, extension: str) -> HttpResponse:
    if extension not in EXPORTERS:
        raise Http404
    exporter = EXPORTERS[extension]
    name = content_disposition_header(True, f"{request.term.name}.{extension}")
    content = exporter.write(timetables.draft(request.term))
    return HttpResponse(content, exporter.content_type, headers={"Content-Disposition": name})


urlpatterns = [path("terms/<int:term>/timetable.<slug:extension>", download, name="download")]
