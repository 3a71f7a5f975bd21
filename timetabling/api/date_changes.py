"""Changes to single dates of the published timetable, and free dates for the unplaced."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from timetabling.api import base, moves
from timetabling.api.fields import Body, Clock, Date, Text, Whole
from timetabling.api.outages import PlaceSerializer
from timetabling.models import DateChange
from timetabling.services.dates import date_changes, names, offers, week_moves
from timetabling.services.dates.real_week import week_named


class DateChangeSerializer(Body):
    """What is null stays as the weekly plan says, and a null `to` is the end of the term.

    Left out, `to` is `from`. `date` is where the lesson of `from` goes, and later ones follow it.
    """

    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            "key": serializers.IntegerField(read_only=True),
            "class": Text(allow_null=True),
            "meeting": Whole(allow_null=True),
            "from": Date(),
            "to": Date(allow_null=True, required=False),
            "cancelled": serializers.BooleanField(default=False),
            "room": Text(allow_null=True, default=None),
            "date": Date(allow_null=True, default=None),
            "start": Clock(allow_null=True, default=None),
            "end": Clock(allow_null=True, default=None),
            "note": Text(allow_blank=True, default=""),
            "skip_taken": serializers.BooleanField(default=False, write_only=True),
            "overrule": serializers.BooleanField(default=False, write_only=True),
            "outage": serializers.IntegerField(read_only=True, allow_null=True),
            "applies": serializers.BooleanField(read_only=True),
            # Of a new change that had to be cut around some dates: the keys of all its pieces.
            "pieces": serializers.ListField(
                child=serializers.IntegerField(), read_only=True, required=False
            ),
        }


class _DateChanges(base.InTerm):
    serializer_class = DateChangeSerializer

    def get_queryset(self) -> QuerySet[DateChange]:
        return self.term.date_changes.order_by("first", "pk")

    def describe(self, rows: Sequence[DateChange]) -> list[Json]:
        return [_described(each) for each in names.changes(self.term, rows)]


def _described(named: names.NamedChange) -> Json:
    change = named.change
    return {
        "key": change.pk,
        "class": named.lesson and named.lesson.klass.id,
        "meeting": named.lesson and named.lesson.index,
        "from": change.first,
        "to": change.last,
        "cancelled": change.cancelled,
        "room": named.room,
        "date": change.first + timedelta(change.shift) if change.shift else None,
        "start": change.start,
        "end": change.end,
        "note": change.note,
        "outage": change.outage_id,
        "applies": named.applies,
    }


class DateChangeList(_DateChanges, base.Collection):
    """The term's date changes, soonest first. One that a release outdated has `applies` false."""

    def store(self, data: Json, row: None) -> DateChange:
        first = data["from"]
        lesson = names.lesson_named(self.term, data["class"] or "", data["meeting"] or 0, first)
        change = DateChange(
            meeting=lesson.key,
            first=first,
            last=data.get("to", first),
            cancelled=data["cancelled"],
            room_id=data["room"] and names.room_named(self.term, data["room"]),
            shift=((data["date"] or first) - first).days,
            start=data["start"],
            end=data["end"],
            note=data["note"],
        )
        options = {name: data[name] for name in ("skip_taken", "overrule")}
        self.pieces, _change = date_changes.make(self.access, self.term, change, **options)
        return self.pieces[0]

    def show(self, row: DateChange) -> Json:
        return super().show(row) | {"pieces": [piece.pk for piece in self.pieces]}


class DateChangeItem(_DateChanges, base.Detail, generics.RetrieveDestroyAPIView):
    """A date change. DELETE sends its lessons back."""

    def destroy(self, request: Request, *args: object, **kwargs: object) -> Response:
        with self.changing():
            date_changes.remove(self.access, self.term, self.get_object())
        return Response(status=204)


class OfferSerializer(serializers.Serializer):
    """Of the class's `wanted` lessons from today on that have no room, `places` could have one."""

    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            "key": serializers.IntegerField(),
            "class": serializers.CharField(),
            "wanted": serializers.IntegerField(),
            "places": PlaceSerializer(many=True),
        }


def _offered(offer: offers.Offer) -> Json:
    places = [place.when._asdict() | {"room": place.room} for place in offer.places]
    return {
        "key": offer.class_key,
        "class": offer.klass.id,
        "wanted": offer.wanted,
        "places": places,
    }


class OfferList(base.InTerm, base.Listing):
    """The published classes that lack a weekly room, each with the dates on which one is free."""

    serializer_class = OfferSerializer

    def get_queryset(self) -> Any:
        self.unplaced = offers.Unplaced(self.term)
        return list(self.unplaced.classes)

    def describe(self, rows: Sequence[int]) -> list[Json]:
        return [_offered(offer) for offer in self.unplaced.offers(rows)]


class TakeOffer(base.InTerm):
    serializer_class = OfferSerializer

    @extend_schema(request=None)
    def post(self, request: Request, key: int, **keys: Any) -> Response:
        """Give the class with this key all the dates that it is offered now."""
        with self.changing():
            offer, _change = offers.take(self.access, self.term, key)
        return Response(self.get_serializer(_offered(offer)).data)


class WeekMoves(base.InTerm):
    serializer_class = moves.MovesSerializer

    @extend_schema(exclude=True)
    def post(self, request: Request, day: str, **keys: Any) -> Response:
        """For the grid of a real week, whose indices of meetings mean nothing elsewhere."""
        with self.changing() as body:
            steps = [moves.step(move) for move in self.checked(body)["moves"]]
            texts = [week_moves.apply(self.access, week_named(self.term, day), x) for x in steps]
        return Response({"text": " ".join(texts)})


urlpatterns = [
    path(base.TERM + "date-changes/", DateChangeList.as_view(), name="date-changes"),
    path(base.TERM + "date-changes/<key:key>/", DateChangeItem.as_view(), name="date-change"),
    path(base.TERM + "free-dates/", OfferList.as_view(), name="free-dates"),
    path(base.TERM + "free-dates/<key:key>/take/", TakeOffer.as_view(), name="take-dates"),
    path(base.TERM + "weeks/<str:day>/moves/", WeekMoves.as_view(), name="week-moves"),
]
