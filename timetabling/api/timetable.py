"""The draft timetable, in the words of the solution format."""

from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import write_lessons
from solver.model.solution import OBJECTIVES, TURNS
from timetabling.api import base
from timetabling.api.fields import Choice
from timetabling.services.timetable import proofs, timetables


class LessonSerializer(serializers.Serializer):
    """`class` and `room` are ids; `meeting` is an index into the class's meetings.

    A lesson with a `turn` has its room only in the odd, or even, weeks of the term.
    """

    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            "class": serializers.CharField(),
            "meeting": serializers.IntegerField(),
            "room": serializers.CharField(),
            "turn": Choice(TURNS, required=False),
        }


class FiguresSerializer(serializers.Serializer):
    placed = serializers.IntegerField()
    unplaced = serializers.IntegerField()
    conflicts = serializers.IntegerField()
    bound = serializers.IntegerField(allow_null=True)
    optimal = serializers.BooleanField()


class TimetableSerializer(FiguresSerializer):
    """`bound` is null where no run's proof holds; `stale` if the term changed since its run."""

    objective = Choice(OBJECTIVES)
    verdict = serializers.CharField()
    stale = serializers.BooleanField()
    assignments = LessonSerializer(many=True)
    overflow = LessonSerializer(many=True)
    pins = LessonSerializer(many=True)


class Draft(base.InTerm):
    serializer_class = TimetableSerializer

    def get(self, request: Request, **keys: Any) -> Response:
        """The draft timetable and how good it is."""
        timetable = timetables.draft(self.term)
        verdict = proofs.of_draft(self.term, timetable)
        return Response(
            {
                "objective": verdict.objective,
                "placed": timetable.placed,
                "unplaced": timetable.unplaced,
                "conflicts": timetable.conflicts,
                "bound": verdict.bound,
                "optimal": verdict.optimal,
                "verdict": str(verdict),
                "stale": verdict.stale,
                "assignments": write_lessons(timetable.assignments),
                "overflow": write_lessons(timetable.overflow),
                "pins": write_lessons(timetable.snapshot.pins),
            }
        )


urlpatterns = [path(base.TERM + "timetable/", Draft.as_view(), name="timetable")]
