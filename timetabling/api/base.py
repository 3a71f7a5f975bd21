"""What every resource shares: scope, roles, and the reading and changing of rows.

A view joins a scope (`InUnit`, `InTerm`) to a shape (`Collection`, `Item`, or methods of its own).
Routes start with `UNIT` or `TERM`, and call a row's own key `<key:key>`.
"""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import fields
from typing import Any, cast

from django.db import transaction
from django.shortcuts import get_object_or_404
from rest_framework import generics
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response

from solver.io.formats import Json
from timetabling.models import Role, Term, User
from timetabling.services.base import admission
from timetabling.services.base.access import Access, to_unit
from timetabling.services.base.transactions import one_instant, waiting_at_most
from timetabling.services.history import edits
from timetabling.services.timetable import left_waiting

UNIT = "units/<key:unit>/"
TERM = UNIT + "terms/<key:term>/"
# How many lessons the request left on the grid without a room.
LEFT_WAITING = "X-Left-Waiting"


def keyed(key: int, value: Any) -> Json:
    """A dataclass's fields beside the key of its row."""
    return {"key": key} | {field.name: getattr(value, field.name) for field in fields(value)}


class View(generics.GenericAPIView):
    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    def get_object(self) -> Any:
        return get_object_or_404(self.get_queryset(), pk=self.kwargs["key"])

    def describe(self, rows: Sequence[Any]) -> Sequence[Any]:
        """What the serializer reads for each row, in a fixed number of queries."""
        return rows

    def show(self, row: Any) -> Json:
        return dict(self.get_serializer(self.describe([row])[0]).data)

    def store(self, data: Json, row: Any) -> Any:
        """Hand checked data to a service and return the row. `row` is None for a new one."""
        raise NotImplementedError

    def remove(self, row: Any) -> None:
        raise NotImplementedError

    def checked(self, body: object) -> Json:
        # Given null as its data, a serializer would think that it had been given none.
        serializer = self.get_serializer(data=[] if body is None else body)
        serializer.is_valid(raise_exception=True)
        return dict(serializer.validated_data)

    @contextmanager
    def changing(self) -> Iterator[Any]:
        """One transaction. Yields the body, read beforehand so that a slow sender holds no lock."""
        body = self.request.data
        with transaction.atomic():
            self.lock()
            yield body

    def lock(self) -> None:
        """Outside a unit there is nothing to lock."""


class InUnit(View):
    """404 for outsiders. Reading needs `read_role`; a change `edit_role`, or `delete_role`."""

    read_role = Role.VIEWER
    edit_role = Role.COORDINATOR
    delete_role: Role | None = None
    access: Access

    def dispatch(self, *args: Any, **kwargs: Any) -> Any:
        with ExitStack() as self._serving:
            return super().dispatch(*args, **kwargs)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        caller = request.headers.get("Authorization", "")
        admission.turn_away(self.kwargs["unit"], caller)
        super().initial(request, *args, **kwargs)
        self.enter()
        self._serving.enter_context(admission.admitted(self.access.unit, caller))
        if request.method not in SAFE_METHODS:
            self._serving.enter_context(waiting_at_most(admission.PATIENCE_SECONDS))
        if request.method == "DELETE":
            self.access.require(self.delete_role or self.edit_role)
        elif request.method not in SAFE_METHODS:
            self.access.require(self.edit_role)
        else:
            self.access.require(self.read_role)
            # Only now, because signing in and counting the request both write.
            self._serving.enter_context(one_instant())

    def enter(self) -> None:
        self.access = to_unit(self.user, self.kwargs["unit"])

    def lock(self) -> None:
        edits.lock(self.access.unit)
        # What was read before the lock may have changed while this request waited for it.
        self.enter()


class InTerm(InUnit):
    term: Term

    def enter(self) -> None:
        super().enter()
        self.term = get_object_or_404(self.access.terms(), pk=self.kwargs["term"])
        self.term.unit = self.access.unit

    @contextmanager
    def changing(self) -> Iterator[Any]:
        with super().changing() as body:
            since = edits.latest(self.access.unit)
            yield body
            changes = left_waiting.made_since(self.term, self.user, since)
            if waiting := left_waiting.after(self.term, changes):
                self.headers[LEFT_WAITING] = str(len(waiting.lessons))


class Listing(View, generics.ListAPIView):
    def list(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        rows = self.describe(self.paginate_queryset(self.get_queryset()) or [])
        return self.get_paginated_response(self.get_serializer(rows, many=True).data)


class Collection(Listing, generics.ListCreateAPIView):
    def create(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        with self.changing() as body:
            row = self.store(self.checked(body), None)
            return Response(self.show(row), 201, headers={"Location": f"{request.path}{row.pk}/"})


class Detail(View, generics.RetrieveAPIView):
    def retrieve(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        return Response(self.show(self.get_object()))


class Editable(Detail, generics.RetrieveUpdateAPIView):
    def update(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        with self.changing() as body:
            row = self.get_object()
            if kwargs.get("partial") and isinstance(body, dict):
                body = self.patched(self.show(row), body)
            return Response(self.show(self.store(self.checked(body), row)))

    def patched(self, current: Json, patch: Json) -> Json:
        return current | patch


class Item(Editable, generics.RetrieveUpdateDestroyAPIView):
    def destroy(self, request: Request, *args: Any, **kwargs: Any) -> Response:
        with self.changing():
            self.remove(self.get_object())
        return Response(status=204)
