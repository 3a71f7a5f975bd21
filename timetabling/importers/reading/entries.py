"""What each row of a classes sheet says, before rows are gathered into classes."""

import re
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, pairwise
from typing import Any

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.fields import CLASS_OPTIONS, Field, Kind
from timetabling.importers.files import limits
from timetabling.importers.files.tables import SheetRow
from timetabling.importers.reading import doubts
from timetabling.importers.reading.current_rooms import CurrentRooms
from timetabling.importers.reading.marks import is_blank, is_mark, is_unknown
from timetabling.importers.reading.options import read_option
from timetabling.importers.reading.rooms import Directory
from timetabling.importers.reading.sheet import RowError, Sheet, blaming, read_id
from timetabling.importers.reading.teachers import TeacherReader
from timetabling.importers.reading.times import TimeReader
from timetabling.importers.report import quoted
from timetabling.notation.cells import fold, read_count, read_list
from timetabling.notation.days import read_days
from timetabling.notation.divisions import read_division
from timetabling.notation.options import Spelling
from timetabling.notation.spans import Span

_NO_ROOM = frozenset({"nao necessita de sala", "sem sala", "no room", "no room needed", "sin aula"})
_SHARED = ("name", "students", "lessons", "needs", "rooms")
_TURNS = {
    "odd": "odd",
    "impar": "odd",
    "impares": "odd",
    "even": "even",
    "par": "even",
    "pares": "even",
}
# A class has those of all its rows.
_GATHERED = ("cohorts", "notes")
_LAB = frozenset({"p", "l", "lab", "pratica", "practica", "practical", "laboratorio", "laboratory"})


@dataclass(frozen=True, slots=True)
class SheetEntry:
    """None, or an empty name, is a cell left empty."""

    sheet: Sheet
    row: SheetRow
    id: str
    spans: tuple[Span, ...]
    name: str
    teachers: tuple[str, ...]
    students: int | None
    lessons: int | None
    needs: frozenset[str] | None
    rooms: frozenset[str] | None
    # The current room of each span.
    was: tuple[str | None, ...]
    # The fields of `CLASS_OPTIONS` that it fills in, and its `split`.
    options: dict[str, Any]
    pinned: bool = False
    # It only waits for its current room.
    waits: bool = False
    turn: str | None = None
    needs_room: bool = True
    continues: bool = False

    @property
    def shared(self) -> dict[str, Any]:
        """What it fills in of the fields on which all the rows of a class must agree."""
        basics = {field: getattr(self, field) for field in _SHARED}
        filled = {f: value for f, value in basics.items() if value not in (None, "")}
        return filled | {
            name: value for name, value in self.options.items() if name not in _GATHERED
        }


