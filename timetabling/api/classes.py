"""A term's classes with their meetings."""

from collections.abc import Sequence

from django.db.models import QuerySet
from django.urls import path
from rest_framework import serializers

from solver.io.formats import Json
from solver.model import problem as plain
from solver.model.fields import CLASS_FIELDS, CLASS_OPTIONS, frozen
from timetabling.api import base
from timetabling.api.fields import Body, Many, PeriodSerializer, Text, Whole, WithOptions, texts
from timetabling.api.versions import Versioned, versioned
from timetabling.models import Class
from timetabling.services.catalog import classes
from timetabling.services.timetable import snapshots


class ClassSerializer(WithOptions, Body):
    """Without `lessons`, every meeting needs a room. Null `rooms` allows any room."""

    key = serializers.IntegerField(read_only=True)
    id = Text()
    name = Text(allow_blank=True, default="")
    teachers = texts()
    students = Whole()
    lessons = Whole(required=False)
    meetings = Many(child=PeriodSerializer())
    needs = texts()
    rooms = texts(allow_null=True, default=None)
    option_fields = CLASS_OPTIONS


class _Classes(base.InTerm):
    serializer_class = ClassSerializer

    def get_queryset(self) -> QuerySet[Class]:
        return self.term.classes.all()

    def describe(self, rows: Sequence[Class]) -> list[Json]:
        snapshot = snapshots.snapshot(self.term, only=[row.pk for row in rows])
        return [base.keyed(snapshot.keys.classes[c.id], c) for c in snapshot.problem.classes]

    def store(self, data: Json, row: Class | None) -> Class:
        data |= frozen(CLASS_FIELDS, data)
        data["meetings"] = tuple(
            plain.Meeting(p.day, p.start, p.end, p.weeks) for p in data["meetings"]
        )
        data.setdefault("lessons", len(data["meetings"]))
        return classes.save(self.access, self.term, plain.Class(**data), row)


class ClassList(_Classes, base.Collection):
    """The term's classes, in the order in which they were added."""


@versioned
class ClassItem(Versioned, _Classes, base.Item):
    """One class. After a change its lessons stay where they can."""

    def remove(self, row: Class) -> None:
        classes.delete(self.access, self.term, row)


urlpatterns = [
    path(base.TERM + "classes/", ClassList.as_view(), name="classes"),
    path(base.TERM + "classes/<key:key>/", ClassItem.as_view(), name="class"),
]
