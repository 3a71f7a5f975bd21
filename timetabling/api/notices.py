"""A term's notices: previewed, and then sent."""

from typing import Any

from django.urls import path
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from timetabling.api import base
from timetabling.api.fields import Body, Flag, Text
from timetabling.api.outbox import MessageSerializer
from timetabling.models import Role
from timetabling.services.notices import sending


class NoticesSerializer(Body):
    """`quietly` counts everyone as told, and sends nothing."""

    digest = Text()
    quietly = Flag(write_only=True, default=False)
    messages = serializers.ListField(child=MessageSerializer(), read_only=True)


class Notices(base.InTerm):
    read_role = Role.COORDINATOR
    serializer_class = NoticesSerializer

    def get(self, request: Request, **keys: Any) -> Response:
        """One message for each person whose lessons or bookings changed since they were told."""
        return Response(self.get_serializer(sending.preview(self.term)).data)

    def post(self, request: Request, **keys: Any) -> Response:
        """Send the messages of the preview that had this `digest`, unless they have changed."""
        with self.changing() as body:
            data = self.checked(body)
            sent = sending.send(self.access, self.term, data["digest"], quietly=data["quietly"])
        return Response(self.get_serializer(data | {"messages": sent}).data)


urlpatterns = [path(base.TERM + "notices/", Notices.as_view(), name="notices")]
