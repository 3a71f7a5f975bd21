"""Serializer fields that read values exactly as the instance format does."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from solver.io import fields as formats
from solver.io.formats import Json
from solver.model.checks import period_fault
from solver.model.fields import LARGEST, Field, Kind
from solver.model.times import DAYS, Period, clock
from timetabling.services.base import sizes


def _read(kind: Callable[[object], Any], value: object) -> Any:
    try:
        return kind(value)
    except formats.UnexpectedError as expected:
        cause = _("Expected %(expected)s.") % {"expected": expected}
        raise serializers.ValidationError(cause) from None


class Text(serializers.CharField):
    def __init__(self, **options: Any) -> None:
        super().__init__(trim_whitespace=False, **options)

    def to_internal_value(self, data: object) -> str:
        text: str = _read(formats.text, data)
        if not text.strip() and not self.allow_blank:
            self.fail("blank")
        return text


class Whole(serializers.IntegerField):
    def __init__(self, max_value: int = LARGEST, **options: Any) -> None:
        super().__init__(min_value=0, max_value=max_value, **options)

    def to_internal_value(self, data: object) -> int:
        return int(_read(formats.whole, data))


class Flag(serializers.BooleanField):
    def to_internal_value(self, data: object) -> bool:
        return bool(_read(formats.flag, data))


class Choice(serializers.ChoiceField):
    def to_internal_value(self, data: object) -> str:
        if not isinstance(data, str) or data not in self.choices:
            cause = _("Choose one of %(choices)s.") % {"choices": ", ".join(self.choices)}
            raise serializers.ValidationError(cause)
        return data


@extend_schema_field({"type": "string", "enum": list(DAYS)}, component_name="Day")
class Day(serializers.Field):
    def to_internal_value(self, data: object) -> int:
        return int(_read(formats.day, data))

    def to_representation(self, value: int) -> str:
        return DAYS[value]


@extend_schema_field({"type": "string", "pattern": "^[0-9]{1,2}:[0-5][0-9]$", "example": "07:00"})
class Clock(serializers.Field):
    def to_internal_value(self, data: object) -> int:
        return int(_read(formats.time, data))

    def to_representation(self, value: int) -> str:
        return clock(value)


class Date(serializers.DateField):
    def to_internal_value(self, value: object) -> date:
        day: date = _read(formats.iso_date, value)
        return day


class Many(serializers.ListField):
    """A list that shows a set in order, so that equal resources have equal bodies."""

    def to_internal_value(self, data: Any) -> list[Any]:
        if isinstance(data, list):
            sizes.SENT_LIST.check(len(data), place=self.field_name or "")
        return super().to_internal_value(data)

    def to_representation(self, data: Any) -> list[Any]:
        return super().to_representation(sorted(data) if isinstance(data, frozenset) else data)


def texts(default: Any = list, **options: Any) -> Many:
    return Many(child=Text(allow_blank=True), default=default, **options)


def by_kind(field: Field, **options: Any) -> serializers.Field:
    if field.kind is Kind.COUNT:
        return Whole(field.most, **options)
    if field.kind is Kind.FLAG:
        return Flag(**options)
    if field.kind is Kind.TEXT:
        return Text(allow_blank=True, **options)
    return Many(child=Day() if field.kind is Kind.DAYS else Text(allow_blank=True), **options)


class WithOptions(serializers.Serializer):
    option_fields: Iterable[Field] = ()

    def get_fields(self) -> dict[str, serializers.Field]:
        options = {field.name: self.option(field) for field in self.option_fields}
        return {**super().get_fields(), **options}

    def option(self, field: Field) -> serializers.Field:
        default = list if field.many else field.default
        return by_kind(field, default=default, allow_null=field.nullable)


class Body(serializers.Serializer):
    """Refuses unknown fields, because a misspelt one would be lost. Ignores read-only ones."""

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping) and (unknown := data.keys() - self.fields.keys()):
            cause = _("There is no such field.")
            raise serializers.ValidationError({name: [cause] for name in sorted(unknown)})
        return super().to_internal_value(data)


class PeriodSerializer(Body):
    """A time of the week. Null `weeks` means every week."""

    day = Day()
    start = Clock()
    end = Clock()
    weeks = Many(child=Whole(), allow_null=True, default=None)

    def validate(self, attrs: Json) -> Period:
        weeks = None if attrs["weeks"] is None else frozenset(attrs["weeks"])
        period = Period(attrs["day"], attrs["start"], attrs["end"], weeks)
        if cause := period_fault(period):
            raise serializers.ValidationError(cause)
        return period
