"""Starting a solve or a comparison, watching it, and deciding on its result."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.urls import path
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from solver.model.solution import METHODS, OBJECTIVES
from timetabling.api import base
from timetabling.api.fields import Body, Choice, Whole
from timetabling.api.instances import InstanceSerializer
from timetabling.api.timetable import FiguresSerializer, LessonSerializer
from timetabling.models import Run
from timetabling.services.jobs import runs
from timetabling.services.planning import proposals, solves
from timetabling.services.timetable import proofs

STATUSES = Run.Status.values

_KINDS = (solves.SOLVE, solves.COMPARE)
_DEFAULT = solves.Options()
_LARGEST_SEED = 2**31 - 1


class ProgressSerializer(FiguresSerializer):
    seconds = serializers.FloatField()


class TrialSerializer(ProgressSerializer):
    objective = Choice(OBJECTIVES)
    method = Choice(METHODS)


class SolutionSerializer(TrialSerializer):
    criteria = serializers.DictField(child=serializers.FloatField(), required=False)
    criteria_bounds = serializers.DictField(child=serializers.IntegerField(), required=False)
    assignments = LessonSerializer(many=True)
    overflow = LessonSerializer(many=True)


class RunSerializer(Body):
    """A solve's best so far is in `progress`; a comparison's rows so far are in `comparison`."""

    key = serializers.IntegerField(read_only=True)
    kind = Choice(_KINDS, default=solves.SOLVE)
    objective = Choice(OBJECTIVES, default=_DEFAULT.objective)
    method = Choice(METHODS, default=_DEFAULT.method)
    time_limit = serializers.FloatField(default=_DEFAULT.time_limit)
    seed = Whole(_LARGEST_SEED, default=_DEFAULT.seed)
    afresh = serializers.BooleanField(default=_DEFAULT.afresh)

    status = Choice(STATUSES, read_only=True)
    progress = ProgressSerializer(read_only=True, allow_null=True)
    comparison = TrialSerializer(many=True, read_only=True)
    verdict = serializers.CharField(read_only=True, allow_null=True)
    error = serializers.CharField(read_only=True, allow_null=True)
    decision = Choice(["pending", *Run.Decision.values], read_only=True, allow_null=True)
    created = serializers.DateTimeField(read_only=True)
    started = serializers.DateTimeField(read_only=True, allow_null=True)
    finished = serializers.DateTimeField(read_only=True, allow_null=True)
    elapsed = serializers.FloatField(read_only=True)


class AcceptedSerializer(serializers.Serializer):
    """`skipped` lists the classes edited since the run began, which were left as they are."""

    skipped = serializers.ListField(child=serializers.CharField())


def _describe(run: Run) -> Json:
    verdict = proofs.of_run(run)
    return {
        **run.options,
        **vars(run),
        "key": run.pk,
        "progress": run.progress if verdict else None,
        "comparison": run.progress.get("rows", []),
        "verdict": str(verdict) if verdict else None,
        "error": run.error_text or None,
        "decision": "pending" if proposals.is_open(run) else run.decision or None,
        "elapsed": round(run.elapsed, 3),
    }


class _Runs(base.InTerm):
    serializer_class: type[serializers.Serializer] = RunSerializer

    def get_queryset(self) -> QuerySet[Run]:
        return self.term.runs.filter(kind__in=_KINDS).defer(*Run.BULKY)

    def describe(self, rows: Sequence[Run]) -> list[Json]:
        return [_describe(run) for run in rows]


class RunList(_Runs, base.Collection):
    """The term's runs, newest first. A new run is queued, and answered at once."""

    def store(self, data: Json, row: None) -> Run:
        kind = data.pop("kind")
        return solves.start(self.access, self.term, solves.Options(**data), kind)


class RunItem(_Runs, base.Detail):
    """One run with its progress."""


class RunInstance(_Runs):
    serializer_class = InstanceSerializer

    def get(self, request: Request, **keys: Any) -> Response:
        """The term as it was when the run was started."""
        return Response(self.get_object().instance)


class RunResult(_Runs):
    serializer_class = SolutionSerializer

    def get(self, request: Request, **keys: Any) -> Response:
        """A solve's best timetable so far, as a solution. 404 while it has none."""
        if (result := self.get_object().result) is None:
            raise NotFound(_("This run has found no timetable."))
        return Response(result)


class Stop(_Runs):
    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Ask the run to stop and keep its best so far. A finished run is left as it is."""
        runs.stop(self.access, self.get_object())
        return Response(self.show(self.get_object()))


class Accept(_Runs):
    @extend_schema(request=None, responses=AcceptedSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Make the run's timetable the draft."""
        proposal = proposals.accept(self.access, self.get_object())
        return Response({"skipped": [klass.id for klass in proposal.skipped]})


class Discard(_Runs):
    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Turn down the run's timetable."""
        proposals.discard(self.access, self.get_object())
        return Response(self.show(self.get_object()))


_RUN = base.TERM + "runs/<key:key>/"

urlpatterns = [
    path(base.TERM + "runs/", RunList.as_view(), name="runs"),
    path(_RUN, RunItem.as_view(), name="run"),
    path(_RUN + "instance/", RunInstance.as_view(), name="run-instance"),
    path(_RUN + "result/", RunResult.as_view(), name="run-result"),
    path(_RUN + "stop/", Stop.as_view(), name="stop-run"),
    path(_RUN + "accept/", Accept.as_view(), name="accept-run"),
    path(_RUN + "discard/", Discard.as_view(), name="discard-run"),
]
