"""A term's changes in plain words, field by field."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import date, timedelta
from functools import partial
from typing import Any, NamedTuple

from django.db.models import Exists, OuterRef, Q, QuerySet, TextField
from django.db.models.functions import Cast, Length
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from solver.model.fields import Kind
from solver.model.problem import Term as Dates
from solver.model.splits import Division
from solver.model.times import Period, clock, day_name
from timetabling.models import Action, Change, Class, DateChange, Meeting, Room, Term
from timetabling.notation import date_words
from timetabling.notation.divisions import write_division
from timetabling.notation.options import tell_option
from timetabling.notation.weeks import describe, numbered, turn_name
from timetabling.services.catalog import calendar_lines, line_fields
from timetabling.services.history import concurrent_edits, edits
from timetabling.services.timetable import snapshots

# A list spells out changes up to this many characters of rows; larger ones have a page.
_BRIEF = 6000
_TOLD = (
    *("class", "room", "term", "meeting", "placement", "closure", "termroom", "slot", "day"),
    *("outage", "datechange", "specialday", "booking", "bookingdate", "roomrequest"),
)
_OF_BOOKINGS = (Action.BOOKING_MADE, Action.BOOKING_CHANGED, Action.BOOKING_CANCELLED)
_OF_TEACHERS = (Action.TEACHER_RENAMED, Action.TEACHERS_MERGED)
_OF_REQUESTS = (Action.REQUEST_APPROVED, Action.REQUEST_REFUSED, Action.REQUEST_CANCELLED)


class Line(NamedTuple):
    """`field` is a code of `line_fields`. A side is empty where there was, or is, nothing."""

    thing: str
    field: str
    before: str
    after: str

    @property
    def label(self) -> str:
        return line_fields.label(self.field)


class WordedChange(NamedTuple):
    """`lines` is None for a change too large to spell out in a list."""

    change: Change
    who: str
    text: str
    undone: bool
    lines: list[Line] | None


def of_term(term: Term) -> QuerySet[Change]:
    """Newest first. Rooms, bookings and teachers are the unit's, and so are in every term's."""
    shared = (Action.ROOM_CHANGED, Action.ROOM_DELETED, *_OF_BOOKINGS, *_OF_REQUESTS, *_OF_TEACHERS)
    found = Q(term=term) | Q(action__in=shared) | Q(undoes__action__in=shared)
    return Change.objects.of(term.unit).filter(found).select_related("user").defer("rows")


def entries(
    term: Term,
    changes: Sequence[Change],
    *,
    whole: bool = False,
    dated: bool = True,
    write_date: Callable[[date], str] = date_format,
) -> list[WordedChange]:
    """In a fixed number of queries, and without reading large changes unless `whole`.

    Weeks are told as dates if `dated`, and if the term's first day has not moved since.
    """
    chosen = Change.objects.of(term.unit).filter(pk__in=[change.pk for change in changes])
    undone = Exists(Change.objects.of(term.unit).filter(undoes=OuterRef("pk")))
    undone_keys = set(chosen.filter(undone).values_list("pk", flat=True))
    if not whole:
        chosen = chosen.alias(size=Length(Cast("rows", TextField()))).filter(size__lte=_BRIEF)
    rows = dict(chosen.values_list("pk", "rows"))
    words = _Words(term, [row for some in rows.values() for row in some], write_date)
    dates = snapshots.dates(term) if dated else None
    moved = _last_moved(term, min(rows)) if dates and rows else 0

    def lines(key: int) -> list[Line]:
        return words.lines(rows[key], dates if key > moved else None)

    return [
        WordedChange(
            change,
            concurrent_edits.author(change),
            text,
            change.pk in undone_keys,
            lines(change.pk) if change.pk in rows else None,
        )
        for change, text in zip(changes, edits.describe_all(changes), strict=True)
    ]


def _last_moved(term: Term, since: int) -> int:
    """The key of the last change, if any, that gave the term's first day another date."""
    later = Change.objects.of(term.unit).filter(term=term, pk__gte=since)
    moving = later.alias(text=Cast("rows", TextField())).filter(
        text__regex=rf'\["term", {term.pk}, \{{[^}}]*"start": "'
    )
    return moving.order_by("-pk").values_list("pk", flat=True).first() or 0


