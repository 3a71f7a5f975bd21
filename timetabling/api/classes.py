"""A term's classes with their meetings."""

from collections.abc import Sequence

from django.db.models import QuerySet
from django.urls import path
from rest_framework import serializers

from solver.io.formats import Json
from solver.model import problem as plain
from solver.model import splits
from solver.model.fields import CLASS_FIELDS, CLASS_OPTIONS, frozen
from timetabling.api import base
from timetabling.api.fields import (
    Body,
    Choice,
    Many,
    PeriodSerializer,
    Text,
    Whole,
    WithOptions,
    texts,
)
from timetabling.api.versions import Versioned, versioned
from timetabling.models import Class
from timetabling.services.catalog import classes
from timetabling.services.timetable import snapshots


class SplitSerializer(Body):
    """`meetings` are those that the timetable's `meeting` counts in: one for each group's room."""

    by = Choice(splits.WAYS)
    groups = Whole(splits.MOST_GROUPS)
    sizes = serializers.ListField(child=serializers.IntegerField(), read_only=True)
    meetings = Many(child=PeriodSerializer(), read_only=True)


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
    split = SplitSerializer(required=False, allow_null=True, help_text="Left out, it stays.")
    members = serializers.ListField(
        child=serializers.IntegerField(), read_only=True, help_text="A joint class's, by key."
    )
    joint = serializers.IntegerField(
        read_only=True, allow_null=True, help_text="The key of the joint class that it is in."
    )
    option_fields = CLASS_OPTIONS


def _split(klass: plain.Class) -> Json | None:
    if klass.split is None:
        return None
    return {
        "by": klass.split.by,
        "groups": klass.split.groups,
        "sizes": splits.sizes(klass.split),
        "meetings": klass.meetings,
    }


class Classes(base.InTerm):
    serializer_class = ClassSerializer

    def get_queryset(self) -> QuerySet[Class]:
        return self.term.classes.all()

    def describe(self, rows: Sequence[Class]) -> list[Json]:
        snapshot = snapshots.snapshot(self.term, only=[row.joint_id or row.pk for row in rows])
        keys = snapshot.keys.classes
        found = {keys[x.id]: x for each in snapshot.problem.classes for x in (each, *each.members)}
        return [
            base.keyed(row.pk, splits.whole(found[row.pk]))
            | {"split": _split(found[row.pk])}
            | {"members": [keys[x.id] for x in found[row.pk].members], "joint": row.joint_id}
            for row in rows
        ]

    def store(self, data: Json, row: Class | None) -> Class:
        data |= frozen(CLASS_FIELDS, data)
        data["meetings"] = tuple(
            plain.Meeting(p.day, p.start, p.end, p.weeks) for p in data["meetings"]
        )
        data.setdefault("lessons", len(data["meetings"]))
        old = snapshots.of_class(self.term, row.pk).classes[0] if row else None
        how = splits.division(old) if old else None
        if "split" in data:
            asked = data.pop("split")
            how = asked and splits.Division(**asked)
        klass = plain.Class(**data, members=old.members if old else ())
        return classes.save(self.access, self.term, splits.retyped(old, klass, how), row)


class ClassList(Classes, base.Collection):
    """The term's classes, in the order in which they were added. Members are not listed."""

    def get_queryset(self) -> QuerySet[Class]:
        return self.term.classes.filter(joint=None)


@versioned
class ClassItem(Versioned, Classes, base.Item):
    """One class. After a change its lessons stay where they can."""

    def remove(self, row: Class) -> None:
        classes.delete(self.access, self.term, row)


urlpatterns = [
    path(base.TERM + "classes/", ClassList.as_view(), name="classes"),
    path(base.TERM + "classes/<key:key>/", ClassItem.as_view(), name="class"),
]
