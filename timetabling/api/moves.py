"""Changing the draft by hand. The grid in the browser posts to these routes too."""

from typing import Any

from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver import InputError
from solver.io.formats import Json
from solver.model.solution import TURNS, Lesson
from timetabling.api import base
from timetabling.api.fields import Body, Choice, Text, Whole
from timetabling.services.planning import drop_targets, grid_undo, moves
from timetabling.services.timetable import timetables

MOST_MOVES = 100
FREQUENCIES = (*TURNS, moves.WEEKLY)


class SpotSerializer(Body):
    """`meeting` is an index into the class's meetings; `room` is an id."""

    meeting = Whole()
    room = Text()


class MoveSerializer(Body):
    """Null `from` or `to` is off the grid. Null `pin` leaves the lesson as pinned as it was.

    With null `turn` it is weekly, unless it stays where it is. With `share`, the lessons that
    have the room on that turn take the other.
    """

    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            "class": Text(),
            "from": SpotSerializer(allow_null=True),
            "to": SpotSerializer(allow_null=True),
            "pin": serializers.BooleanField(allow_null=True, default=None),
            "stamp": Text(allow_blank=True, default=""),
            "turn": Choice(FREQUENCIES, allow_null=True, default=None),
            "share": serializers.BooleanField(default=False),
        }


class MovesSerializer(Body):
    """Moves that are made together or not at all."""

    moves = serializers.ListField(child=MoveSerializer(), min_length=1, max_length=MOST_MOVES)
    allow_clashes = serializers.BooleanField(default=True)


class SuggestionSerializer(serializers.Serializer):
    """Post `body` to the moves route to accept. `lost` placed lessons would leave the grid."""

    lost = serializers.IntegerField()
    body = MovesSerializer()


class WantedSerializer(serializers.Serializer):
    """A lesson on the grid or, without `meeting`, one of the class's that is off it."""

    def get_fields(self) -> dict[str, serializers.Field]:
        return {"class": Text(), "meeting": serializers.IntegerField(min_value=0, required=False)}


class OutcomeSerializer(serializers.Serializer):
    text = serializers.CharField()


def step(move: Json) -> moves.Step:
    name = move["class"]
    before, after = (move[side] and Lesson(name, **move[side]) for side in ("from", "to"))
    return moves.Step(name, before, after, move["pin"], move["stamp"], move["turn"], move["share"])


class Moves(base.InTerm):
    serializer_class = MovesSerializer

    @extend_schema(responses=OutcomeSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Move, pin or unpin lessons, or take them off the grid."""
        with self.changing() as body:
            data = self.checked(body)
            steps = [step(move) for move in data["moves"]]
            text = moves.apply(self.access, self.term, steps, allow_clashes=data["allow_clashes"])
        return Response({"text": text})


class Suggestions(base.InTerm):
    serializer_class = SuggestionSerializer
    pagination_class = None

    @extend_schema(parameters=[WantedSerializer], responses=SuggestionSerializer(many=True))
    def get(self, request: Request, **keys: Any) -> Response:
        """Chains of moves that find a lesson a place, best first. Nothing is changed."""
        wanted = WantedSerializer(data=request.query_params.dict())
        wanted.is_valid(raise_exception=True)
        name, index = wanted.validated_data["class"], wanted.validated_data.get("meeting")
        timetable = timetables.draft(self.term)
        klass = moves.class_named(timetable.problem, name)
        lesson = next((x for x in timetable.lessons if x.sitting == (name, index)), None)
        if lesson is None and index is not None:
            raise InputError("meeting", _("That meeting is not a lesson on the grid."))
        chains = drop_targets.suggestions(timetable, klass, lesson)
        return Response(
            [{"lost": c.lost, "body": moves.write_chain(timetable.problem, c)} for c in chains]
        )


class Reversal(base.InTerm):
    serializer_class = OutcomeSerializer
    redo = False

    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Undo, or redo, your own latest change to the draft."""
        with self.changing():
            return Response({"text": grid_undo.reverse(self.access, self.term, redo=self.redo)})


class Clearing(base.InTerm):
    serializer_class = OutcomeSerializer

    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Take every overflow lesson that is not pinned off the grid."""
        with self.changing():
            return Response({"text": moves.clear_overflow(self.access, self.term)})


_DRAFT = base.TERM + "timetable/"
urlpatterns = [
    path(_DRAFT + "moves/", Moves.as_view(), name="moves"),
    path(_DRAFT + "suggestions/", Suggestions.as_view(), name="suggestions"),
    path(_DRAFT + "undo/", Reversal.as_view(), name="undo-move"),
    path(_DRAFT + "redo/", Reversal.as_view(redo=True), name="redo-move"),
    path(_DRAFT + "clear-overflow/", Clearing.as_view(), name="clear-overflow"),
]
