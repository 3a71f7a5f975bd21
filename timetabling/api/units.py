"""The units that the caller belongs to."""

from collections.abc import Sequence

from django.db.models import QuerySet
from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request

from solver.io.formats import Json
from timetabling.api import base
from timetabling.api.fields import Body, Choice, Text
from timetabling.models import Role, Unit
from timetabling.services.base.access import units_of
from timetabling.services.people import units


class UnitSerializer(Body):
    """A department or institute. `role` is the caller's."""

    key = serializers.IntegerField(read_only=True)
    name = Text(max_length=Unit._meta.get_field("name").max_length)
    role = Choice(Role.values, read_only=True)


class _Units(base.View):
    serializer_class = UnitSerializer

    def describe(self, rows: Sequence[Unit]) -> list[Json]:
        roles = dict(self.user.memberships.values_list("unit_id", "role"))
        return [{"key": row.pk, "name": row.name, "role": roles[row.pk]} for row in rows]


class UnitList(_Units, base.Collection):
    """The caller's units. Only a site administrator creates one."""

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if request.method == "POST":
            units.require_site_administrator(self.user)

    def get_queryset(self) -> QuerySet[Unit]:
        return units_of(self.user)

    def store(self, data: Json, row: None) -> Unit:
        return units.create(self.user, data["name"]).unit


class UnitItem(_Units, base.InUnit, base.Editable):
    """One unit."""

    edit_role = Role.ADMINISTRATOR

    def get_object(self) -> Unit:
        return self.access.unit

    def store(self, data: Json, row: Unit) -> Unit:
        units.rename(self.access, data["name"])
        return self.access.unit


urlpatterns = [
    path("units/", UnitList.as_view(), name="units"),
    path(base.UNIT, UnitItem.as_view(), name="unit"),
]
