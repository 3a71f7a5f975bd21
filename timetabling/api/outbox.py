"""The messages that a unit has sent, or has to pass on."""

from typing import Any

from django.db.models import QuerySet
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from timetabling.api import base
from timetabling.api.fields import Text
from timetabling.models import Message, Role
from timetabling.services.people import outbox

_STATES = ", ".join(Message.State.values)


class MessageSerializer(serializers.Serializer):
    """`to` is empty for someone without an address. `error` has the mail server's words."""

    key = serializers.IntegerField(source="pk", allow_null=True, help_text="Null in a preview.")
    topic = serializers.CharField()
    name = serializers.CharField()
    to = serializers.CharField()
    subject = serializers.CharField()
    body = serializers.CharField()
    link = serializers.CharField()
    state = serializers.CharField(help_text=f"One of {_STATES}.")
    error = serializers.CharField()
    created = serializers.DateTimeField()


class MessageFilterSerializer(serializers.Serializer):
    topic = Text(allow_blank=True, default="")


class _Messages(base.InUnit):
    read_role = Role.COORDINATOR
    serializer_class = MessageSerializer

    def get_queryset(self) -> QuerySet[Message]:
        return outbox.of_unit(self.access.unit)


@extend_schema_view(get=extend_schema(parameters=[MessageFilterSerializer]))
class MessageList(_Messages, base.Listing):
    """Newest first."""

    def get_queryset(self) -> QuerySet[Message]:
        query = MessageFilterSerializer(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        return outbox.of_unit(self.access.unit, query.validated_data["topic"])


class SendAgain(_Messages):
    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Queue a message that failed. One that is queued or sent stays as it is."""
        outbox.send_again(self.access, self.get_queryset().filter(pk=self.get_object().pk))
        return Response(self.show(self.get_object()))


urlpatterns = [
    path(base.UNIT + "messages/", MessageList.as_view(), name="messages"),
    path(base.UNIT + "messages/<key:key>/again/", SendAgain.as_view(), name="send-again"),
]
