"""A unit's rooms, and the rooms that a term uses with their closures."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from solver.model import problem as plain
from solver.model.fields import ROOM_FIELDS, ROOM_OPTIONS, Field, frozen
from timetabling.api import base
from timetabling.api.fields import (
    Body,
    Many,
    PeriodSerializer,
    Text,
    Whole,
    WithOptions,
    by_kind,
    texts,
)
from timetabling.api.room_losses import (
    DELETION_SCHEMA,
    LossesSerializer,
    ReportsLosses,
    change_schema,
)
from timetabling.api.versions import Versioned, versioned
from timetabling.models import Role, Room
from timetabling.services.catalog import growth, rooms
from timetabling.services.timetable import snapshots


class RoomSerializer(WithOptions, Body):
    key = serializers.IntegerField(read_only=True)
    id = Text(source="code")
    capacity = Whole()
    building = Text(allow_blank=True, default="")
    features = texts()
    option_fields = ROOM_OPTIONS


class TermRoomSerializer(WithOptions, Body):
    """One of the unit's rooms, with its closures in this term."""

    key = serializers.IntegerField(read_only=True)
    id = Text(read_only=True)
    capacity = Whole(read_only=True)
    building = Text(read_only=True)
    features = Many(child=Text(allow_blank=True), read_only=True)
    closed = Many(child=PeriodSerializer(), default=list)
    option_fields = ROOM_OPTIONS

    def option(self, field: Field) -> serializers.Field:
        return by_kind(field, read_only=True, allow_null=field.nullable)


class ChangedRoomSerializer(LossesSerializer, RoomSerializer):
    """The room, and `losses` if a term lost anything."""


class ChangedTermRoomSerializer(LossesSerializer, TermRoomSerializer):
    """The term's room, and `losses` if the term lost anything."""


class _Rooms(base.InUnit):
    serializer_class = RoomSerializer
    edit_role = Role.ADMINISTRATOR

    def get_queryset(self) -> QuerySet[Room]:
        return Room.objects.of(self.access.unit)

    def describe(self, rows: Sequence[Room]) -> list[Json]:
        return [vars(row) | {"key": row.pk} for row in rows]

    def store(self, data: Json, row: Room | None) -> Room:
        room = plain.Room(id=data["code"], **frozen(ROOM_FIELDS, data))
        return rooms.save(self.access, room, row)


class RoomList(_Rooms, base.Collection):
    """The unit's rooms. A new room joins no existing term."""


@versioned
@extend_schema_view(
    put=change_schema(ChangedRoomSerializer),
    patch=change_schema(ChangedRoomSerializer),
    delete=DELETION_SCHEMA,
)
class RoomItem(ReportsLosses, Versioned, _Rooms, base.Item):
    """One room. A change shows in every term that uses it."""

    def remove(self, row: Room) -> None:
        rooms.delete(self.access, row)


class _TermRooms(base.InTerm):
    serializer_class = TermRoomSerializer
    edit_role = Role.ADMINISTRATOR

    def get_queryset(self) -> QuerySet[Room]:
        return rooms.in_term(self.term)

    def describe(self, rows: Sequence[Room]) -> list[Json]:
        used = snapshots.rooms(self.term)
        return [
            base.keyed(row.pk, used[row.pk]) | {"closed": rooms.closures(used[row.pk])}
            for row in rows
            if row.pk in used
        ]


class TermRoomList(_TermRooms, base.Listing):
    """The rooms that the term uses."""


@versioned
@extend_schema_view(put=change_schema(ChangedTermRoomSerializer), delete=DELETION_SCHEMA)
class TermRoomItem(ReportsLosses, Versioned, _TermRooms, base.Detail):
    """One room of the term, by the room's key."""

    def put(self, request: Request, **keys: Any) -> Response:
        """Put a room, the unit's own or lent to it, in the term, with exactly these closures."""
        with self.changing() as body:
            row = get_object_or_404(rooms.usable(self.access.unit), pk=keys["key"])
            if isinstance(body, dict) and isinstance(body.get("closed"), list):
                growth.check_closures(self.term, {row.pk: len(body["closed"])})
            closed = self.checked(body)["closed"]
            rooms.use(self.access, self.term, row)
            rooms.close(self.access, self.term, row, closed)
            return Response(self.show(row))

    def delete(self, request: Request, **keys: Any) -> Response:
        """Take the room out of the term. Its lessons become unplaced."""
        with self.changing():
            rooms.drop(self.access, self.term, self.get_object())
        return Response(status=204)


urlpatterns = [
    path(base.UNIT + "rooms/", RoomList.as_view(), name="rooms"),
    path(base.UNIT + "rooms/<key:key>/", RoomItem.as_view(), name="room"),
    path(base.TERM + "rooms/", TermRoomList.as_view(), name="term-rooms"),
    path(base.TERM + "rooms/<key:key>/", TermRoomItem.as_view(), name="term-room"),
]
