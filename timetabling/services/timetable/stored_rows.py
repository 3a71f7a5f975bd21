"""A term's classes as the database has them, undecoded: quick to read, and quick to compare."""

import json
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from django.db import connection
from django.db.models import Func, JSONField, Model, Q, QuerySet, Subquery, TextField

from solver.model.fields import CLASS_FIELDS, ROOM_FIELDS
from solver.model.times import Period
from timetabling.models import Class, Closure, Meeting, Placement, Room, Term
from timetabling.services.base.statements import Row as Row
from timetabling.services.base.statements import answer

CLASS_COLUMNS = ("pk", "code", "joint_id", "split", *(field.name for field in CLASS_FIELDS))
ROOM_COLUMNS = ("pk", "unit_id", *(field.name for field in ROOM_FIELDS), "code")
JSON_COLUMNS = {
    x.name for x in (*Class._meta.fields, *Room._meta.fields) if isinstance(x, JSONField)
}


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
    return answer(_rooms, term)


def closures(term: Term) -> list[tuple[int, Period]]:
    """Each with its room's key."""
    return [
        (room, Closure(day=day, start=start, end=end, weeks=decoded(weeks)).period)
        for room, day, start, end, weeks in answer(_closures, term)
    ]


def days(term: Term) -> frozenset[int]:
    return frozenset(day for (day,) in answer(_days, term))


def slots(term: Term) -> list[Row]:
    """The code, start and end of each."""
    return answer(_slots, term)


def read(term: Term, only: Iterable[int] | None, last: StoredRows | None = None) -> StoredRows:
    """`only` narrows it to the classes with those keys, and their members.

    What is still as in `last`, an earlier reading of the whole term, need not be decoded again.
    """
    if only is not None:
        keys = [key for (key,) in answer(_with_members, term, *only)]
        return _fetched(term, keys) if keys else StoredRows([], [], set())
    if connection.vendor != "sqlite":
        return _fetched(term, ())
    texts = next(iter(answer(_as_texts, term)), (None, None, None))
    last = last or StoredRows([], [], set())
    return StoredRows(
        last.classes if texts[0] == last.texts[0] else _from_text(Class, texts[0]),
        last.meetings if texts[1] == last.texts[1] else _from_text(Meeting, texts[1]),
        last.placements if texts[2] == last.texts[2] else _changed_placements(texts[2], last),
        texts,
    )


def _fetched(term: Term, keys: Sequence[int]) -> StoredRows:
    classes, meetings, placements = (answer(each, term, *keys) for each in _TABLES)
    return StoredRows(classes, meetings, set(placements))


def _rooms(term: Term) -> QuerySet[Any]:
    used = Room.unscoped.filter(term_rooms__term=term).order_by("term_rooms__pk")
    return used.values_list(*ROOM_COLUMNS)


def _closures(term: Term) -> QuerySet[Any]:
    return term.closures.values_list("room", "day", "start", "end", "weeks")


def _days(term: Term) -> QuerySet[Any]:
    return term.days.values_list("weekday")


def _slots(term: Term) -> QuerySet[Any]:
    return term.slots.values_list("code", "start", "end")


def _with_members(term: Term, *keys: int) -> QuerySet[Any]:
    return term.classes.filter(Q(pk__in=keys) | Q(joint__in=keys)).values_list("pk")


# These three are of the classes with those keys, or with no keys of the whole term.
def _classes(term: Term, *keys: int) -> QuerySet[Any]:
    which = Q(pk__in=keys) if keys else Q(term=term)
    return Class.objects.of(term.unit).filter(which).values_list(*CLASS_COLUMNS)


def _meetings(term: Term, *keys: int) -> QuerySet[Any]:
    which = Q(klass__in=keys) if keys else Q(klass__term=term)
    return Meeting.objects.of(term.unit).filter(which).values_list(*MeetingRow._fields)


def _placements(term: Term, *keys: int) -> QuerySet[Any]:
    which = Q(meeting__klass__in=keys) if keys else Q(meeting__klass__term=term)
    return Placement.objects.of(term.unit).filter(which).values_list(*PlacementRow._fields)


_TABLES = {
    _classes: CLASS_COLUMNS,
    _meetings: MeetingRow._fields,
    _placements: PlacementRow._fields,
}


def _as_texts(term: Term) -> QuerySet[Any]:
    """For SQLite, which writes a table as one text in half the time of fetching its rows."""

    def text(rows: QuerySet[Any], columns: Sequence[str]) -> Subquery:
        row = Func(
            *_ordering(rows.model), *columns, function="json_array", output_field=TextField()
        )
        return Subquery(rows.order_by().values(text=Func(row, function="group_concat")))

    texts = (text(table(term), columns) for table, columns in _TABLES.items())
    return Term.unscoped.filter(pk=term.pk).values_list(*texts)


def _ordering(model: type[Model]) -> list[Any]:
    return list(model._meta.ordering or ())


def _from_text(model: type[Model], text: str | None) -> list[Row]:
    skipped = len(_ordering(model))
    return [tuple(row[skipped:]) for row in sorted(json.loads(f"[{text or ''}]"))]


def _changed_placements(text: str | None, last: StoredRows) -> set[Row]:
    """Decodes only the rows that differ. Nobody's text is in them, so brackets part them."""
    now, then = (set(x[1:-1].split("],[")) if x else set() for x in (text, last.texts[2]))

    def rows(texts: set[str]) -> set[Row]:
        return set(map(tuple, json.loads(f"[[{'],['.join(texts)}]]"))) if texts else set()

    return last.placements - rows(then - now) | rows(now - then)
