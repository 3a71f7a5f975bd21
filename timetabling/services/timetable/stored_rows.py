"""A term's classes as the database has them, undecoded: quick to read, and quick to compare."""

import json
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from typing import Any, NamedTuple

from django.core.exceptions import EmptyResultSet
from django.db import connection
from django.db.models import Func, JSONField, Q, QuerySet, Subquery, TextField

from solver.model.fields import CLASS_FIELDS, ROOM_FIELDS
from timetabling.models import Class, Meeting, Placement, Room, Term

CLASS_COLUMNS = ("pk", "code", "joint_id", "split", *(field.name for field in CLASS_FIELDS))
ROOM_COLUMNS = ("pk", "unit_id", *(field.name for field in ROOM_FIELDS), "code")
JSON_COLUMNS = {
    x.name for x in (*Class._meta.fields, *Room._meta.fields) if isinstance(x, JSONField)
}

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
    # What each of the three was decoded from, if it came as one text. None for no rows.
    texts: tuple[str | None, ...] = (None, None, None)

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


@lru_cache(maxsize=1024)
def decoded(text: str | None) -> Any:
    """Most rows have the same few lists."""
    return None if text is None else json.loads(text)


def values(columns: tuple[str, ...], row: Row) -> dict[str, Any]:
    named = zip(columns, row, strict=True)
    return {name: decoded(value) if name in JSON_COLUMNS else value for name, value in named}


def rooms(term: Term) -> list[Row]:
    """In the order of `ROOM_COLUMNS`, borrowed ones too."""
    used = Room.unscoped.filter(term_rooms__term=term).order_by("term_rooms__pk")
    return _Table(used, ROOM_COLUMNS).fetch()


def read(term: Term, only: Iterable[int] | None, last: StoredRows | None = None) -> StoredRows:
    """`only` narrows it to the classes with those keys, and their members.

    What is still as in `last`, an earlier reading of the whole term, need not be decoded again.
    """
    classes = Class.objects.of(term.unit)
    meetings = Meeting.objects.of(term.unit)
    placements = Placement.objects.of(term.unit)
    if only is None:
        classes = classes.filter(term=term)
        meetings = meetings.filter(klass__term=term)
        placements = placements.filter(meeting__klass__term=term)
    else:
        classes = classes.filter(pk__in=_with_members(term, list(only)))
        meetings = meetings.filter(klass__in=classes.values("pk"))
        placements = placements.filter(meeting__klass__in=classes.values("pk"))
    tables = [
        _Table(classes, CLASS_COLUMNS),
        _Table(meetings, MeetingRow._fields),
        _Table(placements, PlacementRow._fields),
    ]
    if only is not None or connection.vendor != "sqlite":
        return StoredRows(tables[0].fetch(), tables[1].fetch(), set(tables[2].fetch()))
    itself = Term.unscoped.filter(pk=term.pk).values_list(*(each.as_text() for each in tables))
    texts = next(iter(itself), (None,) * len(tables))
    last = last or StoredRows([], [], set())
    return StoredRows(
        last.classes if texts[0] == last.texts[0] else tables[0].decode(texts[0]),
        last.meetings if texts[1] == last.texts[1] else tables[1].decode(texts[1]),
        last.placements if texts[2] == last.texts[2] else _placements(texts[2], last),
        texts,
    )


def _with_members(term: Term, keys: list[int]) -> list[int]:
    found = term.classes.filter(Q(pk__in=keys) | Q(joint__in=keys))
    return list(found.values_list("pk", flat=True))


def _placements(text: str | None, last: StoredRows) -> set[Row]:
    """Decodes only the rows that differ. Nobody's text is in them, so brackets part them."""
    now, then = (set(x[1:-1].split("],[")) if x else set() for x in (text, last.texts[2]))

    def rows(texts: set[str]) -> set[Row]:
        return set(map(tuple, json.loads(f"[[{'],['.join(texts)}]]"))) if texts else set()

    return last.placements - rows(then - now) | rows(now - then)


class _Table(NamedTuple):
    rows: QuerySet[Any]
    columns: tuple[str, ...]

    @property
    def ordering(self) -> list[str]:
        return list(self.rows.model._meta.ordering)

    def as_text(self) -> Subquery:
        """For SQLite, which writes it in half the time that Python takes to fetch the rows."""
        row = Func(*self.ordering, *self.columns, function="json_array", output_field=TextField())
        return Subquery(self.rows.order_by().values(text=Func(row, function="group_concat")))

    def decode(self, text: str | None) -> list[Row]:
        skipped = len(self.ordering)
        return [tuple(row[skipped:]) for row in sorted(json.loads(f"[{text or ''}]"))]

    def fetch(self) -> list[Row]:
        """Past Django's converters, whose decoding of JSON takes several times the query's time."""
        try:
            statement = self.rows.values_list(*self.columns).query.sql_with_params()
        except EmptyResultSet:
            return []
        with connection.cursor() as cursor:
            cursor.execute(*statement)
            return list(cursor.fetchall())
