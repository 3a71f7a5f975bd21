"""A unit's teachers, and the software that a term's labs need."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

from django.http import Http404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from timetabling.api import base
from timetabling.api.fields import Body, Text, Whole
from timetabling.models import Teacher
from timetabling.services.catalog import teacher_contacts, teacher_edits
from timetabling.services.catalog.teachers import Directory
from timetabling.services.publishing import software


class TeacherSerializer(Body):
    """`email` is null for a viewer, and empty when there is none."""

    key = serializers.IntegerField(read_only=True)
    name = Text()
    email = Text(allow_blank=True, allow_null=True, default="")
    spellings = serializers.ListField(child=serializers.CharField(), read_only=True)


class MergeSerializer(Body):
    into = Whole(2**63 - 1, help_text="The key of the teacher who stays.")


class NamesakeSerializer(Body):
    name = Text()
    classes = serializers.ListField(child=Text(), help_text="The ids of the namesake's classes.")


class RequirementSerializer(serializers.Serializer):
    room = serializers.CharField()
    name = serializers.CharField()
    present = serializers.BooleanField(help_text="Whether it is among the room's features.")
    classes = serializers.ListField(child=serializers.CharField())


class _Teachers(base.InUnit):
    serializer_class: Any = TeacherSerializer

    @cached_property
    def _directory(self) -> Directory:
        return Directory(self.access.unit)

    def get_queryset(self) -> Any:
        return self._directory.everyone()

    def get_object(self) -> Teacher:
        return self.teacher(self.kwargs["key"])

    def teacher(self, key: int) -> Teacher:
        if key not in self._directory:
            raise Http404
        return self._directory.person(key)

    def describe(self, rows: Sequence[Teacher]) -> list[Json]:
        now = Directory(self.access.unit)
        return [
            {
                "key": each.pk,
                "name": each.name,
                "email": each.email if self.access.can_edit else None,
                "spellings": now.spellings(each),
            }
            for each in (now.person(row.pk) for row in rows)
        ]

    def shown(self, teacher: Teacher, status: int = 200) -> Response:
        return Response(TeacherSerializer(self.describe([teacher])[0]).data, status)


class TeacherList(_Teachers, base.Listing):
    """Everyone whom a class of the unit has named, by name."""


class TeacherItem(_Teachers, base.Editable):
    """One teacher. The key of one who was merged gives the one who stayed."""

    def store(self, data: Json, row: Teacher) -> Teacher:
        teacher_contacts.set_email(self.access, row, data["email"] or "")
        if data["name"] != row.name:
            teacher_edits.rename(self.access, row, data["name"])
        return row


class Merging(_Teachers):
    serializer_class = MergeSerializer

    @extend_schema(responses=TeacherSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Merge this teacher into another, in every class of every term."""
        with self.changing() as body:
            teacher = self.get_object()
            teacher_edits.merge(self.access, teacher, self.teacher(self.checked(body)["into"]))
            return self.shown(teacher)


class Namesake(_Teachers, base.InTerm):
    serializer_class = NamesakeSerializer

    @extend_schema(responses={201: TeacherSerializer})
    def post(self, request: Request, **keys: Any) -> Response:
        """Give some of the teacher's classes in this term to another person of the same name."""
        with self.changing() as body:
            teacher = self.get_object()
            made = teacher_edits.tell_apart(self.access, self.term, teacher, **self.checked(body))
            return self.shown(made[0], 201)


class Software(base.InTerm, base.Listing):
    """What the published classes need in each room. Empty until the term is published."""

    serializer_class = RequirementSerializer

    def get_queryset(self) -> Any:
        labs = software.of_term(self.term) or ()
        return [{"room": room.id, **each._asdict()} for room, some in labs for each in some]


urlpatterns = [
    path(base.UNIT + "teachers/", TeacherList.as_view(), name="teachers"),
    path(base.UNIT + "teachers/<key:key>/", TeacherItem.as_view(), name="teacher"),
    path(base.UNIT + "teachers/<key:key>/merge/", Merging.as_view(), name="merge-teachers"),
    path(base.TERM + "teachers/<key:key>/namesake/", Namesake.as_view(), name="teacher-namesake"),
    path(base.TERM + "software/", Software.as_view(), name="software"),
]
