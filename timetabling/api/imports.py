"""Importing sheets: upload, read the preview, change the choices, confirm."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from timetabling.api import base
from timetabling.api.fields import Body, Text, Whole
from timetabling.forms.imports import ROLES, uploads
from timetabling.importers.storing import batches
from timetabling.models import Role
from timetabling.models.imports import Import


class Keyed(serializers.DictField):
    """An object whose keys are checked as text, like its values."""

    def __init__(self, child: serializers.Field, **options: Any) -> None:
        super().__init__(child=child, **options)

    def to_internal_value(self, data: Any) -> Json:
        for key in data if isinstance(data, dict) else ():
            Text().run_validation(key)
        return dict(super().to_internal_value(data))


class ImportFilesSerializer(Body):
    """Files, or their text. A workbook with both sheets, or a JSON instance, goes in `classes`."""

    classes = serializers.FileField(required=False)
    rooms = serializers.FileField(required=False)
    classes_text = Text(required=False)
    rooms_text = Text(required=False)


class ImportChoicesSerializer(Body):
    """Sheets go by their names in the preview. Whatever is left out is guessed."""

    roles = Keyed(
        Text(allow_blank=True), default=dict, help_text="Sheet to classes, grid, rooms, term or ''."
    )
    header_rows = Keyed(Whole(), default=dict, help_text="Sheet to row number.")
    columns = Keyed(
        Keyed(Text(allow_blank=True)), default=dict, help_text="Role, then header, to field or ''."
    )
    answers = Keyed(
        Text(),
        default=dict,
        help_text="A question's key to one of its options, or to times if it has no options.",
    )
    corrections = Keyed(
        Keyed(Keyed(Text(allow_blank=True))),
        default=dict,
        help_text="Sheet, row number, then header, to the cell's new value.",
    )
    skipped = Keyed(serializers.ListField(child=Whole()), default=dict, help_text="Sheet to rows.")
    skip_errors = serializers.BooleanField(default=False)
    file_wins = serializers.BooleanField(default=False)

    def validate_roles(self, roles: Json) -> Json:
        if not set(roles.values()) <= set(ROLES):
            raise serializers.ValidationError(
                _("A sheet's role is classes, grid, rooms, term or empty.")
            )
        return roles


class ImportSerializer(Body):
    """`state` is reading, blocked, ready, storing, stored or interrupted."""

    key = serializers.IntegerField(read_only=True)
    name = serializers.CharField(read_only=True)
    created = serializers.DateTimeField(read_only=True)
    state = serializers.CharField(read_only=True)
    progress = serializers.DictField(child=serializers.IntegerField(), read_only=True)
    error = serializers.CharField(read_only=True, allow_null=True)
    choices = ImportChoicesSerializer()
    preview = serializers.DictField(read_only=True, allow_null=True)


class ImportConfirmationSerializer(Body):
    """`digest` is that of the preview that was looked at."""

    digest = Text()
    delete_classes = serializers.BooleanField(default=False)
    drop_rooms = serializers.BooleanField(default=False)


class _Imports(base.InTerm):
    serializer_class: type[serializers.Serializer] = ImportSerializer

    def enter(self) -> None:
        super().enter()
        self.access.require(Role.COORDINATOR)

    def get_queryset(self) -> QuerySet[Import]:
        return self.term.imports.select_related("run")

    def describe(self, rows: Sequence[Import]) -> list[Json]:
        return [
            {
                **vars(batch),
                "key": batch.pk,
                "name": batch.source,
                "state": batches.status(batch).value,
                "progress": batch.run.progress if batch.run else {},
                "error": batch.run.error_text if batch.run and batch.run.error else None,
            }
            for batch in rows
        ]


class ImportList(_Imports):
    parser_classes = (MultiPartParser,)

    @extend_schema(request=ImportFilesSerializer, responses={201: ImportSerializer})
    def post(self, request: Request, **keys: Any) -> Response:
        """Upload files. They are read in the background, and nothing is stored yet."""
        files = ImportFilesSerializer(data=request.data)
        files.is_valid(raise_exception=True)
        batch = batches.begin(self.access, self.term, uploads(files.validated_data))
        return Response(self.show(batch), 201, headers={"Location": f"{request.path}{batch.pk}/"})


class ImportItem(_Imports, base.Item):
    """One upload with its preview. Changing its choices has it read again."""

    def patched(self, current: Json, patch: Json) -> Json:
        choices = patch.get("choices", {})
        return patch | {
            "choices": current["choices"] | choices if type(choices) is dict else choices
        }

    def store(self, data: Json, row: Import) -> Import:
        batches.revise(self.access, row, row.choices | data["choices"])
        return row

    def remove(self, row: Import) -> None:
        batches.discard(self.access, row)


class ConfirmImport(_Imports):
    @extend_schema(request=ImportConfirmationSerializer, responses={202: ImportSerializer})
    def post(self, request: Request, **keys: Any) -> Response:
        """Store what the preview shows, in the background."""
        batch, body = self.get_object(), ImportConfirmationSerializer(data=request.data or {})
        body.is_valid(raise_exception=True)
        batches.confirm(self.access, batch, **body.validated_data)
        return Response(self.show(batch), 202)


class UndoImport(_Imports):
    @extend_schema(request=None, responses={204: None})
    def post(self, request: Request, **keys: Any) -> Response:
        """Put the term back as it was before the import."""
        batches.undo(self.access, self.get_object())
        return Response(status=204)


_IMPORT = base.TERM + "imports/<key:key>/"

urlpatterns = [
    path(base.TERM + "imports/", ImportList.as_view(), name="imports"),
    path(_IMPORT, ImportItem.as_view(), name="import"),
    path(_IMPORT + "confirm/", ConfirmImport.as_view(), name="confirm-import"),
    path(_IMPORT + "undo/", UndoImport.as_view(), name="undo-import"),
]
