"""The rooms in which a sheet of classes says that they meet now."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.problem import Class, Room
from timetabling.importers.files import limits
from timetabling.importers.files.tables import SheetRow
from timetabling.importers.job import Job
from timetabling.importers.reading.contents import UNDECIDED
from timetabling.importers.reading.rooms import Directory
from timetabling.importers.reading.sheet import Sheet
from timetabling.importers.report import quoted, shown
from timetabling.notation.cells import fold, read_count
from timetabling.notation.places import rooms_by_day

_NOWHERE = re.compile(
    r"(?:sem|sin|no) (?:sala|aula|salon|room|asignar)\b.*|(?:sala |aula )?(?:virtual|remot[oae])"
    r"|0+|obs(?:\W|erva).*|nao(?: (?:precisa|necessita|usa|se aplica)\b.*)?|nenhuma?|ningun[ao]"
)


class CurrentRooms:
    """Finds a row's rooms in the directory, and adds those that it lacks if it may."""

    def __init__(self, sheet: Sheet, directory: Directory) -> None:
        self.sheet = sheet
        self.directory = directory
        self._strangers: dict[str, None] = {}
        self._found: dict[tuple[str, str], list[str | None]] = {}
        self._adds: bool | None = None if directory.is_open else False
        self._parts: bool | None = None
        for room in sheet.job.drawn_rooms if sheet.report.from_grid else ():
            if not directory.matches(room.id, room.building) and self._may_add():
                directory.add(room)
        # With no rooms to choose among, “Salas” can only be where the classes are.
        plural = "rooms" not in sheet.chosen and fold(sheet.header("rooms")) == "salas"
        if plural and not (directory.rooms or sheet.has("was")):
            sheet.move("rooms", "was")
        if sheet.has("was") and "was" not in sheet.chosen and not self._holds_rooms():
            sheet.ignore("was")
        if not sheet.has("was"):
            sheet.ignore("was_capacity")
            self._prefer_buildings()

    def _holds_rooms(self) -> bool:
        """A guessed column of rooms often holds campuses or remarks."""
        sheet = self.sheet
        rows = [row for row in sheet.rows if sheet.cell(row, "was")]
        cells = Counter((sheet.cell(row, "was"), sheet.line(row, "was_building")) for row in rows)
        known = sum(
            count
            for (cell, building), count in cells.items()
            if any(self.directory.find(name, building) for name in self._names(cell, building))
        )
        if rows and known * 2 >= len(rows):
            return True
        return bool(rows) and not self._is_crowded(rows[:500]) and self._may_add()

    def _is_crowded(self, rows: Sequence[SheetRow]) -> bool:
        """Whether a few places each hold many courses at the very same time."""
        fields = ("was", "was_building", "schedule", "day", "start", "date")
        courses = defaultdict(set)
        for row in rows:
            course = self.sheet.cell(row, "name") or self.sheet.cell(row, "class")
            courses[tuple(self.sheet.cell(row, field) for field in fields)].add(course)
        crowded = sum(len(some) for some in courses.values() if len(some) > 2)
        return crowded * 2 > sum(map(len, courses.values()))

    def _prefer_buildings(self) -> None:
        """A building with no room beside it is where the class would rather be."""
        sheet = self.sheet
        named = set(map(fold, sheet.values("was_building")))
        known = {fold(room.building) for room in self.directory.rooms}
        if len(named & known) * 2 > len(named) and not sheet.has("preferred_buildings"):
            sheet.move("was_building", "preferred_buildings")
        sheet.ignore("was_building")

    def _may_add(self) -> bool:
        if self._adds is None:
            question = _("The classes name rooms that the term does not have. What should be done?")
            options = {"add": _("add those rooms"), "leave": _("leave them out")}
            likely = "leave" if self.sheet.job.choices.rooms else "add"
            self._adds = self.sheet.job.ask("new-rooms", question, options, likely) == "add"
        return self._adds

    def _names(self, cell: str, building: str) -> list[str]:
        if self.directory.find(cell, building):
            return [cell]
        if by_day := rooms_by_day(cell):
            return list(dict.fromkeys(name for names in by_day.values() for name in names))
        return [name.strip() for name in re.split(r"[,;|\n]", cell)]

    def _slashed(self, cell: str, building: str) -> list[str]:
        """The rooms of `103/104`, if each is a room by itself. `F2001/003` is one name."""
        names = [name.strip() for name in cell.split("/")]
        if len(names) == 1 or self.directory.find(cell, building):
            return []
        alone = self.sheet.values("was")
        if not all(name in alone or self.directory.find(name, building) for name in names):
            return []
        if self._parts is None:
            question = _("What does “%(text)s” mean?") % {"text": shown(cell)}
            options = {"each": _("a room for each meeting"), "one": _("one room")}
            self._parts = self.sheet.job.ask("slash", question, options, "each") == "each"
        return names if self._parts else []

    def _room(self, name: str, building: str, seats: str = "") -> str | None:
        plain = fold(name)
        found = self.directory.find(name, building)
        if found or not name or UNDECIDED.fullmatch(plain) or _NOWHERE.fullmatch(plain):
            return found
        whole = name if fold(building) in plain else f"{building} {name}"
        is_new = not self.directory.matches(name, building) and len(whole) <= limits.ID_LENGTH
        if not (is_new and self._may_add()):
            self._strangers[name] = None
            return None
        capacity = 0
        with suppress(InputError):
            capacity = read_count(seats)
        self.directory.add(Room(id=whole, capacity=capacity, building=building))
        return whole

    def of_row(self, row: SheetRow) -> list[str | None]:
        sheet = self.sheet
        cell = sheet.cell(row, "was") or sheet.cell(row, "awaited")
        building = sheet.line(row, "was_building")
        if (cell, building) not in self._found:
            seats = sheet.cell(row, "was_capacity")
            names = self._slashed(cell, building) or self._names(cell, building)
            self._found[cell, building] = [self._room(name, building, seats) for name in names]
        return self._found[cell, building]

    def _on_days(self, row: SheetRow, days: Sequence[int]) -> tuple[str | None, ...] | None:
        cell = self.sheet.cell(row, "was")
        building = self.sheet.line(row, "was_building")
        if not (by_day := rooms_by_day(cell)) or self.directory.find(cell, building):
            return None
        # Of two rooms on one day, nothing says which meeting has which.
        named = (by_day.get(day, []) for day in days)
        return tuple(self._room(names[0], building) if len(names) == 1 else None for names in named)

    def of_spans(
        self, row: SheetRow, days: Sequence[int], places: Sequence[str]
    ) -> tuple[str | None, ...]:
        """A room for each of the `days`. `places` are those that the row's schedule names."""
        if by_day := self._on_days(row, days):
            return by_day
        count = len(days)
        rooms = self.of_row(row)
        if len(places) == count and not any(rooms):
            rooms = [self._room(place, "") for place in places]
        if len(set(rooms)) == 1:
            return (rooms[0],) * count
        if len(rooms) != count:
            self._strangers[self.sheet.cell(row, "was")] = None
        return tuple(rooms) if len(rooms) == count else (None,) * count

    def notices(self) -> list[str]:
        notice = _("%(sheet)s: these current rooms are unknown and were left out: %(rooms)s.")
        names = {"sheet": self.sheet.name, "rooms": quoted(self._strangers)}
        return [notice % names] if self._strangers else []


def rooms_to_add(named: Sequence[Room], classes: Sequence[Class], job: Job) -> list[Room]:
    """Those that are used or drawn. One that no sheet measures seats its largest class."""
    largest: dict[str | None, int] = dict.fromkeys((room.id for room in job.drawn_rooms), 0)
    for klass in classes if named else ():
        for room in (
            *(m.was for m in klass.meetings),
            *(klass.rooms or ()),
            *klass.preferred_rooms,
        ):
            largest[room] = max(largest.get(room, 0), klass.students)
    kept = [room for room in named if room.id in largest]
    if unmeasured := [room.id for room in kept if not room.capacity and largest[room.id]]:
        notice = _("No sheet gives the seats of %(rooms)s, so each has those of its largest class.")
        job.survey.notices.append(notice % {"rooms": quoted(unmeasured)})
    return [replace(room, capacity=room.capacity or largest[room.id]) for room in kept]
