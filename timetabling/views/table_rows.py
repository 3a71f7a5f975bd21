"""The rows of the table of classes: what each says, which are shown, and in what order."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.urls import reverse
from django.utils.dates import WEEKDAYS_ABBR
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver.model import splits
from solver.model.fields import CLASS_FIELDS, Kind
from solver.model.problem import Class, Problem
from timetabling.models import Term
from timetabling.notation.cells import alphabetical, by_id
from timetabling.notation.weeks import turn_name
from timetabling.services.catalog import class_search
from timetabling.services.catalog.class_text import COLUMNS, TOLD_COLUMNS, Cells, options_in_use
from timetabling.services.timetable import double_bookings, timetables

COUNTS = frozenset(field.name for field in CLASS_FIELDS if field.kind is Kind.COUNT)
_DAYS = frozenset(field.name for field in CLASS_FIELDS if field.kind is Kind.DAYS)


def _options(problem: Problem) -> list[str]:
    return options_in_use(problem.classes)


class Rows:
    """The term's classes, each with its rooms in the draft and with what is amiss in it."""

    def __init__(self, term: Term) -> None:
        self._timetable = timetable = timetables.draft(term)
        self.problem, self.keys = timetable.problem, timetable.snapshot.keys.classes
        self.in_use = timetable.snapshot.despite_moves(_options)
        self._supply = class_search.Supply(self.problem)
        self._cells = Cells(term, self.problem)
        self._address = reverse("classes", args=[term.pk])
        self._doubled = double_bookings.by_class(self.problem)
        # A class that has all its rooms need not be asked whether any would do.
        self._unfit = {x.klass.id for x in timetable.shortfalls if self._supply.lacks(x.klass)}
        # Before the first timetable every class is short, which says nothing.
        self._short = {
            short.klass.id: short.waiting + len(short.overflow)
            for short in (timetable.shortfalls if timetable.lessons else ())
        }

    def by_state(self, wanted: class_search.Filter) -> dict[str, list[Class]]:
        found = wanted.narrow(self.problem.classes)
        return {
            "": found,
            "no-room": [klass for klass in found if klass.id in self._unfit],
            "short": [klass for klass in found if klass.id in self._short],
        }

    def in_order(self, classes: Iterable[Class], sort: str) -> list[Class]:
        """By a column, or by `-column` backwards. Empty cells come last, and ties go by id."""
        column, backwards = sort.removeprefix("-"), sort.startswith("-")
        ordered = sorted(classes, key=by_id)
        if column == "id":
            return ordered[::-1] if backwards else ordered
        ranks = {klass.id: self._rank(klass, column) for klass in ordered}
        filled = [klass for klass in ordered if ranks[klass.id] is not None]
        filled.sort(key=lambda klass: ranks[klass.id], reverse=backwards)
        return filled + [klass for klass in ordered if ranks[klass.id] is None]

    def _rank(self, klass: Class, column: str) -> Any:
        """None for an empty cell."""
        if column in COUNTS:
            return getattr(splits.whole(klass), column)
        if column in _DAYS:
            return sorted(getattr(klass, column)) or None
        if column == "meetings":
            return sorted((m.day, m.start, m.end) for m in klass.meetings)
        if column == "state":
            gravest_first = (
                klass.id in self._unfit,
                self._short.get(klass.id, 0),
                klass.id in self._doubled,
                bool(self._supply.unoffered(klass)),
                bool(klass.split or klass.members or _turns(klass)),
            )
            return [-weight for weight in gravest_first] if any(gravest_first) else None
        text = self._rooms(klass) if column == "room" else self._cells.write(klass)[column]
        return alphabetical(text) if text else None

    def _rooms(self, klass: Class) -> str:
        """Those that it holds, with their days unless one room has every meeting."""
        days_in = defaultdict(list)
        for index, meeting in enumerate(klass.meetings):
            if (klass.id, index, meeting.was) in self._timetable.holders:
                days_in[meeting.was or ""].append(meeting.day)
        told = (
            room if len(days) == len(klass.meetings) else f"{room} ({_short_days(days)})"
            for room, days in days_in.items()
        )
        return "; ".join(told)

    def row(self, klass: Class, columns: Sequence[str]) -> dict[str, Any]:
        cells = self._cells.write(klass)
        return {
            **cells,
            "cells": [(column, cells[column]) for column in columns if column != "id"],
            "key": str(self.keys[klass.id]),
            "url": f"{self._address}{self.keys[klass.id]}/",
            "demand": _brief_demand(klass),
            "room": self._rooms(klass),
            "made_of": _made_of(klass),
            "turns": _turns(klass),
            "why": self._supply.why(klass) if klass.id in self._unfit else "",
            "unoffered": self._supply.unoffered(klass),
            "short": _lessons_short(self._short.get(klass.id, 0)),
            "doubled": self._doubled.get(klass.id),
        }

    def sheet(self, classes: Iterable[Class], columns: Sequence[str]) -> list[list[str | int]]:
        """The table for a file, under headers that a paste knows."""
        labels = COLUMNS | TOLD_COLUMNS
        lines: list[list[str | int]] = [[str(labels[name]) for name in (*columns, "state")]]
        for klass in classes:
            row = self.row(klass, ())
            remarks = [row["made_of"], row["turns"], row["why"] or row["short"]]
            remarks += [row["doubled"], row["unoffered"]]
            cells = [int(row[c]) if c in COUNTS and row[c] else row[c] for c in columns]
            lines.append([*cells, "\n".join(filter(None, remarks))])
        return lines


def _short_days(days: Iterable[int]) -> str:
    return "/".join(str(WEEKDAYS_ABBR[day]) for day in sorted(set(days)))


def _lessons_short(count: int) -> str:
    text = ngettext("%(count)s lesson short", "%(count)s lessons short", count)
    return text % {"count": count} if count else ""


def _turns(klass: Class) -> str:
    """Without it, two classes that take turns would seem to have one room at once."""
    days_in = defaultdict(list)
    for meeting in klass.meetings:
        if meeting.was and meeting.was_turn:
            days_in[meeting.was_turn].append(meeting.day)
    return "; ".join(f"{turn_name(turn)} ({_short_days(days)})" for turn, days in days_in.items())


def _made_of(klass: Class) -> str:
    if klass.split:
        sizes = " + ".join(map(str, splits.sizes(klass.split)))
        return _("Groups: %(sizes)s students") % {"sizes": sizes}
    sizes = " + ".join(str(member.students) for member in klass.members)
    return sizes and _("Joint class: %(sizes)s students") % {"sizes": sizes}


def _brief_demand(klass: Class) -> str:
    klass = splits.whole(klass)
    text = ngettext(
        "%(lessons)s of %(count)s meeting", "%(lessons)s of %(count)s meetings", len(klass.meetings)
    )
    return text % {"lessons": klass.lessons, "count": len(klass.meetings)}
