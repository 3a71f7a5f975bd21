"""A term's changes, undoing them, and restoring a deleted term."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django.utils.formats import date_format
from django.utils.translation import pgettext_lazy
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from timetabling.api import base
from timetabling.models import Change, Role, Term
from timetabling.services.catalog import changelog, terms
from timetabling.services.history import edits

# A line has no key but its `field`, so programs match on that text. These were released, and
# stay whatever the pages come to call them.
_FIELDS = {
    "code": pgettext_lazy("history in the API, never reworded", "Id"),
    "name": pgettext_lazy("history in the API, never reworded", "Name"),
    "teachers": pgettext_lazy("history in the API, never reworded", "Teachers"),
    "students": pgettext_lazy("history in the API, never reworded", "Students"),
    "lessons": pgettext_lazy("history in the API, never reworded", "Meetings that need a lab"),
    "needs": pgettext_lazy("history in the API, never reworded", "Needs"),
    "rooms": pgettext_lazy("history in the API, never reworded", "Allowed rooms"),
    "priority": pgettext_lazy("history in the API, never reworded", "Priority"),
    "preferred_rooms": pgettext_lazy("history in the API, never reworded", "Preferred rooms"),
    "preferred_days": pgettext_lazy("history in the API, never reworded", "Preferred days"),
    "meetings": pgettext_lazy("history in the API, never reworded", "Meetings"),
    "placement": pgettext_lazy("history in the API, never reworded", "Lessons"),
    "building": pgettext_lazy("history in the API, never reworded", "Building"),
    "capacity": pgettext_lazy("history in the API, never reworded", "Seats"),
    "features": pgettext_lazy("history in the API, never reworded", "Features"),
    "closed": pgettext_lazy("history in the API, never reworded", "Closed in this term"),
    "terms": pgettext_lazy("history in the API, never reworded", "Used in"),
    "start": pgettext_lazy("history in the API, never reworded", "First day"),
    "end": pgettext_lazy("history in the API, never reworded", "Last day"),
    "timezone": pgettext_lazy("history in the API, never reworded", "Time zone"),
    "holidays": pgettext_lazy("history in the API, never reworded", "Holidays"),
    "overfill_percent": pgettext_lazy("history in the API, never reworded", "Overfill allowed (%)"),
    "slots": pgettext_lazy("history in the API, never reworded", "Slots"),
    "days": pgettext_lazy("history in the API, never reworded", "Days with classes"),
}


def _write_date(day: date) -> str:
    """As released, its month has a capital in every language."""
    month = date_format(day, "F")
    return date_format(day).replace(month, month.title())


class ChangedFieldSerializer(serializers.Serializer):
    thing = serializers.CharField()
    field = serializers.SerializerMethodField()
    before = serializers.CharField(allow_blank=True)
    after = serializers.CharField(allow_blank=True)

    def get_field(self, line: changelog.Line) -> str:
        return str(_FIELDS.get(line.field, line.label))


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
        whole = "key" in self.kwargs
        return changelog.entries(self.term, rows, whole=whole, dated=False, write_date=_write_date)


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
