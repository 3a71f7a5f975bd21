"""Rooms that are out of use on some dates, and the relocation of their lessons."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from solver.model.times import MIDNIGHT
from timetabling.api import base
from timetabling.api.fields import Body, Clock, Date, Text
from timetabling.api.room_losses import PREVIEW, BorrowerLossSerializer, ReportsBorrowerLosses
from timetabling.api.versions import Versioned
from timetabling.models import Outage, Room
from timetabling.services.availability.room_rights import When
from timetabling.services.dates import names, outages, relocation
from timetabling.services.publishing.occurrences import Occurrence


class PlaceSerializer(serializers.Serializer):
    date = Date()
    start = Clock()
    end = Clock()
    room = serializers.CharField(allow_null=True)


class HitSerializer(PlaceSerializer):
    """A lesson, or a booking, at the place that it had."""

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {
            "term": serializers.IntegerField(allow_null=True),
            "class": serializers.CharField(allow_null=True),
            "meeting": serializers.IntegerField(allow_null=True),
            "booking": serializers.IntegerField(allow_null=True),
        }


class OutageSerializer(Body):
    """`start` and `end` are the hours of each date. `relocate` applies the best relocation too."""

    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            "key": serializers.IntegerField(read_only=True),
            "room": Text(),
            "from": Date(),
            "to": Date(),
            "start": Clock(allow_null=True, default=None),
            "end": Clock(allow_null=True, default=None),
            "note": Text(allow_blank=True, default=""),
            "relocate": serializers.BooleanField(default=False, write_only=True),
            # What it leaves without a room. A list leaves it out.
            "hits": HitSerializer(many=True, read_only=True, required=False),
        }


class SavedOutageSerializer(OutageSerializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        losses = BorrowerLossSerializer(many=True, required=False)
        return super().get_fields() | {"borrower_losses": losses}


class RelocatedSerializer(HitSerializer):
    """`makes_way`: the outage did not touch it, but its place is needed."""

    to = PlaceSerializer()
    makes_way = serializers.BooleanField()


class RelocationSerializer(Body):
    """Post `proposal` back to apply these very moves. Without it, the best are found anew."""

    moves = RelocatedSerializer(many=True, read_only=True)
    roomless = HitSerializer(many=True, read_only=True)
    proposal = Text(allow_blank=True, default="")


def _place(when: When, room: str | None) -> Json:
    return when._asdict() | {"room": room}


def _hit(each: Occurrence, rooms: Mapping[int, str]) -> Json:
    return _place(each.when, rooms.get(each.wanted or 0)) | {
        "term": each.term_key,
        "class": each.lesson and each.lesson.klass.id,
        "meeting": each.index,
        "booking": each.booking and each.booking.pk,
    }


class _Outages(base.InTerm):
    serializer_class: type[Body] = OutageSerializer

    def get_queryset(self) -> QuerySet[Outage]:
        return outages.of_term(self.term)

    def describe(self, rows: Sequence[Outage]) -> list[Json]:
        rooms = names.room_ids(self.term)
        described = [
            {
                "key": outage.pk,
                "room": rooms.get(outage.room_id, outage.room.code),
                "from": outage.first,
                "to": outage.last,
                "start": outage.start,
                "end": outage.end,
                "note": outages.note_for(self.term, outage),
            }
            for outage in rows
        ]
        if "key" in self.kwargs or self.request.method == "POST":
            for outage, data in zip(rows, described, strict=True):
                data["hits"] = [_hit(each, rooms) for each in outages.hits(self.term, outage)]
        return described

    def store(self, data: Json, row: Outage | None) -> Outage:
        outage = row or Outage()
        outage.room = Room.unscoped.get(pk=names.room_named(self.term, data["room"]))
        outage.first = data["from"]
        outage.last = data["to"]
        outage.start = data["start"] or 0
        outage.end = MIDNIGHT if data["end"] is None else data["end"]
        outage.note = data["note"]
        outages.save(self.access, self.term, outage)
        if data["relocate"]:
            relocation.apply(self.access, self.term, outage)
        return outage


_SAVING = extend_schema(parameters=[PREVIEW], responses=SavedOutageSerializer)


@extend_schema_view(
    post=extend_schema(
        parameters=[PREVIEW], responses=dict.fromkeys((200, 201), SavedOutageSerializer)
    )
)
class OutageList(ReportsBorrowerLosses, _Outages, base.Collection):
    """The outages of the unit's rooms and of those that the term borrows, soonest first."""


@extend_schema_view(
    put=_SAVING,
    patch=_SAVING,
    delete=extend_schema(parameters=[PREVIEW], responses={200: dict, 204: None}),
)
class OutageItem(ReportsBorrowerLosses, Versioned, _Outages, base.Item):
    """An outage. Lessons that a change or a deletion frees go back to their rooms."""

    def remove(self, row: Outage) -> None:
        outages.delete(self.access, self.term, row)


class Relocation(_Outages):
    serializer_class = RelocationSerializer

    def get(self, request: Request, **keys: Any) -> Response:
        """The best places for the lessons that the outage hits. Nothing is changed."""
        outage = self.get_object()
        proposal = relocation.propose(self.term, outage)
        rooms = names.room_ids(self.term)
        moves = [
            _hit(move.lesson, rooms)
            | {"to": _place(move.when, move.room), "makes_way": move.makes_way}
            for move in proposal.moves
        ]
        data = {
            "moves": moves,
            "roomless": [_hit(each, rooms) for each in proposal.roomless],
            "proposal": relocation.sealed(self.term, outage, proposal),
        }
        return Response(self.get_serializer(data).data)

    @extend_schema(responses=OutageSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Apply a relocation. The answer's `hits` still have no room."""
        with self.changing() as body:
            outage = self.get_object()
            relocation.apply(self.access, self.term, outage, self.checked(body)["proposal"])
            return Response(OutageSerializer(self.describe([outage])[0]).data)


_OUTAGES = base.TERM + "outages/"
urlpatterns = [
    path(_OUTAGES, OutageList.as_view(), name="outages"),
    path(_OUTAGES + "<key:key>/", OutageItem.as_view(), name="outage"),
    path(_OUTAGES + "<key:key>/relocation/", Relocation.as_view(), name="relocation"),
]
