"""Free rooms, and bookings."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver import InputError
from solver.io.formats import Json
from solver.model.fields import LARGEST
from timetabling.api import base
from timetabling.api.fields import Body, Clock, Date, Many, Text, Whole
from timetabling.api.rooms import RoomSerializer
from timetabling.api.versions import Versioned, versioned
from timetabling.models import Booking, Room
from timetabling.notation.cells import read_list
from timetabling.services.catalog import rooms
from timetabling.services.dates import bookings, one_date_classes
from timetabling.services.dates.bookings import LONGEST_TEXT
from timetabling.services.dates.free_rooms import Need, Search

_LARGEST_KEY = 2**63 - 1


class NeedSerializer(serializers.Serializer):
    date = Many(child=Date(), allow_empty=False, help_text="Repeat it for a series.")
    start = Clock()
    end = Clock()
    seats = serializers.IntegerField(min_value=0, max_value=LARGEST, default=0)
    needs = Many(
        child=Text(allow_blank=True), default=list, help_text="Repeated, or between commas."
    )


class FreeRoomList(base.InUnit, base.Listing):
    """The rooms, borrowed ones too, that are free then on every date. The best fit comes first."""

    serializer_class = RoomSerializer

    @extend_schema(parameters=[NeedSerializer])
    def get(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return super().get(request, *args, **kwargs)

    def get_queryset(self) -> Any:
        query = NeedSerializer(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        data = query.validated_data
        try:
            need = Need(
                dates=frozenset(data["date"]),
                start=data["start"],
                end=data["end"],
                seats=data["seats"],
                needs=frozenset(name for text in data["needs"] for name in read_list(text)),
            )
        except InputError as error:
            raise InputError(error.place.removesuffix("s"), error.cause) from None
        return Search(self.access.unit, need).free()

    def describe(self, rows: Sequence[Room]) -> list[Json]:
        return [vars(row) | {"key": row.pk} for row in rows]


class BookingSerializer(Body):
    """`lost` has the dates whose room a release, an outage or a withdrawn loan has taken."""

    key = serializers.IntegerField(read_only=True)
    room = Whole(_LARGEST_KEY)
    title = Text(max_length=LONGEST_TEXT)
    responsible = Text(allow_blank=True, default="", max_length=LONGEST_TEXT)
    dates = Many(child=Date(), allow_empty=False)
    start = Clock()
    end = Clock()
    skip_taken = serializers.BooleanField(write_only=True, default=False)
    lost = Many(child=Date(), read_only=True)


class BookingFilterSerializer(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        return {"from": Date(required=False), "to": Date(required=False)}


class _Bookings(base.InUnit):
    serializer_class = BookingSerializer

    def get_queryset(self) -> QuerySet[Booking]:
        return bookings.of_unit(self.access.unit)

    def describe(self, rows: Sequence[Booking]) -> list[Json]:
        lost = bookings.lost(rows)
        return [
            vars(row)
            | {
                "key": row.pk,
                "room": row.room_id,
                "dates": [each.date for each in row.dates.all()],
                "lost": [each.date for each in lost.get(row.pk, ())],
            }
            for row in rows
        ]

    def store(self, data: Json, row: Booking | None) -> Booking:
        stays = row and row.room_id == data["room"] and row.room
        details = bookings.Details(
            room=stays or get_object_or_404(rooms.usable(self.access.unit), pk=data["room"]),
            need=Need(dates=frozenset(data["dates"]), start=data["start"], end=data["end"]),
            title=data["title"],
            responsible=data["responsible"],
        )
        try:
            return bookings.save(self.access, details, row, skip_taken=data["skip_taken"]).booking
        except bookings.TakenError as error:
            text = _("The room is not free on %(dates)s.")
            causes = [text % {"dates": f"{day} ({found[0]})"} for day, found in error.taken.items()]
            raise serializers.ValidationError({"dates": causes}) from None


@extend_schema_view(get=extend_schema(parameters=[BookingFilterSerializer]))
class BookingList(_Bookings, base.Collection):
    """The unit's bookings, by first date. `from` and `to` keep those with a date between them."""

    def get_queryset(self) -> QuerySet[Booking]:
        query = BookingFilterSerializer(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        lookups = {"from": "dates__date__gte", "to": "dates__date__lte"}
        within = {lookups[name]: day for name, day in query.validated_data.items()}
        return super().get_queryset().filter(pk__in=self.access.unit.bookings.filter(**within))


@versioned
class BookingItem(Versioned, _Bookings, base.Item):
    """One booking. Deleting it cancels all of its dates."""

    def remove(self, row: Booking) -> None:
        bookings.cancel(self.access, row)


class ClassesToBookSerializer(Body):
    """`yielded` has, by weekly class, the dates on which it is cancelled to make way."""

    classes = Many(child=Whole(_LARGEST_KEY), write_only=True, allow_empty=False)
    booked = serializers.IntegerField(read_only=True)
    yielded = serializers.DictField(child=Many(child=Date()), read_only=True)


class ClassesToBook(base.InTerm):
    serializer_class = ClassesToBookSerializer

    def post(self, request: Request, **keys: Any) -> Response:
        """Replace classes that meet on one date, given by their keys, with bookings."""
        with self.changing() as body:
            chosen = set(self.checked(body)["classes"])
            outcome = one_date_classes.convert(self.access, self.term, chosen)
        return Response(self.get_serializer(outcome).data)


urlpatterns = [
    path(base.UNIT + "free-rooms/", FreeRoomList.as_view(), name="free-rooms"),
    path(base.UNIT + "bookings/", BookingList.as_view(), name="bookings"),
    path(base.UNIT + "bookings/<key:key>/", BookingItem.as_view(), name="booking"),
    path(base.TERM + "classes-to-book/", ClassesToBook.as_view(), name="classes-to-book"),
]
