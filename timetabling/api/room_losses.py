"""A change to rooms reports what each term lost, and `?preview=true` only reports it."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from django.db import transaction
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from timetabling.api import base
from timetabling.api.fields import Clock, Date, PeriodSerializer
from timetabling.services.publishing import room_losses

F = TypeVar("F", bound=Callable[..., Any])

HEADER = "Ensala-Lost-Lessons"


class LostLessonSerializer(serializers.Serializer):
    """`published` is true if the latest release has a lesson in that room at that time."""

    room = serializers.CharField()
    meeting = PeriodSerializer()
    published = serializers.BooleanField()

    def get_fields(self) -> dict[str, serializers.Field]:
        return {"class": serializers.CharField(), **super().get_fields()}


class LostDateSerializer(serializers.Serializer):
    """Only the unit's own has a `class`."""

    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            "class": serializers.CharField(required=False),
            "room": serializers.CharField(),
            "date": Date(),
            "start": Clock(),
            "end": Clock(),
        }


class LossSerializer(serializers.Serializer):
    """`stranded` lists the classes that no room of the term can take any longer."""

    term = serializers.IntegerField()
    name = serializers.CharField()
    lessons = LostLessonSerializer(many=True)
    stranded = serializers.ListField(child=serializers.CharField())
    dates = LostDateSerializer(many=True, required=False)


class LostHourSerializer(serializers.Serializer):
    room = serializers.CharField()
    meeting = PeriodSerializer(source="period")
    published = serializers.BooleanField()


class BorrowerLossSerializer(serializers.Serializer):
    """Of one term of the unit with the key `unit`, or the `dates` that outages take from it.

    `stranded` counts classes, and names none.
    """

    unit = serializers.IntegerField()
    lessons = LostHourSerializer(many=True)
    stranded = serializers.IntegerField()
    dates = LostDateSerializer(many=True, required=False)


class LossesSerializer(serializers.Serializer):
    # Not read-only, which the schema would take to mean that it is always there.
    losses = LossSerializer(many=True, required=False)
    borrower_losses = BorrowerLossSerializer(many=True, required=False)


PREVIEW = OpenApiParameter("preview", bool, description="Change nothing, and say what is lost.")
_PARAMETERS = [
    PREVIEW,
    OpenApiParameter(
        HEADER,
        int,
        location=OpenApiParameter.HEADER,
        description="How many lessons lose their room, in all the unit's terms.",
        response=[200, 204],
    ),
]
DELETION_SCHEMA = extend_schema(
    parameters=_PARAMETERS, responses={200: LossesSerializer, 204: None}
)


def change_schema(answer: type[LossesSerializer]) -> Callable[[F], F]:
    return extend_schema(parameters=_PARAMETERS, responses=answer)


def _describe(loss: room_losses.Loss) -> Json:
    lessons = [
        {
            "class": lesson.klass.id,
            "room": lesson.room,
            "meeting": lesson.meeting,
            "published": lesson.key in loss.published,
        }
        for lesson in loss.lessons
    ]
    assert loss.term
    term = {"term": loss.term.pk, "name": loss.term.name}
    return term | {"lessons": lessons, "stranded": loss.stranded.values()} | _dates(loss)


def _of_borrower(loss: room_losses.Loss) -> Json:
    return {"unit": loss.unit.pk, "lessons": loss.hours, "stranded": len(loss.stranded)} | _dates(
        loss
    )


def _dates(loss: room_losses.Loss) -> Json:
    dates = [
        each.when._asdict() | {"room": each.room} | ({"class": each.klass} if each.klass else {})
        for each in sorted(loss.dates.values())
    ]
    return {"dates": dates} if dates else {}


class ReportsBorrowerLosses(base.InUnit):
    """It never refuses for a loss, because programs cannot be asked. Put it before `Versioned`."""

    _losses: list[room_losses.Loss] | None = None

    def rooms_at_stake(self) -> Collection[int]:
        """Those whose own values or closures may change. Outages need no listing."""
        return ()

    @contextmanager
    def changing(self) -> Iterator[Any]:
        asked = self.request.query_params.get("preview", "false")
        if asked not in ("true", "false"):
            raise serializers.ValidationError({"preview": [_("Expected true or false.")]})
        self._preview = asked == "true"
        if isinstance(sent := self.request.data, dict):
            # So that an answer can be sent back as it came.
            sent.pop("losses", None)
            sent.pop("borrower_losses", None)
        with transaction.atomic():
            with super().changing() as body:
                watch = room_losses.Watch(self.access.unit, self.rooms_at_stake())
                yield body
                losses = watch.losses()
            transaction.set_rollback(self._preview)
        self._losses = losses

    def finalize_response(
        self, request: Request, response: Response, *args: Any, **kwargs: Any
    ) -> Response:
        # First, so that the ETag is that of the thing alone.
        response = super().finalize_response(request, response, *args, **kwargs)
        if self._losses is None:
            return response
        if self._preview:
            response.status_code = 200
            response.data = response.data or {}
            del response["ETag"], response["Location"]
        self.report_own(response, [loss for loss in self._losses if not loss.borrowed])
        others = [_of_borrower(loss) for loss in self._losses if loss.borrowed]
        if others and response.data is not None:
            response.data["borrower_losses"] = BorrowerLossSerializer(others, many=True).data
        return response

    def report_own(self, response: Response, losses: list[room_losses.Loss]) -> None:
        """With no room at stake there are none."""


class ReportsLosses(ReportsBorrowerLosses):
    """Those of the unit's own terms too."""

    def rooms_at_stake(self) -> Collection[int]:
        return [self.kwargs["key"]]

    def report_own(self, response: Response, losses: list[room_losses.Loss]) -> None:
        response[HEADER] = str(sum(len(loss.lessons) for loss in losses))
        if self._preview or (losses and response.data):
            described = LossSerializer(list(map(_describe, losses)), many=True).data
            response.data = {**response.data, "losses": described}
