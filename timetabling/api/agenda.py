"""What is published, date by date."""

from collections.abc import Sequence
from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers

from solver.io.formats import Json
from solver.model.splits import letter
from timetabling.api import base
from timetabling.api.fields import Choice, Clock, Date
from timetabling.services.publishing import agenda
from timetabling.services.publishing.occurrences import Occurrence, Status

STATUSES = [status.value for status in Status]


class AgendaDatesSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        return {"from": Date(), "to": Date(help_text="It is included.")}

    def validate(self, attrs: Json) -> Json:
        if attrs["to"] < attrs["from"]:
            raise serializers.ValidationError({"to": _("The last date is before the first.")})
        return attrs


class OccurrenceSerializer(serializers.Serializer):
    """A lesson, or a booking with a null `class`. `room` is null unless it holds one."""

    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            "date": Date(),
            "start": Clock(),
            "end": Clock(),
            "class": serializers.CharField(allow_null=True),
            "members": serializers.ListField(
                child=serializers.CharField(),
                help_text="Of a joint class, the ids of those that come on this date.",
            ),
            "group": serializers.CharField(
                allow_null=True, help_text="Of a split class, the letter of the group that comes."
            ),
            "meeting": serializers.IntegerField(allow_null=True),
            "room": serializers.CharField(allow_null=True),
            "status": Choice(STATUSES),
            "booking": serializers.IntegerField(allow_null=True),
            "title": serializers.CharField(allow_null=True),
        }


def _members(each: Occurrence) -> list[str]:
    if each.lesson is None or not each.lesson.klass.members:
        return []
    return [member.id for member in each.klass.members or [each.klass]]


@extend_schema_view(get=extend_schema(parameters=[AgendaDatesSerializer]))
class Agenda(base.InTerm, base.Listing):
    """The term's published lessons and the unit's bookings in its rooms, by date and time."""

    serializer_class = OccurrenceSerializer

    def get_queryset(self) -> Any:
        dates = AgendaDatesSerializer(data=self.request.query_params)
        dates.is_valid(raise_exception=True)
        return agenda.of_term(self.term, dates.validated_data["from"], dates.validated_data["to"])

    def describe(self, rows: Sequence[Occurrence]) -> Sequence[Json]:
        rooms = agenda.rooms_of(self.term)
        return [
            {
                "date": each.date,
                "start": each.start,
                "end": each.end,
                "class": each.lesson and each.lesson.klass.id,
                "members": _members(each),
                "group": None if each.group is None else letter(each.group),
                "meeting": each.index,
                "room": each.room_key and rooms[each.room_key].id,
                "status": each.status.value,
                "booking": each.booking and each.booking.pk,
                "title": each.booking and each.booking.title,
            }
            for each in rows
        ]


urlpatterns = [path(base.TERM + "agenda/", Agenda.as_view(), name="agenda")]