def _time(values: dict[str, Any], dates: Dates | None) -> str:
    text = str(Period(values["day"], values["start"], values["end"]))
    if values["weeks"] is None:
        return text
    if dates is None:
        return f"{text} {numbered(values['weeks'])}"
    period = Period(values["day"], values["start"], values["end"], frozenset(values["weeks"]))
    return f"{text} ({describe(period, dates)})"


def _outage(values: dict[str, Any]) -> str:
    first, last = (date.fromisoformat(values[name]) for name in ("first", "last"))
    text = date_words.span(first, last, values["start"], values["end"])
    return f"{text} ({values['note']})" if values["note"] else text


def _date_change(values: dict[str, Any], room: str | None) -> tuple[str, str]:
    """The code of its dates, and what happens on them."""
    change = DateChange(**values)
    change.first = date.fromisoformat(values["first"])
    change.last = values["last"] and date.fromisoformat(values["last"])
    return line_fields.on_dates(change.first, change.last), effect(change, room)


def effect(change: DateChange, room: str | None) -> str:
    """What happens instead of the weekly plan. `room` is the id of the change's room."""
    if change.cancelled:
        return _("Cancelled")
    parts = [room] if room else []
    if change.shift:
        day = change.first + timedelta(change.shift)
        once = change.first == change.last
        parts.append(date_words.day(day) if once else day_name(day.weekday()))
    if change.start is not None and change.end is not None:
        parts.append(date_words.hours(change.start, change.end))
    return ", ".join(parts) or _("As in the weekly plan")


