"""A whole term in the instance format."""

from functools import partial
from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.model.fields import CLASS_OPTIONS, INSTANCE_FIELDS, ROOM_OPTIONS, Field
from solver.model.solution import TURNS
from timetabling.api import base
from timetabling.api.fields import (
    Choice,
    Clock,
    Date,
    Day,
    Many,
    PeriodSerializer,
    Text,
    Whole,
    WithOptions,
    by_kind,
)
from timetabling.api.room_losses import LossesSerializer, ReportsLosses, change_schema
from timetabling.notation.instances import read_term, write_term
from timetabling.services.base import sizes
from timetabling.services.catalog import growth, rooms, terms
from timetabling.services.publishing import room_losses
from timetabling.services.timetable import snapshots

# The serializers down to the instance's only describe the format: the solver reads it.


def _optional(child: serializers.Field) -> Many:
    return Many(child=child, required=False)


class _Described(WithOptions):
    def option(self, field: Field) -> serializers.Field:
        return by_kind(field, required=False)


class InstanceSlotSerializer(serializers.Serializer):
    start = Clock()
    end = Clock()


class InstanceSlotCodeSerializer(InstanceSlotSerializer):
    code = Text()


class InstanceDatesSerializer(serializers.Serializer):
    start = Date()
    end = Date()
    timezone = Text(required=False)
    holidays = _optional(Date())


class InstanceRoomSerializer(_Described):
    id = Text()
    capacity = Whole()
    building = Text(required=False)
    features = _optional(Text())
    closed = _optional(PeriodSerializer())
    option_fields = ROOM_OPTIONS


class InstanceMeetingSerializer(PeriodSerializer):
    """`was` is the meeting's room in the draft; `pin` fixes it there."""

    pin = Text(required=False)
    was = Text(required=False)
    was_turn = Choice(TURNS, required=False)
    trusted = Text(required=False, allow_blank=True)


class InstanceClassSerializer(_Described):
    id = Text()
    name = Text(required=False)
    teachers = _optional(Text())
    students = Whole()
    lessons = Whole(required=False)
    meetings = InstanceMeetingSerializer(many=True)
    needs = _optional(Text())
    rooms = _optional(Text())
    option_fields = CLASS_OPTIONS


class InstanceSerializer(_Described):
    format = Whole()
    days = Many(child=Day())
    slots = _optional(InstanceSlotSerializer())
    slot_codes = _optional(InstanceSlotCodeSerializer())
    term = InstanceDatesSerializer(required=False)
    rooms = InstanceRoomSerializer(many=True)
    classes = InstanceClassSerializer(many=True)
    option_fields = INSTANCE_FIELDS


class LoadedSerializer(LossesSerializer):
    """How many rooms and classes the instance held, and what in it was ignored."""

    rooms = serializers.IntegerField()
    classes = serializers.IntegerField()
    warnings = serializers.ListField(child=serializers.CharField())


class Instance(ReportsLosses, base.InTerm):
    serializer_class = InstanceSerializer

    def get(self, request: Request, **keys: Any) -> Response:
        """The term as an instance, with the draft in each meeting's `was` and `pin`."""
        problem = snapshots.snapshot(self.term).problem
        return Response(write_term(problem, snapshots.named_slots(self.term)))

    @change_schema(LoadedSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Load an instance: its rooms and classes replace those of the same id; others stay."""
        warnings: list[str] = []
        sizes.check_json(request.body)
        measure = partial(growth.check_unread, self.term)
        problem, slots = read_term(request.body, warnings.append, measure)
        self._rooms = problem.rooms
        with self.changing():
            terms.load(self.access, self.term, problem, _("a JSON instance"), slots)
        counts = {"rooms": len(problem.rooms), "classes": len(problem.classes)}
        return Response(counts | {"warnings": warnings})

    def rooms_at_stake(self) -> set[int]:
        changed = (room.id for room in rooms.differing(self.term, self._rooms))
        return room_losses.room_keys(self.access.unit, changed)


urlpatterns = [path(base.TERM + "instance/", Instance.as_view(), name="instance")]
