"""Publishing, comparing and restoring releases, and the public link."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from solver.model.solution import TURNS
from timetabling.api import base
from timetabling.api.fields import Body, Choice, Date, PeriodSerializer, Text
from timetabling.models import Role
from timetabling.models.releases import Release
from timetabling.responses import public_url, unit_url
from timetabling.services.publishing import editions, releases, restore, unit_links
from timetabling.services.timetable import diff
from timetabling.services.timetable.shown import ShownLesson


class ReleaseSerializer(Body):
    """Given a `fingerprint`, only the draft that has it is published."""

    number = serializers.IntegerField(read_only=True)
    note = Text(allow_blank=True, max_length=releases.LONGEST_NOTE, default="")
    fingerprint = Text(required=False)
    acknowledged = serializers.BooleanField(default=False, write_only=True)
    effective = Date(
        allow_null=True,
        default=None,
        help_text="The first date on which it holds. Null: the whole term. If none is sent: "
        "today, once the term has begun and has a release.",
    )
    created = serializers.DateTimeField(read_only=True)
    placed = serializers.IntegerField(read_only=True)
    unplaced = serializers.IntegerField(read_only=True)
    conflicts = serializers.IntegerField(read_only=True)


class RestoredSerializer(serializers.Serializer):
    """`lost` counts the lessons whose rooms are no longer in the term."""

    lost = serializers.IntegerField()


class SidesSerializer(serializers.Serializer):
    old = serializers.IntegerField(
        required=False, help_text="A release's number. By default, the latest."
    )
    new = serializers.IntegerField(
        required=False, help_text="A release's number. By default, the draft."
    )


class RoomAndTimeSerializer(PeriodSerializer):
    """Unless it is `placed`, the lesson only waits for the room."""

    room = serializers.CharField()
    placed = serializers.BooleanField()
    turn = Choice(TURNS, required=False)


class LessonChangeSerializer(serializers.Serializer):
    """A side is null where the lesson is off the grid, or does not exist."""

    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            "class": serializers.CharField(),
            "kind": Choice(diff.KINDS),
            "before": RoomAndTimeSerializer(allow_null=True),
            "after": RoomAndTimeSerializer(allow_null=True),
        }


class LessonChangesSerializer(serializers.Serializer):
    """`fingerprint` is that of the new side."""

    fingerprint = serializers.CharField()
    changes = LessonChangeSerializer(many=True)


class PublicLinkSerializer(serializers.Serializer):
    url = serializers.CharField(allow_null=True, read_only=True)


class InReleases(base.InTerm):
    def release(self, number: int | None) -> Release | None:
        """None stands for the draft."""
        found = releases.of_term(self.term)
        return None if number is None else get_object_or_404(found, number=number)


class _Releases(InReleases):
    serializer_class: type[serializers.Serializer] = ReleaseSerializer

    def get_queryset(self) -> QuerySet[Release]:
        return releases.of_term(self.term)

    def get_object(self) -> Release:
        return get_object_or_404(self.get_queryset(), number=self.kwargs["number"])


class ReleaseList(_Releases, base.Listing):
    """The term's releases, newest first."""

    edit_role = Role.ADMINISTRATOR

    @extend_schema(responses={200: ReleaseSerializer, 201: ReleaseSerializer})
    def post(self, request: Request, **keys: Any) -> Response:
        """Publish the draft. If the latest release already equals it, the answer is that, 200."""
        data = self.checked(request.data)
        shown = data.pop("fingerprint", None)
        release, made = releases.publish(self.access, self.term, shown=shown, **data)
        location = {"Location": f"{request.path}{release.number}/"}
        return Response(self.show(release), 201 if made else 200, headers=location)


class ReleaseItem(_Releases, base.Detail):
    """One release. Its timetable is fetched as an export."""


class Restore(_Releases):
    @extend_schema(request=None, responses=RestoredSerializer)
    def post(self, request: Request, **keys: Any) -> Response:
        """Make the release the draft, in one edit that can be undone."""
        return Response({"lost": restore.restore(self.access, self.term, self.get_object())})


def _place(lesson: ShownLesson | None) -> Json | None:
    if lesson is None:
        return None
    fields = ("day", "start", "end", "weeks")
    when = {name: getattr(lesson.meeting, name) for name in fields}
    turn = {"turn": lesson.turn} if lesson.turn else {}
    return {"room": lesson.grid_room, "placed": lesson.holds_room} | when | turn


class Differences(InReleases):
    serializer_class = LessonChangesSerializer

    @extend_schema(parameters=[SidesSerializer])
    def get(self, request: Request, **keys: Any) -> Response:
        """The lessons whose room or time differs. Before the first release, all are new."""
        sides = SidesSerializer(data=request.query_params)
        sides.is_valid(raise_exception=True)
        old = self.release(sides.validated_data.get("old")) or releases.of_term(self.term).first()
        new = editions.of(self.term, self.release(sides.validated_data.get("new")))
        found = diff.between(editions.released(old).timetable if old else None, new.timetable)
        found.sort(key=lambda x: (x.after is None, x.before is None, x.klass.id))
        changes = [
            {
                "class": x.klass.id,
                "kind": x.kind,
                "before": _place(x.before),
                "after": _place(x.after),
            }
            for x in found
        ]
        return Response(self.show({"fingerprint": new.fingerprint, "changes": changes}))


class PublicLink(base.InTerm):
    serializer_class = PublicLinkSerializer
    edit_role = Role.ADMINISTRATOR

    def get(self, request: Request, **keys: Any) -> Response:
        """The address at which anyone reads the latest release, or null."""
        return Response({"url": public_url(request, self.term) or None})

    @extend_schema(request=None)
    def put(self, request: Request, **keys: Any) -> Response:
        """Create the link, unless the term has one."""
        releases.create_link(self.access, self.term)
        return self.get(request)

    def delete(self, request: Request, **keys: Any) -> Response:
        """Revoke the link for good."""
        releases.revoke_link(self.access, self.term)
        return Response(status=204)


class UnitLink(base.InUnit):
    serializer_class = PublicLinkSerializer
    edit_role = Role.ADMINISTRATOR

    def get(self, request: Request, **keys: Any) -> Response:
        """The address at which anyone reads whichever published term is running, or null."""
        return Response({"url": unit_url(request, self.access.unit) or None})

    @extend_schema(request=None)
    def put(self, request: Request, **keys: Any) -> Response:
        """Create the address, unless the unit has one."""
        unit_links.create(self.access)
        return self.get(request)

    def delete(self, request: Request, **keys: Any) -> Response:
        """Revoke the address for good."""
        unit_links.revoke(self.access)
        return Response(status=204)


_RELEASE = base.TERM + "releases/<key:number>/"

urlpatterns = [
    path(base.TERM + "releases/", ReleaseList.as_view(), name="releases"),
    path(_RELEASE, ReleaseItem.as_view(), name="release"),
    path(_RELEASE + "restore/", Restore.as_view(), name="restore-release"),
    path(base.TERM + "differences/", Differences.as_view(), name="differences"),
    path(base.TERM + "public-link/", PublicLink.as_view(), name="public-link"),
    path(base.UNIT + "public-link/", UnitLink.as_view(), name="unit-link"),
]
