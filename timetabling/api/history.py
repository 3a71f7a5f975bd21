"""A term's changes, undoing them, and restoring a deleted term."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from timetabling.api import base
from timetabling.api.released_words import as_released
from timetabling.models import Change, Role, Term
from timetabling.services.catalog import changelog, terms
from timetabling.services.history import edits


class ChangedFieldSerializer(serializers.Serializer):
    thing = serializers.CharField()
    field = serializers.CharField()
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)


class ChangeSerializer(serializers.Serializer):
    """Texts are in the request's language. In a list, a large change has null `lines`."""

    key = serializers.IntegerField(source="change.pk")
    created = serializers.DateTimeField(source="change.created")
    who = serializers.CharField()
    text = serializers.CharField()
    undoes = serializers.IntegerField(source="change.undoes_id", allow_null=True)
    undone = serializers.BooleanField()
    lines = ChangedFieldSerializer(many=True, allow_null=True)


class DeletedTermSerializer(serializers.Serializer):
    key = serializers.IntegerField(source="pk")
    name = serializers.CharField()


class _Changes(base.InTerm):
    serializer_class = ChangeSerializer

    def get_queryset(self) -> QuerySet[Change]:
        return changelog.of_term(self.term)

    def describe(self, rows: Sequence[Change]) -> list[changelog.WordedChange]:
        entries = changelog.entries(self.term, rows, whole="key" in self.kwargs, dated=False)
        return [as_released(entry) for entry in entries]


class ChangeList(_Changes, base.Listing):
    """Who changed what in the term, newest first."""


class ChangeItem(_Changes, base.Detail):
    """One change, with all its lines."""


class Undo(_Changes):
    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Undo the change, unless later work rests on it. Undo the answer's change to redo."""
        with self.changing():
            change = self.get_object()
            shown: Json = self.show(edits.undo(self.access, change) or change)
        return Response(shown)


class _DeletedTerms(base.InUnit):
    serializer_class = DeletedTermSerializer
    edit_role = Role.ADMINISTRATOR

    def get_queryset(self) -> QuerySet[Term]:
        return terms.deleted(self.access)


class DeletedTermList(_DeletedTerms, base.Listing):
    """The terms that were deleted and can be restored."""


class Restore(_DeletedTerms):
    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Restore the term, with its classes, runs and history."""
        with self.changing():
            term = self.get_object()
            terms.restore(self.access, term)
        return Response(self.show(term))


urlpatterns = [
    path(base.TERM + "changes/", ChangeList.as_view(), name="changes"),
    path(base.TERM + "changes/<key:key>/", ChangeItem.as_view(), name="change"),
    path(base.TERM + "changes/<key:key>/undo/", Undo.as_view(), name="undo-change"),
    path(base.UNIT + "deleted-terms/", DeletedTermList.as_view(), name="deleted-terms"),
    path(base.UNIT + "deleted-terms/<key:key>/restore/", Restore.as_view(), name="restore-term"),
]
