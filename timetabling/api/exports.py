"""Asking the worker for a file, and fetching it."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request

from solver.io.formats import Json
from timetabling.api import base
from timetabling.api.fields import Body, Choice, Text, Whole
from timetabling.api.releases import InReleases
from timetabling.exporters import EXPORTERS, background
from timetabling.models import Role, Run
from timetabling.responses import attachment, public_url
from timetabling.services.timetable import lookup


class SubjectSerializer(Body):
    by = Choice(lookup.KINDS)
    name = Text()


class ExportSerializer(Body):
    """Null `release` means the draft. `only` limits a calendar to one room, class or teacher."""

    key = serializers.IntegerField(read_only=True)
    format = Choice(list(EXPORTERS))
    release = Whole(allow_null=True, default=None)
    only = SubjectSerializer(allow_null=True, default=None)
    status = Choice(Run.Status.values, read_only=True)
    error = serializers.CharField(read_only=True, allow_null=True)


def _describe(run: Run) -> Json:
    only = run.options["only"]
    return {
        **run.options,
        "key": run.pk,
        "only": only and {"by": only[0], "name": only[1]},
        "status": run.status,
        "error": run.error_text or None,
    }


class _Exports(InReleases):
    serializer_class = ExportSerializer
    edit_role = Role.VIEWER

    def get_queryset(self) -> QuerySet[Run]:
        return background.of_term(self.term)

    def describe(self, rows: Sequence[Run]) -> list[Json]:
        return [_describe(run) for run in rows]


class ExportList(_Exports, base.Collection):
    """The term's recent exports. A new one is queued, and answered at once."""

    def store(self, data: Json, row: None) -> Run:
        only = data["only"] and (data["only"]["by"], data["only"]["name"])
        release, link = self.release(data["release"]), public_url(self.request, self.term)
        return background.start(self.access, self.term, data["format"], release, only, link)


class ExportItem(_Exports, base.Detail):
    """One export. Its file is ready once `status` is `done`."""


class _AnyType(DefaultContentNegotiation):
    """A client that asks for a PDF gets it, and any refusal as JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


class ExportFile(_Exports):
    content_negotiation_class = _AnyType

    @extend_schema(responses={(200, "*/*"): OpenApiTypes.BINARY})
    def get(self, request: Request, **keys: Any) -> HttpResponse:
        """The file itself. 404 until it is ready."""
        if (file := background.file_of(self.get_object())) is None:
            raise NotFound(_("This export has no file."))
        return attachment(file)


urlpatterns = [
    path(base.TERM + "exports/", ExportList.as_view(), name="exports"),
    path(base.TERM + "exports/<key:key>/", ExportItem.as_view(), name="export"),
    path(base.TERM + "exports/<key:key>/file/", ExportFile.as_view(), name="export-file"),
]
