"""The rooms that a unit lends and borrows."""

from collections.abc import Sequence
from dataclasses import asdict

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from rest_framework import generics, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from timetabling.api import base
from timetabling.api.fields import Body, Date, PeriodSerializer, Whole
from timetabling.models import Loan, Role, Room
from timetabling.services.catalog import loans

_LARGEST_KEY = 2**53


class LoanSerializer(Body):
    """`room`, `lender` and `borrower` are keys. Without dates a loan holds until withdrawn."""

    key = serializers.IntegerField(read_only=True)
    room = Whole(_LARGEST_KEY)
    lender = serializers.IntegerField(read_only=True)
    borrower = Whole(_LARGEST_KEY)
    hours = PeriodSerializer(many=True)
    start = Date(allow_null=True, default=None)
    end = Date(allow_null=True, default=None)


class AffectedSerializer(PeriodSerializer):
    published = serializers.BooleanField()


class LoanDetailSerializer(LoanSerializer):
    """`affected` are the borrower's lessons that withdrawing would leave without the room."""

    affected = AffectedSerializer(many=True, read_only=True)


class _Loans(base.InUnit):
    edit_role = Role.ADMINISTRATOR
    serializer_class = LoanSerializer

    def get_queryset(self) -> QuerySet[Loan]:
        return loans.of_unit(self.access.unit).filter(withdrawn=None)

    def describe(self, rows: Sequence[Loan]) -> list[Json]:
        return [
            {
                "key": loan.pk,
                "room": loan.room_id,
                "lender": loan.room.unit_id,
                "borrower": loan.borrower_id,
                "hours": loans.hours(loan),
                "start": loan.start,
                "end": loan.end,
            }
            for loan in rows
        ]


class LoanList(_Loans, base.Collection):
    """The standing loans that the unit made or received."""

    def store(self, data: Json, row: None) -> Loan:
        unit = self.access.unit
        room = get_object_or_404(Room.objects.of(unit), pk=data["room"])
        borrower = get_object_or_404(loans.borrowers(unit), pk=data["borrower"])
        return loans.lend(self.access, room, borrower, data["hours"], data["start"], data["end"])


class LoanItem(_Loans, base.Detail, generics.RetrieveDestroyAPIView):
    """A standing loan. DELETE, for the lender alone, withdraws it."""

    serializer_class = LoanDetailSerializer

    def describe(self, rows: Sequence[Loan]) -> list[Json]:
        described = super().describe(rows)
        for loan, data in zip(rows, described, strict=True):
            lessons = loans.at_stake(loan)
            data["affected"] = [asdict(p) | {"published": out} for p, out in lessons]
        return described

    def destroy(self, request: Request, *args: object, **kwargs: object) -> Response:
        with self.changing():
            loans.withdraw(self.access, self.get_object())
        return Response(status=204)


urlpatterns = [
    path(base.UNIT + "loans/", LoanList.as_view(), name="loans"),
    path(base.UNIT + "loans/<key:key>/", LoanItem.as_view(), name="loan"),
]
