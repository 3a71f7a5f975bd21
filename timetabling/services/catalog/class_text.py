"""A class as a row of texts, as the table and the form show it and as people type it."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import chain
from operator import attrgetter
from typing import Any

from django.utils.functional import lazy
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from solver import InputError
from solver.model import splits
from solver.model.fields import CLASS_FIELDS, CLASS_OPTIONS, Field, Kind
from solver.model.problem import Class, Meeting, Problem
from solver.model.times import Period
from timetabling.models import Term
from timetabling.notation.cells import alphabetical, fold, read_count, read_list
from timetabling.notation.divisions import read_division, write_division
from timetabling.notation.options import Spelling, read_option, write_option
from timetabling.notation.schedule import read_schedule, write_schedule
from timetabling.services.catalog.ids import check_code
from timetabling.services.catalog.teachers import Directory
from timetabling.services.timetable import snapshots

BASIC_COLUMNS = {
    "id": gettext_lazy("Class"),
    "name": gettext_lazy("Name"),
    "teachers": gettext_lazy("Teachers"),
    "students": gettext_lazy("Students"),
    "meetings": gettext_lazy("Meetings"),
    "lessons": gettext_lazy("Lessons"),
    "needs": gettext_lazy("Needs"),
}
COLUMNS = BASIC_COLUMNS | {field.name: lazy(field.label, str)() for field in CLASS_OPTIONS}
COLUMNS["split"] = gettext_lazy("Split into")
# What the draft says of a class. Nobody types in these.
TOLD_COLUMNS = {"room": gettext_lazy("Assigned room"), "state": gettext_lazy("Remarks")}
_FIELDS = {field.name: field for field in CLASS_FIELDS}
REQUIRED = ("id", "students", "meetings")
_BLANK = Class(id="", students=0, meetings=(), lessons=0)


def options_in_use(classes: Collection[Class]) -> list[str]:
    """Only these get a column, so that a term without them never sees them."""
    defaults = {field.name: field.default for field in CLASS_OPTIONS} | {"split": None}
    return [name for name in defaults if set(map(attrgetter(name), classes)) - {defaults[name]}]


def tidy(text: str) -> str:
    """The text as a one-line input hands it back."""
    return " ".join(text.split())


def _write_names(names: tuple[str, ...]) -> str:
    if not any("," in name for name in names):
        return ", ".join(names)
    return "; ".join(names) + (";" if len(names) == 1 else "")


def _read_names(text: str) -> tuple[str, ...]:
    """Where there is a semicolon, commas are part of the names: `Silva, Ana; Reis, Bia`."""
    if ";" not in text:
        return read_list(text)
    return tuple(dict.fromkeys(filter(None, map(tidy, re.split("[;|\n]", text)))))


def _write_option(field: Field, klass: Class) -> str:
    value = getattr(klass, field.name)
    return "" if value == field.default else tidy(str(write_option(field, value)))


class Cells:
    """Reads and writes in one term's notation."""

    def __init__(self, term: Term, problem: Problem) -> None:
        self.slots, self._dates = snapshots.named_slots(term), problem.term
        self._spelling = Spelling(
            problem.rooms, lambda field: chain(*term.classes.values_list(field, flat=True))
        )
        self._term = term
        self._rooms = problem.room_by_id
        self._schedules: dict[tuple[Period, ...], str] = {}

    @cached_property
    def _teachers(self) -> Directory:
        return Directory(self._term.unit)

    def write(self, klass: Class) -> dict[str, str]:
        how = splits.division(klass)
        klass = splits.whole(klass)
        times = tuple(Period(m.day, m.start, m.end, m.weeks) for m in klass.meetings)
        if times not in self._schedules:
            self._schedules[times] = write_schedule(times, self.slots, self._dates)
        return {
            "id": tidy(klass.id),
            "name": tidy(klass.name),
            "teachers": tidy(_write_names(klass.teachers)),
            "students": str(klass.students),
            "meetings": self._schedules[times],
            "lessons": str(klass.lessons),
            "needs": tidy(", ".join(sorted(klass.needs, key=alphabetical))),
            **{field.name: _write_option(field, klass) for field in CLASS_OPTIONS},
            "split": write_division(how),
        }

    def respelt(self, klass: Class, name: str, value: Any) -> Any:
        """As the rooms spell it, or else as the class did. People are as in other classes."""
        field = _FIELDS[name]
        if name == "teachers":
            own = set(map(fold, klass.teachers))
            value = [x if fold(x) in own else self._teachers.respelt(x) for x in value]
        if field.kind is Kind.NAMES:
            return self._spelling.names(name, value, had=getattr(klass, name))
        self._spelling.respelt(field, getattr(klass, name))
        return self._spelling.respelt(field, value)

    def read(self, old: Class | None, texts: Mapping[str, str]) -> tuple[Class, dict[str, str]]:
        """The class with these cells, without its placements, and the cause of each bad cell."""
        klass = splits.whole(old or _BLANK)
        values: dict[str, Any] = {}
        faults = {}
        for column, text in (texts if old else dict.fromkeys(COLUMNS, "") | dict(texts)).items():
            try:
                values[column] = self._value(klass, column, text.strip())
            except InputError as error:
                faults[column] = capfirst(error.cause)
        times = values.get("meetings", klass.meetings)
        values["meetings"] = tuple(Meeting(p.day, p.start, p.end, p.weeks) for p in times)
        lessons = values.get("lessons", min(klass.lessons, len(times)))
        if lessons is not None and lessons > len(times) and "meetings" not in faults:
            cause = _("That is more than the class's number of meetings, %(count)d.")
            faults["lessons"] = cause % {"count": len(times)}
        values["lessons"] = len(times) if lessons is None else min(lessons, len(times))
        how = values.pop("split", old and splits.division(old))
        klass = replace(klass, **values)
        try:
            return klass if faults else splits.retyped(old, klass, how), faults
        except InputError as error:
            return klass, {"split" if "split" in texts or not texts else min(texts): error.cause}

    def _value(self, klass: Class, column: str, text: str) -> Any:
        if not text and column in REQUIRED:
            raise InputError("", _("This cannot be empty."))
        if re.search("[\0\ud800-\udfff]", text):
            raise InputError("", _("It holds a character that cannot be stored."))
        match column:
            case "id":
                check_code(text)
                return tidy(text)
            case "name":
                return tidy(text)
            case "teachers":
                return self.respelt(klass, column, _read_names(text))
            case "meetings":
                return read_schedule(text, self.slots, self._dates)
            case "split":
                return read_division(text)
            case "students" | "lessons":
                return read_count(text) if text else None
            case _:
                return self._by_kind(klass, _FIELDS[column], text)

    def _by_kind(self, klass: Class, field: Field, text: str) -> Any:
        value = self.respelt(klass, field.name, read_option(field, text))
        if field.kind is Kind.ROOMS and (unknown := value.difference(self._rooms)):
            raise InputError("", _("there is no room “%(room)s”") % {"room": min(unknown)})
        return value
