"""A term's classes as the database has them, undecoded: quick to read, and quick to compare."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import JSONField, Q, QuerySet

from solver.model.fields import CLASS_FIELDS
from timetabling.models import Class, Meeting, Placement, Term

CLASS_COLUMNS = ("pk", "code", "joint_id", "split", *(field.name for field in CLASS_FIELDS))
JSON_COLUMNS = {field.name for field in Class._meta.fields if isinstance(field, JSONField)}

Row = tuple[Any, ...]


class MeetingRow(NamedTuple):
    pk: int
    klass_id: int
    day: int
    start: int
    end: int
    # As JSON.
    weeks: str | None
    trusted: int | None


class PlacementRow(NamedTuple):
    meeting_id: int
    room_id: int
    pinned: bool
    overflow: bool
    turn: str


class StoredRows(NamedTuple):
    """Plain tuples, in the order of `CLASS_COLUMNS`, `MeetingRow` and `PlacementRow`."""

    classes: list[Row]
    meetings: list[Row]
    placements: set[Row]

    def changed_since(self, earlier: "StoredRows") -> set[int]:
        """The keys of the classes whose own row, meetings or placements differ."""
        moved = {row[0] for row in self.placements ^ earlier.placements}
        keys = {row[1] for row in self.meetings if row[0] in moved}
        if self.classes != earlier.classes:
            keys.update(row[0] for row in set(self.classes).difference(earlier.classes))
        if self.meetings != earlier.meetings:
            now, then = _by_class(self.meetings), _by_class(earlier.meetings)
            keys.update(key for key in {*now, *then} if now[key] != then[key])
        return keys


def _by_class(meetings: Iterable[Row]) -> defaultdict[int, list[Row]]:
    found = defaultdict(list)
    for row in meetings:
        found[row[1]].append(row)
    return found


def read(term: Term, only: Iterable[int] | None) -> StoredRows:
    """`only` narrows it to the classes with those keys, and their members."""
    classes = Class.objects.of(term.unit).filter(term=term)
    meetings = Meeting.objects.of(term.unit).filter(klass__term=term)
    placements = Placement.objects.of(term.unit).filter(meeting__klass__term=term)
    if only is not None:
        wanted = list(only)
        classes = classes.filter(Q(pk__in=wanted) | Q(joint__in=wanted))
        meetings = meetings.filter(klass__in=classes.values("pk"))
        placements = placements.filter(meeting__klass__in=classes.values("pk"))
    return StoredRows(
        _fetch(classes, CLASS_COLUMNS),
        _fetch(meetings, MeetingRow._fields),
        set(_fetch(placements, PlacementRow._fields)),
    )


def _fetch(rows: QuerySet[Any], columns: Iterable[str]) -> list[Row]:
    """Past Django's converters, whose decoding of JSON takes several times the query's time."""
    try:
        statement = rows.values_list(*columns).query.sql_with_params()
    except EmptyResultSet:
        return []
    with connection.cursor() as cursor:
        cursor.execute(*statement)
        return list(cursor.fetchall())