class _Words:
    """Names come from the unit's own rows, or from the changes for those that are gone."""

    def __init__(
        self, term: Term, rows: Sequence[Sequence[Any]], write_date: Callable[[date], str]
    ) -> None:
        self._term = term
        self._write_date = write_date
        whole: dict[str, dict[int, Any]] = defaultdict(dict)
        keys: dict[str, set[int]] = defaultdict(set)
        for model, key, before, after in rows:
            keys[model].add(key)
            if model == "datechange" and "meeting" in (values := before or after):
                keys["meeting"].add(values["meeting"])
            if before is None or after is None:
                whole[model][key] = before or after

        wanted = keys["meeting"] | keys["placement"]
        meetings = Meeting.objects.of(term.unit)
        meetings = meetings.filter(pk__in=wanted) if len(wanted) < 5000 else meetings
        fields = ("pk", "klass_id", "day", "start", "end", "weeks")
        self._meetings = whole["meeting"] | {row["pk"]: row for row in meetings.values(*fields)}

        wanted = keys["class"] | {row["klass_id"] for row in self._meetings.values()}
        sides = (side for model, _key, *both in rows if model == "class" for side in both if side)
        wanted.update(side["joint_id"] for side in sides if side.get("joint_id"))
        classes = Class.objects.of(term.unit)
        classes = classes.filter(pk__in=wanted) if len(wanted) < 5000 else classes
        self._names = {
            model: {key: row["code"] for key, row in whole[model].items()}
            for model in ("class", "room")
        }
        self._names["class"].update(classes.values_list("pk", "code"))
        self._names["room"].update(Room.objects.of(term.unit).values_list("pk", "code"))
        self._names["room"].update((key, room.id) for key, room in snapshots.rooms(term).items())
        self._names["term"] = {term.pk: term.name}
        named = _("Request %(number)s")
        self._names["roomrequest"] = {key: named % {"number": key} for key in keys["roomrequest"]}
        booked = keys["booking"] | {row["booking_id"] for row in whole["bookingdate"].values()}
        self._names["booking"] = {key: row["title"] for key, row in whole["booking"].items()}
        self._names["booking"].update(
            term.unit.bookings.filter(pk__in=booked).values_list("pk", "title")
        )

    def _name(self, model: str, key: Any) -> str:
        return self._names[model].get(key) or _("(since deleted)")

    def lines(self, rows: Sequence[Sequence[Any]], dates: Dates | None) -> list[Line]:
        """A thing's lines stay together, and rows that make up one field make one line."""
        sides: dict[tuple[str, Any], dict[str, tuple[list[str], list[str]]]] = defaultdict(dict)
        others = 0
        for model, key, *both in rows:
            if model not in _TOLD:
                others += 1
                continue
            for side, values in enumerate(both):
                for thing, field, text in self._facts(model, key, values, dates) if values else ():
                    sides[thing].setdefault(field, ([], []))[side].append(text)
        found = []
        for thing, fields in sides.items():
            for field, (before, after) in fields.items():
                same = {"", *set(before).intersection(after)}
                old, new = (
                    "; ".join(t for t in texts if t not in same) for texts in (before, after)
                )
                if old or new:
                    found.append(Line(self._name(*thing), field, old, new))
        if others and not found:
            found.append(Line("", line_fields.others(others), "", ""))
        return found

    def _facts(
        self, model: str, key: int, values: dict[str, Any], dates: Dates | None
    ) -> Iterator[tuple[tuple[str, Any], str, str]]:
        """The thing, field and value that one side of a row states."""
        meeting = self._meetings.get(key) if model in ("meeting", "placement") else None
        klass = "class", meeting and meeting["klass_id"]
        room, term = ("room", values.get("room_id")), ("term", self._term.pk)
        if model == "meeting" and values.keys() >= {"day", "start", "end", "weeks"}:
            yield klass, "meetings", _time(values, dates)
        elif model == "placement" and "room_id" in values:
            place = {"room": self._name(*room), "time": _time(meeting, dates) if meeting else "…"}
            text = _("%(room)s, %(time)s, pinned") if values.get("pinned") else "%(room)s, %(time)s"
            turn = f" ({turn_name(values['turn']).lower()})" if values.get("turn") else ""
            yield klass, "placement", text % place + turn
        elif model == "closure" and "room_id" in values:
            yield room, "closed", _time(values, dates)
        elif model == "outage" and "room_id" in values:
            yield room, "outage", _outage(values)
        elif model == "datechange" and "meeting" in values:
            lesson = self._meetings.get(values["meeting"])
            name = values["room_id"] and self._name(*room)
            yield ("class", lesson and lesson["klass_id"]), *_date_change(values, name)
        elif model == "specialday":
            yield term, "holidays", calendar_lines.special_day(values)
        elif model == "booking":
            for field, text in calendar_lines.booking(values, partial(self._name, "room")):
                yield (model, key), field, text
        elif model == "bookingdate" and "date" in values:
            day = date_words.day(date.fromisoformat(values["date"]))
            yield ("booking", values["booking_id"]), "dates", day
        elif model == "roomrequest" and "reason" in values:
            yield (model, key), "reason", values["reason"]
        elif model == "termroom" and values.get("term_id") == self._term.pk:
            yield room, "terms", self._term.name
        elif model == "slot" and "term_id" in values:
            text = f"{values['code']} {clock(values['start'])}-{clock(values['end'])}"
            yield term, "slots", text.strip()
        elif model == "day":
            yield term, "days", day_name(values["weekday"])
        elif model in self._names:
            # Of a thing added or deleted, the id is its name and the defaults are noise.
            entire = "term_id" in values or "unit_id" in values
            if split := values.get("split"):
                values = values | {"students": split["students"]}
                how = Division(split["by"], split["groups"])
                yield (model, key), "split", write_division(how)
            if values.get("joint_id"):
                yield (model, key), "joint", self._name(model, values["joint_id"])
            for name in line_fields.COLUMNS:
                if name in values and not (entire and (name == "code" or not values[name])):
                    yield (model, key), name, self._value(name, values[name])

    def _value(self, name: str, value: Any) -> str:
        if name == "rooms" and not value:
            return _("any room") if value is None else _("no room")
        if value is None:
            return ""
        items = value if isinstance(value, list) else [value]
        kind = line_fields.DECLARED[name].kind if name in line_fields.DECLARED else None
        if kind in (Kind.FLAG, Kind.CRITERIA):
            return tell_option(line_fields.DECLARED[name], value)
        if kind is Kind.ROOMS:
            items = [self._name("room", key) for key in items]
        elif kind is Kind.DAYS:
            items = [day_name(day) for day in items]
        elif name in ("start", "end", "holidays"):
            items = [self._write_date(date.fromisoformat(day)) for day in items]
        return ("; " if kind is Kind.NAMES or name == "holidays" else ", ").join(map(str, items))
