"""Reasons, searches for fixes, and scenarios."""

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

from solver.explain import Reason, reasons
from solver.explain.changes import write_change
from solver.explain.fixes import write_fix
from solver.io.formats import Json
from solver.model.solution import OBJECTIVES
from timetabling.api import base
from timetabling.api.fields import Body, Choice, PeriodSerializer, Whole
from timetabling.models import Run
from timetabling.services.jobs import runs
from timetabling.services.planning import fixes, scenarios, solves
from timetabling.services.timetable import diff, renaming, timetables

_DEFAULT = solves.Options()
_LARGEST_KEY = 2**63 - 1


class _OfClass(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        return {"class": serializers.CharField(), **super().get_fields()}


class BottleneckSerializer(serializers.Serializer):
    """The `classes` need `lessons` at the `times`, where the `rooms` hold only `places`."""

    times = PeriodSerializer(many=True)
    classes = serializers.ListField(child=serializers.CharField())
    rooms = serializers.ListField(child=serializers.CharField())
    lessons = serializers.IntegerField()
    places = serializers.IntegerField()


class ReasonSerializer(_OfClass):
    """`kind` is no-room or contention. `missing` counts the lessons that the class lacks."""

    kind = serializers.CharField()
    text = serializers.CharField()
    missing = serializers.IntegerField()
    bottleneck = BottleneckSerializer(allow_null=True)


class FixSerializer(serializers.Serializer):
    """The optimum improves by `gain`; by at least that, unless `exact`."""

    number = serializers.IntegerField()
    text = serializers.CharField()
    gain = serializers.IntegerField()
    exact = serializers.BooleanField()
    changes = serializers.ListField(child=serializers.DictField())


class _RunSerializer(Body):
    key = serializers.IntegerField(read_only=True)
    status = Choice(Run.Status.values, read_only=True)
    error = serializers.CharField(read_only=True, allow_null=True)
    created = serializers.DateTimeField(read_only=True)


class FixSearchSerializer(_RunSerializer):
    """Without any fix, `value` is reached and `bound` proven. `tried` of `ideas` are done."""

    objective = Choice(OBJECTIVES, default=_DEFAULT.objective)
    time_limit = serializers.FloatField(default=_DEFAULT.time_limit)
    value = serializers.IntegerField(read_only=True, allow_null=True)
    bound = serializers.IntegerField(read_only=True, allow_null=True)
    tried = serializers.IntegerField(read_only=True)
    ideas = serializers.IntegerField(read_only=True, allow_null=True)
    complete = serializers.BooleanField(read_only=True)
    fixes = FixSerializer(many=True, read_only=True)


class ScenarioSerializer(_RunSerializer):
    """`search` is a search's key, and `fixes` are numbers of its fixes."""

    search = Whole(_LARGEST_KEY)
    fixes = serializers.ListField(child=Whole())
    text = serializers.CharField(read_only=True)
    changes = serializers.ListField(child=serializers.DictField(), read_only=True)
    decision = Choice(["pending", *Run.Decision.values], read_only=True, allow_null=True)


class SideSerializer(serializers.Serializer):
    placed = serializers.IntegerField()
    unplaced = serializers.IntegerField()
    conflicts = serializers.IntegerField()


class LessonPlaceSerializer(serializers.Serializer):
    period = PeriodSerializer(source="meeting")
    room = serializers.CharField(source="grid_room")
    placed = serializers.BooleanField(source="holds_room")


class ScenarioLessonSerializer(_OfClass):
    kind = Choice(diff.KINDS)
    before = LessonPlaceSerializer(allow_null=True)
    after = LessonPlaceSerializer(allow_null=True)


class ScenarioComparisonSerializer(serializers.Serializer):
    """`optimal` says whether the scenario's timetable is proven to be its best."""

    draft = SideSerializer()
    scenario = SideSerializer()
    optimal = serializers.BooleanField()
    lessons = ScenarioLessonSerializer(many=True)


class Reasons(base.InTerm, base.Listing):
    """Why each class is short in the draft."""

    serializer_class = ReasonSerializer

    def get_queryset(self) -> Any:
        draft = timetables.draft(self.term)
        return reasons(draft.problem, draft.assignments)

    def describe(self, rows: Sequence[Reason]) -> list[Json]:
        return [
            {
                "class": row.klass,
                "kind": row.kind,
                "text": row.text,
                "missing": row.missing,
                "bottleneck": row.bottleneck,
            }
            for row in rows
        ]


def _state(run: Run) -> Json:
    error = run.error_text or None
    return {**run.options, **vars(run), "key": run.pk, "error": error}


class _Searches(base.InTerm):
    serializer_class = FixSearchSerializer

    def get_queryset(self) -> QuerySet[Run]:
        return self.term.runs.filter(kind=fixes.KIND).defer("instance")

    def describe(self, rows: Sequence[Run]) -> list[Json]:
        ids = renaming.of_term(self.term)
        return [
            _state(run)
            | {
                "value": run.progress.get("value"),
                "bound": run.progress.get("bound"),
                "tried": run.progress.get("done", 0),
                "complete": run.progress.get("complete", False),
                "ideas": run.progress.get("total"),
                "fixes": [
                    {"number": number, "text": fix.text, **write_fix(fix)}
                    for number, fix in enumerate(fixes.of_run(run, ids))
                ],
            }
            for run in rows
        ]


class SearchList(_Searches, base.Collection):
    """The term's searches for fixes, newest first. A new one is queued, and answered at once."""

    def store(self, data: Json, row: None) -> Run:
        return fixes.start(self.access, self.term, solves.Options(**data))


class SearchItem(_Searches, base.Detail):
    """One search, with the fixes that it has found so far."""


class StopSearch(_Searches):
    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Ask the search to stop and keep what it has found."""
        runs.stop(self.access, self.get_object())
        return Response(self.show(self.get_object()))


def _as_released(change: diff.LessonChange) -> tuple[bool, int, str]:
    """The API orders ids by their characters, where pages read the numbers in them."""
    return change.kind != diff.Kind.GAINED, diff.KINDS.index(change.kind), change.klass.id


class _Scenarios(base.InTerm):
    serializer_class: type[serializers.Serializer] = ScenarioSerializer

    def get_queryset(self) -> QuerySet[Run]:
        return self.term.runs.filter(kind=scenarios.KIND).defer("instance", "result")

    def describe(self, rows: Sequence[Run]) -> list[Json]:
        ids = renaming.of_term(self.term)
        changes = {run: scenarios.changes_of(run, ids) for run in rows}
        return [
            _state(run)
            | {
                "changes": [write_change(change) for change in changes[run]],
                "text": " ".join(change.text for change in changes[run]),
                "decision": "pending" if scenarios.is_open(run) else run.decision or None,
            }
            for run in rows
        ]


class ScenarioList(_Scenarios, base.Collection):
    """The term's scenarios, newest first. A new one is queued, and answered at once."""

    def store(self, data: Json, row: None) -> Run:
        search = self.term.runs.filter(kind=fixes.KIND, pk=data["search"]).first()
        if search is None:
            raise NotFound(_("This term has no search with that key."))
        return scenarios.start(self.access, search, data["fixes"])


class ScenarioItem(_Scenarios, base.Detail):
    """One scenario."""


class Comparison(_Scenarios):
    serializer_class = ScenarioComparisonSerializer

    def get(self, request: Request, **keys: Any) -> Response:
        """The scenario beside the draft. 400 unless it could be adopted now."""
        run, draft = self.get_object(), timetables.draft(self.term)
        scenarios.check(run, draft.snapshot)
        tried = scenarios.timetable(run, draft.snapshot)
        lessons = [
            {"class": x.klass.id, "kind": x.kind, "before": x.before, "after": x.after}
            for x in sorted(diff.between(draft, tried), key=_as_released)
        ]
        optimal = run.progress["scenario"]["optimal"]
        sides = {"draft": draft, "scenario": tried, "optimal": optimal, "lessons": lessons}
        return Response(self.get_serializer(sides).data)


class Adopt(_Scenarios):
    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Make its changes and its timetable. One that alters rooms needs an administrator."""
        scenarios.adopt(self.access, self.get_object())
        return Response(self.show(self.get_object()))


class Drop(_Scenarios):
    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Turn the scenario down, stopping it if need be."""
        scenarios.drop(self.access, self.get_object())
        return Response(self.show(self.get_object()))


_SEARCH = base.TERM + "fix-searches/<key:key>/"
_SCENARIO = base.TERM + "scenarios/<key:key>/"

urlpatterns = [
    path(base.TERM + "reasons/", Reasons.as_view(), name="reasons"),
    path(base.TERM + "fix-searches/", SearchList.as_view(), name="fix-searches"),
    path(_SEARCH, SearchItem.as_view(), name="fix-search"),
    path(_SEARCH + "stop/", StopSearch.as_view(), name="stop-fix-search"),
    path(base.TERM + "scenarios/", ScenarioList.as_view(), name="scenarios"),
    path(_SCENARIO, ScenarioItem.as_view(), name="scenario"),
    path(_SCENARIO + "comparison/", Comparison.as_view(), name="scenario-comparison"),
    path(_SCENARIO + "adopt/", Adopt.as_view(), name="adopt-scenario"),
    path(_SCENARIO + "drop/", Drop.as_view(), name="drop-scenario"),
]
