"""Joining classes that are taught together, and parting them."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path, reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from timetabling.api import base
from timetabling.api.classes import Classes, ClassSerializer
from timetabling.api.fields import Body, Whole
from timetabling.models import Class
from timetabling.services.catalog import joining
from timetabling.services.timetable import snapshots


class JoiningSerializer(Body):
    """The keys of classes that meet at the same times."""

    classes = serializers.ListField(child=Whole(2**63 - 1), max_length=joining.MOST_MEMBERS)


class _Joints(Classes):
    def get_queryset(self) -> QuerySet[Class]:
        return self.term.classes.filter(pk__in=self.term.classes.values("joint"))


class JointList(_Joints, base.Listing):
    """The term's joint classes."""

    @extend_schema(request=JoiningSerializer, responses={201: ClassSerializer})
    def post(self, request: Request, **arguments: int) -> Response:
        """Join classes. A joint class among them takes in the others."""
        with self.changing() as body:
            wanted = JoiningSerializer(data=[] if body is None else body)
            wanted.is_valid(raise_exception=True)
            keys = [get_object_or_404(self.term.classes, pk=x).pk for x in wanted.data["classes"]]
            row, _change = joining.join(self.access, self.term, keys)
            address = reverse("api:class", kwargs=arguments | {"key": row.pk})
            return Response(self.show(row), 201, headers={"Location": address})


class Parting(_Joints):
    @extend_schema(responses={204: None})
    def delete(self, request: Request, **arguments: int) -> Response:
        """Part a joint class. Its members stay, as classes of their own."""
        with self.changing():
            joining.part(self.access, self.term, self.get_object().pk)
        return Response(status=204)


class Suggestions(base.InTerm, base.Listing):
    """Classes that one teacher has at the same times. Post one to `joint-classes/` to accept."""

    serializer_class = JoiningSerializer

    def get_queryset(self) -> Any:
        now = snapshots.snapshot(self.term)
        found = joining.suggestions(now.problem)
        return [{"classes": [now.keys.classes[klass.id] for klass in some]} for some in found]


urlpatterns = [
    path(base.TERM + "joint-classes/", JointList.as_view(), name="joint-classes"),
    path(base.TERM + "joint-classes/<key:key>/", Parting.as_view(), name="joint-class"),
    path(base.TERM + "joint-suggestions/", Suggestions.as_view(), name="joint-suggestions"),
]