class EntryReader:
    def __init__(self, sheet: Sheet, times: TimeReader, directory: Directory) -> None:
        self.sheet = sheet
        self.times = times
        self.directory = directory
        self._entries: list[SheetEntry] = []
        self._before = {row.number: above for above, row in pairwise(sheet.rows)}
        self._meetings = 0
        self._teachers = TeacherReader(sheet)
        self._dash: str | None = None
        self._current = CurrentRooms(sheet, directory)
        self._cancelled = doubts.cancelled_rows(sheet)
        self._labless = doubts.labless_rows(sheet)
        self._option_fields = [field for field in CLASS_OPTIONS if sheet.has(field.name)]
        self._may_split = sheet.has("split")
        self._needs: dict[str, str] = dict(directory.features)
        self._spelling = Spelling(directory.rooms)

    def read(self) -> list[SheetEntry]:
        sheet = self.sheet
        sheet.each_row(self._read_row)
        notices = (doubts.of_sheet(sheet), self.times.remarks.notices(), self._current.notices())
        sheet.job.survey.notices += chain(*notices)
        return self._entries

    def _read_row(self, row: SheetRow) -> None:
        sheet = self.sheet
        if row.number in self._cancelled:
            raise RowError("", _("it is marked as cancelled"), "skipped")
        if row.number in self._labless:
            raise RowError("", _("it has no lab meeting"), "skipped")
        placed = sheet.each_set(row, self._meetings_and_rooms)
        spans = tuple(span for spans, _rooms in placed for span in spans)
        self._meetings += len(spans)
        if self._meetings > limits.MEETINGS:
            cause = _("it has more than the limit of %(most)d meetings")
            raise InputError(sheet.name, cause % {"most": limits.MEETINGS})
        needs = sheet.items(row, "needs")
        wanted = [need for need in needs if fold(need) not in _NO_ROOM]
        continues = self._continues(row)
        teachers = self._teachers.read(row)
        entry = SheetEntry(
            sheet=sheet,
            row=row,
            id=self._entries[-1].id if continues else self._id(row),
            spans=spans,
            name=sheet.line(row, "name"),
            teachers=self._spelling.names("teachers", teachers),
            students=self._count(row, "students"),
            lessons=self._count(row, "lessons"),
            needs=frozenset(self._needs.setdefault(fold(need), need) for need in wanted) or None,
            rooms=self._rooms(row, "rooms"),
            options=self._options(row),
            was=tuple(room for _spans, rooms in placed for room in rooms),
            pinned=self._pinned(row),
            waits=not sheet.cell(row, "was") and bool(sheet.cell(row, "awaited")),
            turn=self._turn(row),
            needs_room=len(wanted) == len(needs),
            continues=continues,
        )
        if sheet.cell(row, "kind"):
            entry = self._labs_only(entry)
        self._entries.append(entry)
        # Dates may turn out to be outside the term.
        if days := [span.day for span in entry.spans if not span.dates]:
            sheet.job.days_read[entry.id].update(days)

    def _meetings_and_rooms(self, row: SheetRow) -> tuple[tuple[Span, ...], tuple[str | None, ...]]:
        spans = self.times.read(row)
        places = self.times.remarks.places.get(self.sheet.cell(row, "schedule"), ())
        return spans, self._current.of_spans(row, [span.day for span in spans], places)

    def _continues(self, row: SheetRow) -> bool:
        """Whether the row has only times, under a class whose cells are merged or not repeated."""
        if any(self.sheet.cell(row, field) for field in ("class", "section", "name", "students")):
            return False
        if not self._entries or self._entries[-1].row is not self._before.get(row.number):
            return False
        question = _("Some rows have a time and no class. What are they?")
        options = {"above": _("more meetings of the class above"), "errors": _("errors")}
        return self.sheet.job.ask("no-class", question, options, "above") == "above"

    def _id(self, row: SheetRow) -> str:
        code, section = self.sheet.read(row, "class", read_id), self.sheet.line(row, "section")
        if not section:
            return code
        whole = len(code) > 3 and section.startswith(code)
        with blaming("section"):
            return read_id(section if whole else f"{code}-{section}")

    def _count(self, row: SheetRow, field: str) -> int | None:
        cell = self.sheet.cell(row, field)
        is_empty = is_unknown(cell) if field == "students" else not cell
        return None if is_empty else self.sheet.read(row, field, read_count)

    def _pinned(self, row: SheetRow) -> bool:
        cell = self.sheet.cell(row, "pinned")
        if cell and not (is_mark(cell) or is_blank(cell)):
            raise RowError("pinned", _("expected an X or an empty cell"))
        if is_mark(cell) and not all(self._current.of_row(row)):
            raise RowError("pinned", _("a pin needs a current room that the term has"))
        return is_mark(cell)

    def _turn(self, row: SheetRow) -> str | None:
        if not (words := fold(self.sheet.cell(row, "turn")).split()):
            return None
        if len(turns := {_TURNS[word] for word in words if word in _TURNS}) != 1:
            raise RowError("turn", _("expected odd weeks, even weeks or an empty cell"))
        return turns.pop()

    def _options(self, row: SheetRow) -> dict[str, Any]:
        filled = (field for field in self._option_fields if self.sheet.cell(row, field.name))
        values = {field.name: self._option(row, field) for field in filled}
        if self._may_split and self.sheet.cell(row, "split"):
            values["split"] = self.sheet.read(row, "split", read_division)
        return {name: value for name, value in values.items() if value is not None}

    def _option(self, row: SheetRow, field: Field) -> Any:
        if field.kind is Kind.ROOMS:
            return self._rooms(row, field.name)
        if field.kind is Kind.DAYS:
            reader = partial(read_days, conventions=self.times.conventions)
            return frozenset(self.sheet.read(row, field.name, reader))
        return self._spelling.respelt(field, read_option(self.sheet, row, field))

    def _rooms(self, row: SheetRow, field: str) -> frozenset[str] | None:
        if not (cell := self.sheet.cell(row, field)):
            return None
        if cell == "-" and not self.directory.matches(cell):
            return frozenset() if field == "rooms" and self._dash_allows_none() else None
        rooms: set[str] = set()
        whole = self.sheet.line(row, field)
        for name in (whole,) if self.directory.matches(whole) else read_list(cell):
            found = self.directory.matches(name)
            if not found:
                raise RowError(field, _("there is no room “%(room)s”") % {"room": name})
            if len(found) > 1:
                cause = _("“%(room)s” could be any of %(rooms)s")
                raise RowError(field, cause % {"room": name, "rooms": quoted(sorted(found))})
            rooms |= found
        return frozenset(rooms) or None

    def _dash_allows_none(self) -> bool:
        """Ensala's exports mean no room by it; a sheet that has no empty cell there means any."""
        if self._dash is None:
            empty = any(not self.sheet.cell(row, "rooms") for row in self.sheet.rows)
            likely = "none" if empty or self.sheet.has("pinned") else "any"
            question = _("What does a dash among the allowed rooms mean?")
            options = {"any": _("any room will do"), "none": _("no room is allowed")}
            self._dash = self.sheet.job.ask("no-rooms", question, options, likely)
        return self._dash == "none"

    def _labs_only(self, entry: SheetEntry) -> SheetEntry:
        """Theory meetings are held elsewhere, so a row that has a lab meeting keeps only those."""
        kinds = re.split(r"[,;|/\n]", self.sheet.cell(entry.row, "kind"))
        kinds *= len(entry.spans) if len(kinds) == 1 else 1
        if len(kinds) != len(entry.spans):
            raise RowError("kind", _("it must have one kind, or one for each meeting"))
        labs = [index for index, kind in enumerate(kinds) if fold(kind) in _LAB]
        if not labs:
            raise RowError("kind", _("it has no lab meeting"), "skipped")
        spans = tuple(entry.spans[index] for index in labs)
        return replace(entry, spans=spans, was=tuple(entry.was[index] for index in labs))
