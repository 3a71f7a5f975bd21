"""A unit's request page, and its answers to requests for a room."""

from collections.abc import Sequence
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from timetabling.api import base
from timetabling.api.fields import Body, Clock, Date, Flag, Many, Text, Whole
from timetabling.models import Role, RoomRequest
from timetabling.services.catalog import rooms
from timetabling.services.dates.bookings import LONGEST_TEXT
from timetabling.services.room_requests import answering, letters, page, progress

_LARGEST_KEY = 2**63 - 1


class RequestPageSerializer(Body):
    """A date can be asked for from `notice_days` to `horizon_days` after today."""

    open = Flag()
    notice_days = Whole(page.FARTHEST)
    horizon_days = Whole(page.FARTHEST)
    note = Text(allow_blank=True, default="", max_length=page.LONGEST_NOTE)
    url = serializers.CharField(read_only=True, help_text="Empty until the page is set up.")


class _RequestPage(base.InUnit):
    read_role = Role.COORDINATOR
    edit_role = Role.ADMINISTRATOR
    serializer_class = RequestPageSerializer

    def current(self) -> Response:
        desk = page.of_unit(self.access.unit)
        return Response(self.show(vars(desk) | {"url": page.address(desk)}))


class RequestPageItem(_RequestPage):
    """The page on which people without an account ask for a room."""

    def get(self, request: Request, **keys: Any) -> Response:
        return self.current()

    def put(self, request: Request, **keys: Any) -> Response:
        with self.changing() as body:
            page.save(self.access, page.Settings(**self.checked(body)))
        return self.current()


class RequestPageLink(_RequestPage):
    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Give the page a new address, and revoke the old one."""
        page.renew_link(self.access)
        return self.current()


class AskedRoomSerializer(serializers.Serializer):
    """`lost` has its booking's dates to come that have no room, and `rivals` the waiting
    requests that compete with it. `name` and `email` are empty once erased."""

    key = serializers.IntegerField()
    status = serializers.CharField(help_text=f"One of {', '.join(progress.Status)}.")
    version = serializers.CharField(help_text="Give it with the answer.")
    dates = Many(child=serializers.DateField())
    start = Clock()
    end = Clock()
    seats = serializers.IntegerField()
    needs = Many(child=Text())
    room = serializers.IntegerField(allow_null=True, help_text="The one preferred.")
    activity = serializers.CharField()
    remark = serializers.CharField()
    name = serializers.CharField()
    email = serializers.CharField()
    reason = serializers.CharField()
    booking = serializers.IntegerField(allow_null=True)
    lost = Many(child=Date())
    rivals = Many(child=serializers.IntegerField())
    link = serializers.CharField(help_text="The requester's. Empty while revoked.")
    created = serializers.DateTimeField()


class RequestApprovalSerializer(Body):
    """`title` is the booking's, and is public."""

    version = Text()
    room = Whole(_LARGEST_KEY)
    title = Text(max_length=LONGEST_TEXT)
    skip_taken = Flag(default=False)


class RequestRefusalSerializer(Body):
    version = Text()
    reason = Text(max_length=answering.LONGEST_REASON)


class RequestFilterSerializer(serializers.Serializer):
    waiting = serializers.BooleanField(default=False)


class _Requests(base.InUnit):
    read_role = Role.COORDINATOR
    serializer_class: type[serializers.Serializer] = AskedRoomSerializer

    def get_queryset(self) -> QuerySet[RoomRequest]:
        return progress.of_unit(self.access.unit)

    def describe(self, rows: Sequence[RoomRequest]) -> list[Json]:
        unit = self.access.unit
        rivals = progress.rivals(rows, unit)
        return [
            vars(row)
            | {
                "key": row.pk,
                "status": now.status,
                "version": progress.version(row),
                "room": row.room_id,
                "booking": now.booking and now.booking.pk,
                "lost": now.lost,
                "rivals": [other.pk for other in rivals[row.pk]],
                "link": letters.link(row),
            }
            for row, now in zip(rows, progress.of_all(unit, rows, page.today(unit)), strict=True)
        ]

    def current(self) -> Response:
        return Response(AskedRoomSerializer(self.describe([self.get_object()])[0]).data)


@extend_schema_view(get=extend_schema(parameters=[RequestFilterSerializer]))
class RequestList(_Requests, base.Listing):
    """Newest first. `waiting` keeps those that have no answer."""

    def get_queryset(self) -> QuerySet[RoomRequest]:
        query = RequestFilterSerializer(data=self.request.query_params)
        query.is_valid(raise_exception=True)
        every = super().get_queryset()
        waiting = every.filter(state=RoomRequest.State.PENDING)
        return waiting if query.validated_data["waiting"] else every


class RequestItem(_Requests, base.Detail):
    """One request for a room."""


class Approve(_Requests):
    serializer_class = RequestApprovalSerializer

    @extend_schema(responses=AskedRoomSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Book the room for its dates to come, and write to the requester."""
        with self.changing() as body:
            row, data = self.get_object(), self.checked(body)
            room = get_object_or_404(rooms.usable(self.access.unit), pk=data.pop("room"))
            answering.approve(self.access, row, seen=data.pop("version"), room=room, **data)
        return self.current()


class Refuse(_Requests):
    serializer_class = RequestRefusalSerializer

    @extend_schema(responses=AskedRoomSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Refuse it, and write the reason to the requester."""
        with self.changing() as body:
            row, data = self.get_object(), self.checked(body)
            answering.refuse(self.access, row, seen=data["version"], reason=data["reason"])
        return self.current()


class Contact(_Requests):
    def delete(self, request: Request, **keys: Any) -> Response:
        """Erase the requester's name, address and remark, and the messages about the request."""
        answering.erase_contact(self.access, self.get_object())
        return Response(status=204)


class Link(_Requests):
    @extend_schema(request=None)
    def post(self, request: Request, **keys: Any) -> Response:
        """Give the requester a new link, and revoke the old one."""
        answering.set_link(self.access, self.get_object(), works=True)
        return self.current()

    def delete(self, request: Request, **keys: Any) -> Response:
        """Revoke the requester's link."""
        answering.set_link(self.access, self.get_object(), works=False)
        return Response(status=204)


_ONE = base.UNIT + "room-requests/<key:key>/"
urlpatterns = [
    path(base.UNIT + "request-page/", RequestPageItem.as_view(), name="request-page"),
    path(base.UNIT + "request-page/link/", RequestPageLink.as_view(), name="renew-request-page"),
    path(base.UNIT + "room-requests/", RequestList.as_view(), name="room-requests"),
    path(_ONE, RequestItem.as_view(), name="room-request"),
    path(_ONE + "approve/", Approve.as_view(), name="approve-request"),
    path(_ONE + "refuse/", Refuse.as_view(), name="refuse-request"),
    path(_ONE + "contact/", Contact.as_view(), name="request-contact"),
    path(_ONE + "link/", Link.as_view(), name="request-link"),
]
