"""How the draft does in each criterion."""

from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from timetabling.api import base
from timetabling.services.timetable import scores, timetables


class ScoreSerializer(serializers.Serializer):
    """`proven`: no timetable has less, unless it is worse in something that comes earlier."""

    name = serializers.CharField()
    value = serializers.IntegerField()
    proven = serializers.BooleanField()


class ScoresSerializer(serializers.Serializer):
    criteria = ScoreSerializer(many=True)


class Criteria(base.InTerm):
    serializer_class = ScoresSerializer

    def get(self, request: Request, **keys: Any) -> Response:
        """The draft's criteria, in the term's order."""
        found = scores.of(self.term, timetables.draft(self.term))
        return Response(ScoresSerializer({"criteria": found}).data)


urlpatterns = [path(base.TERM + "criteria/", Criteria.as_view(), name="criteria")]
