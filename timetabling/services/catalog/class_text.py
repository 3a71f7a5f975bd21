"""A class as a row of texts, as the table and the form show it and as people type it."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from solver import InputError
from solver.model.problem import Class, Meeting, Problem
from solver.model.times import Period
from timetabling.models import Term
from timetabling.notation.cells import fold, read_count, read_list
from timetabling.notation.schedule import read_schedule, write_schedule
from timetabling.services.catalog.ids import check_code
from timetabling.services.timetable import snapshots

COLUMNS = {
    "id": gettext_lazy("Class"),
    "name": gettext_lazy("Name"),
    "teachers": gettext_lazy("Teachers"),
    "students": gettext_lazy("Students"),
    "meetings": gettext_lazy("Meetings"),
    "lessons": gettext_lazy("Demand"),
    "needs": gettext_lazy("Needs"),
}
_REQUIRED = ("id", "students", "meetings")
_BLANK = Class(id="", students=0, meetings=(), lessons=0)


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


class Cells:
    """Reads and writes in one term's notation."""

    def __init__(self, term: Term, problem: Problem) -> None:
        self.slots, self._dates = snapshots.named_slots(term), problem.term
        self._features = {fold(name): name for room in problem.rooms for name in room.features}
        self._schedules: dict[tuple[Period, ...], str] = {}

    def write(self, klass: Class) -> dict[str, str]:
        times = tuple(Period(m.day, m.start, m.end, m.weeks) for m in klass.meetings)
        if times not in self._schedules:
            self._schedules[times] = write_schedule(times, self.slots)
        return {
            "id": tidy(klass.id),
            "name": tidy(klass.name),
            "teachers": tidy(_write_names(klass.teachers)),
            "students": str(klass.students),
            "meetings": self._schedules[times],
            "lessons": str(klass.lessons),
            "needs": tidy(", ".join(sorted(klass.needs))),
        }

    def read(self, old: Class | None, texts: Mapping[str, str]) -> tuple[Class, dict[str, str]]:
        """The class with these cells, without its placements, and the cause of each bad cell."""
        klass, values, faults = old or _BLANK, {}, {}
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
        return replace(klass, **values), faults

    def _value(self, klass: Class, column: str, text: str) -> Any:
        if not text and column in _REQUIRED:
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
                return _read_names(text)
            case "meetings":
                return read_schedule(text, self.slots, self._dates)
            case "needs":
                known = {fold(name): name for name in klass.needs} | self._features
                return frozenset(known.get(fold(name), name) for name in read_list(text))
            case _:
                return read_count(text) if text else None
