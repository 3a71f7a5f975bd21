"""A term's round of demands, its questionnaires, and accepting their answers."""

from collections.abc import Sequence
from typing import Any

from django.http import Http404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from timetabling.api import base
from timetabling.api.fields import Body, Date, Text, Whole, by_kind
from timetabling.models import Role, Round
from timetabling.services.planning.demands import accepting, answers, rounds
from timetabling.services.planning.demands.rounds import Respondent, Roll


class RoundSerializer(Body):
    deadline = Date(help_text="The last date for answers, in the term's time zone.")
    note = Text(allow_blank=True, default="")


class AnswerSerializer(serializers.Serializer):
    """A teacher's answer for one class."""

    key = serializers.IntegerField()
    id = serializers.CharField()
    changes = serializers.ListField(
        child=serializers.CharField(), help_text="The fields that accepting it would change."
    )
    remark = serializers.CharField()

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {name: by_kind(x) for name, x in answers.FIELDS.items()}


class QuestionnaireSerializer(serializers.Serializer):
    key = serializers.IntegerField()
    teacher = serializers.IntegerField()
    name = serializers.CharField()
    progress = serializers.ChoiceField(["waiting", "answered", "accepted"])
    deadline = serializers.DateField()
    link = serializers.CharField(allow_null=True, help_text="Null once it is revoked.")
    answered = serializers.DateTimeField(allow_null=True)
    revision = serializers.IntegerField()
    classes = AnswerSerializer(many=True)


class ExtensionSerializer(Body):
    until = Date()


class ReadAnswerSerializer(Body):
    key = Whole(2**63 - 1)
    revision = Whole()


class AcceptingSerializer(Body):
    """Questionnaires, each with the revision that was read."""

    answers = ReadAnswerSerializer(many=True)


class AcceptanceSerializer(serializers.Serializer):
    change = serializers.IntegerField(allow_null=True, help_text="The key of the change to undo.")


class WrittenSerializer(serializers.Serializer):
    messages = serializers.IntegerField(help_text="How many were put in the outbox.")


class _InRound(base.InTerm):
    """Links and answers are for coordinators."""

    read_role = Role.COORDINATOR

    def round(self) -> Round:
        if (row := rounds.of_term(self.term)) is None:
            raise Http404
        return row


class RoundItem(_InRound):
    serializer_class = RoundSerializer

    def get(self, request: Request, **keys: Any) -> Response:
        """The term's round, or 404 if it has none."""
        return Response(self.show(self.round()))

    def put(self, request: Request, **keys: Any) -> Response:
        """Open the round, which writes to every teacher, or change it, which writes to nobody."""
        with self.changing() as body:
            return Response(self.show(rounds.save(self.access, self.term, **self.checked(body))))

    def delete(self, request: Request, **keys: Any) -> Response:
        """Delete its links, answers and messages. What was accepted stays."""
        with self.changing():
            rounds.delete(self.access, self.round().term)
        return Response(status=204)


class Reminders(_InRound):
    @extend_schema(request=None, responses=WrittenSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Write to those who have not answered, unless they were reminded in the last hour."""
        return Response({"messages": len(rounds.remind(self.access, self.term))})


class Invitations(_InRound):
    @extend_schema(request=None, responses=WrittenSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Ask the teachers who have come since the round was opened."""
        return Response({"messages": len(rounds.invite_newcomers(self.access, self.term))})


class Accepting(_InRound):
    serializer_class = AcceptingSerializer

    @extend_schema(responses=AcceptanceSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Accept answers as one change."""
        with self.changing() as body:
            revisions = {each["key"]: each["revision"] for each in self.checked(body)["answers"]}
            if revisions.keys() - self.round().questionnaires.values_list("pk", flat=True):
                raise Http404
            change = accepting.accept(self.access, self.term, revisions)
        return Response({"change": change and change.pk})


class _Questionnaires(_InRound):
    serializer_class: Any = QuestionnaireSerializer

    def get_object(self) -> Respondent:
        if (found := Roll(self.round()).find(self.kwargs["key"])) is None:
            raise Http404
        return found

    def describe(self, rows: Sequence[Respondent]) -> list[Json]:
        return list(map(_described, rows))

    def as_now(self) -> Response:
        return Response(QuestionnaireSerializer(_described(self.get_object())).data)


def _described(each: Respondent) -> Json:
    classes = [
        answer.values
        | {"key": taught.key, "id": taught.klass.id, "remark": answer.remark}
        | {"changes": [] if each.accepted else list(taught.changes(answer))}
        for taught, answer in each.classes
        if answer
    ]
    return {
        "key": each.pk,
        "teacher": each.teacher.pk,
        "name": each.teacher.name,
        "progress": each.state,
        "deadline": each.deadline,
        "link": each.link or None,
        "answered": each.row.answered,
        "revision": each.row.revision,
        "classes": classes,
    }


class QuestionnaireList(_Questionnaires, base.Listing):
    """Each teacher of the round, by name, with the link and the answer."""

    def get_queryset(self) -> Any:
        return Roll(self.round()).respondents


class QuestionnaireItem(_Questionnaires, base.Detail):
    """One teacher's link and answer."""


class Extension(_Questionnaires):
    serializer_class = ExtensionSerializer

    @extend_schema(responses=QuestionnaireSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Let a latecomer answer until a date, and tell them."""
        with self.changing() as body:
            key = self.get_object().pk
            rounds.let_in(self.access, self.term, key, self.checked(body)["until"])
            return self.as_now()


class Link(_Questionnaires):
    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Send the teacher a new link. Earlier ones stop working."""
        with self.changing():
            rounds.renew_link(self.access, self.term, self.get_object().pk)
            return self.as_now()

    def delete(self, request: Request, **keys: Any) -> Response:
        """Revoke the teacher's link. The answer stays."""
        with self.changing():
            rounds.revoke_link(self.access, self.term, self.get_object().pk)
        return Response(status=204)


_ROUND = base.TERM + "round/"
_ONE = _ROUND + "questionnaires/<key:key>/"

urlpatterns = [
    path(_ROUND, RoundItem.as_view(), name="round"),
    path(_ROUND + "remind/", Reminders.as_view(), name="remind"),
    path(_ROUND + "invite/", Invitations.as_view(), name="invite-newcomers"),
    path(_ROUND + "accept/", Accepting.as_view(), name="accept-answers"),
    path(_ROUND + "questionnaires/", QuestionnaireList.as_view(), name="questionnaires"),
    path(_ONE, QuestionnaireItem.as_view(), name="questionnaire"),
    path(_ONE + "extend/", Extension.as_view(), name="extend-questionnaire"),
    path(_ONE + "link/", Link.as_view(), name="questionnaire-link"),
]
