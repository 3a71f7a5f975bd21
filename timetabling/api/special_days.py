"""A term's calendar: holidays, part days, and dates that follow another weekday."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from solver.model.times import MIDNIGHT
from timetabling import models
from timetabling.api import base
from timetabling.api.fields import Body, Clock, Date, Day, Text
from timetabling.api.versions import Versioned, versioned
from timetabling.notation import calendar_files
from timetabling.notation.special_days import LONGEST_NAME, SpecialDay
from timetabling.services.availability import term_calendar
from timetabling.services.catalog import special_days


class SpecialDaySerializer(Body):
    """No lessons from `start` to `end` of each date, or else the timetable that it `follows`."""

    key = serializers.IntegerField(read_only=True)
    name = Text(allow_blank=True, default="", max_length=LONGEST_NAME)
    start = Clock(default=0)
    end = Clock(default=MIDNIGHT)
    follows = Day(allow_null=True, default=None)

    def get_fields(self) -> dict[str, serializers.Field]:
        dates = {"from": Date(source="first"), "to": Date(source="last", required=False)}
        return {**super().get_fields(), **dates}


class CalendarFileSerializer(Body):
    content = Text(help_text="The text of an iCalendar file.")


class _SpecialDays(base.InTerm):
    serializer_class = SpecialDaySerializer

    def get_queryset(self) -> QuerySet[models.SpecialDay]:
        return self.term.special_days.all()

    def describe(self, rows: Sequence[models.SpecialDay]) -> list[Json]:
        return [base.keyed(row.pk, term_calendar.plain(row)) for row in rows]

    def store(self, data: Json, row: models.SpecialDay | None) -> models.SpecialDay:
        special = SpecialDay(**{"last": data["first"]} | data)
        if row is None:
            [added], _change = special_days.add(self.access, self.term, [special])
            return added
        special_days.change(self.access, self.term, row, special)
        return row


class SpecialDayList(_SpecialDays, base.Collection):
    """The term's special days, by date. They take effect at once, with no new release."""


@versioned
class SpecialDayItem(Versioned, _SpecialDays, base.Item):
    """One holiday, part day, or date that follows another weekday."""

    def remove(self, row: models.SpecialDay) -> None:
        listed = special_days.Listed(row.pk, term_calendar.plain(row))
        special_days.remove(self.access, self.term, listed)


class CalendarFile(_SpecialDays):
    serializer_class: Any = CalendarFileSerializer
    pagination_class = None

    @extend_schema(responses={201: SpecialDaySerializer(many=True)})
    def post(self, request: Request, **keys: Any) -> Response:
        """Make a holiday of each event of an iCalendar file that falls in the term."""
        with self.changing() as body:
            content = self.checked(body)["content"].encode()
            days = calendar_files.read(content, special_days.dates_of(self.term))
            rows, _change = special_days.add(self.access, self.term, days)
        return Response(SpecialDaySerializer(self.describe(rows), many=True).data, 201)


urlpatterns = [
    path(base.TERM + "special-days/", SpecialDayList.as_view(), name="special-days"),
    path(base.TERM + "special-days/file/", CalendarFile.as_view(), name="calendar-file"),
    path(base.TERM + "special-days/<key:key>/", SpecialDayItem.as_view(), name="special-day"),
]
