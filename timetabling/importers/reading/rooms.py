"""Rooms from their sheets, and finding the room that another sheet names."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from solver.model.fields import ROOM_OPTIONS
from solver.model.problem import Room
from solver.model.times import Period
from timetabling.importers.files.tables import SheetRow, distinct
from timetabling.importers.reading.marks import is_blank, is_unknown
from timetabling.importers.reading.options import read_option
from timetabling.importers.reading.sheet import RowError, Sheet, blaming, read_id
from timetabling.notation.cells import fold, read_count
from timetabling.notation.days import Conventions
from timetabling.notation.options import Spelling
from timetabling.notation.schedule import read_spans
from timetabling.notation.spans import in_term

_HEADING = re.compile(r"(?:blocos?|predio|edificio|pavilhao|bloque|pabellon|building)\b")
_TOTAL = re.compile(r"(?:sub)?tota(?:l|is|ls)(?: geral)?:?")
_OPTIONAL = ("building", "features", "closed", *(field.name for field in ROOM_OPTIONS))


def read_rooms(sheets: Sequence[Sheet], known: Sequence[Room]) -> list[tuple[Room, frozenset[str]]]:
    """Each room with the attributes that its sheet states. A `known` room keeps its id."""
    found: dict[tuple[str, str], tuple[Room, frozenset[str], int]] = {}
    spellings = Directory(known).features
    for sheet in sheets:
        _RoomSheet(sheet, found, spellings).read()
    repeats = Counter(name for _building, name in found)
    any_repeats = len(repeats) < len(found)
    known_names = {fold(room.id) for room in known}

    def takes_building(building: str, name: str) -> bool:
        """Once one room needs it, all have it, or “North 101” would stand beside “103”."""
        if repeats[name] > 1:
            return True
        says_it = f" {building} " in f" {name} "
        return any_repeats and bool(building) and not says_it and name not in known_names

    rooms = []
    taken = {room.id for place, (room, *_rest) in found.items() if not takes_building(*place)}
    for place, (room, stated, _row) in found.items():
        if takes_building(*place):
            room = replace(room, id=distinct(f"{room.building} {room.id}".strip(), taken))
            taken.add(room.id)
        rooms.append((room, stated))
    return _under_known_ids(rooms, known)


def _bare(room: Room) -> str:
    return room.id.removeprefix(f"{room.building} ")


def _under_known_ids(
    rooms: list[tuple[Room, frozenset[str]]], known: Sequence[Room]
) -> list[tuple[Room, frozenset[str]]]:
    """`101` becomes `North 101` once another building has a 101, but it is the same room."""
    ids, kept = {room.id for room, _stated in rooms}, {room.id for room in known}
    spare = [room for room in known if room.id not in ids]
    by_place = {(fold(room.building), fold(_bare(room))): room for room in spare}
    by_id = {fold(room.id): room for room in spare}
    renamed = []
    for room, stated in rooms:
        twin = by_place.get((fold(room.building), fold(_bare(room)))) or by_id.get(fold(room.id))
        if twin and room.id not in kept and twin.id not in ids:
            room = replace(room, id=twin.id)
            ids.add(twin.id)
        renamed.append((room, stated))
    return renamed


class _RoomSheet:
    def __init__(
        self,
        sheet: Sheet,
        found: dict[tuple[str, str], tuple[Room, frozenset[str], int]],
        spellings: dict[str, str],
    ) -> None:
        self.sheet = sheet
        self.found = found
        self.spellings = spellings
        self.heading = ""
        self._spelling = Spelling(())
        self.has_headings = self._has_headings()
        self.skips_unknown = self._skips_unknown()
        self.stated = frozenset({"capacity", *filter(sheet.has, _OPTIONAL)})
        self.stated |= {"building"} if self.has_headings else set()

    def _is_heading(self, row: SheetRow) -> bool:
        return _HEADING.match(fold(self.sheet.cell(row, "room"))) is not None

    def _lacks_capacity(self, row: SheetRow) -> bool:
        return is_unknown(self.sheet.cell(row, "capacity"))

    def _has_headings(self) -> bool:
        sheet = self.sheet
        headings = (row for row in sheet.rows if self._is_heading(row))
        if sheet.has("building") or not any(map(self._lacks_capacity, headings)):
            return False
        question = _("Some rows of the rooms name a building. What are they?")
        options = {"headings": _("headings for the rooms below them"), "rooms": _("rooms")}
        return sheet.job.ask("buildings", question, options, "headings") == "headings"

    def _skips_unknown(self) -> bool:
        """A gap or two is a slip to be fixed; more are rooms that nobody has measured."""
        rooms = (row for row in self.sheet.rows if not self._is_heading(row))
        if sum(map(self._lacks_capacity, rooms)) < 3:
            return False
        question = _("Several rooms have no capacity. What should be done?")
        options = {"skip": _("leave them out"), "stop": _("stop until they are filled in")}
        return self.sheet.job.ask("no-capacity", question, options, "skip") == "skip"

    def _closures(self, cell: str) -> tuple[Period, ...]:
        known = self.sheet.job.choices
        if is_blank(cell):
            return ()
        return tuple(in_term(read_spans(cell, known.named_slots, Conventions()), known.term))

    def read(self) -> None:
        self.sheet.each_row(self._read_row)

    def _read_row(self, row: SheetRow) -> None:
        sheet = self.sheet
        name = sheet.read(row, "room", read_id)
        if self.has_headings and self._is_heading(row):
            self.heading = name
            raise RowError("room", _("it names the building of the rooms below it"), "skipped")
        if _TOTAL.fullmatch(fold(name)):
            raise RowError("room", _("it is a total, not a room"), "skipped")
        if sheet.cell(row, "available") and is_blank(sheet.cell(row, "available")):
            raise RowError("available", _("it is marked as not available"), "skipped")
        if self.skips_unknown and self._lacks_capacity(row):
            cause = _("room “%(room)s” has no capacity") % {"room": name}
            raise RowError("capacity", cause, "skipped")
        features = sheet.items(row, "features")
        (building,) = self._spelling.names(
            "building", [sheet.line(row, "building") or self.heading]
        )
        room = Room(
            id=name,
            capacity=sheet.read(row, "capacity", read_count),
            building=building,
            features=frozenset(self.spellings.setdefault(fold(one), one) for one in features),
            closed=sheet.read(row, "closed", self._closures) if sheet.cell(row, "closed") else (),
            **{field.name: field.freeze(read_option(sheet, row, field)) for field in ROOM_OPTIONS},
        )
        with blaming("building"):
            read_id(f"{room.building} {name}".strip())
        identity = fold(room.building), fold(name)
        if identity not in self.found:
            self.found[identity] = room, self.stated, row.number
            sheet.report.imported += 1
            sheet.job.rooms_read += 1
            return
        first, _stated, number = self.found[identity]
        if replace(first, id=name, building=room.building) != room:
            cause = _("row %(row)d already lists this room, with another capacity or features")
            raise RowError("room", cause % {"row": number})
        sheet.report.merged += 1


def _without_word(name: str) -> str:
    return re.sub("^(?:sala|aula|salon|room) ", "", _unpunctuated(name))


def _loose(name: str) -> str:
    """`Lab 01` is `Lab 1`. In a code, such as `1.01` or `A01`, a zero may be the floor."""
    return re.sub(r"^([^0-9]{3,} )0+(?=[0-9]+$)", r"\1", _unpunctuated(name))


def _unpunctuated(name: str) -> str:
    """`707-21`, `707 21` and `707.21` are one room, and so are `LAB1` and `Lab 1`."""
    return " ".join(re.findall(r"[0-9]+|[^\W\d_]+", fold(name))) or name


class Directory:
    """Rooms and features by their names, in any case and with or without accents.

    It `is_open` when no sheet lists the rooms, so that the classes may name new ones.
    """

    def __init__(self, rooms: Iterable[Room], *, is_open: bool = False) -> None:
        self.is_open = is_open
        self.rooms: list[Room] = []
        self.features: dict[str, str] = {}
        self._exact: set[str] = set()
        self._ids: dict[str, set[str]] = defaultdict(set)
        self._loose: dict[str, set[str]] = defaultdict(set)
        self._added: set[str] = set()
        for room in rooms:
            self._index(room)

    def _index(self, room: Room) -> None:
        self.rooms.append(room)
        self._exact.add(room.id)
        self.features |= {fold(feature): feature for feature in sorted(room.features)}
        bare = _bare(room)
        # The 101 of a new building is not the 101 that was added before it.
        names = (room.id,) if room.id in self._added else (room.id, bare)
        for name in (*names, f"{room.building} {bare}"):
            self._ids[fold(name)].add(room.id)
            self._loose[_loose(name)].add(room.id)

    def add(self, room: Room) -> None:
        self._added.add(room.id)
        self._index(room)

    @property
    def added(self) -> list[Room]:
        return [room for room in self.rooms if room.id in self._added]

    def matches(self, name: str, building: str = "") -> set[str]:
        if building and (found := self._ids.get(fold(f"{building} {name}"))):
            return found
        if name in self._exact:
            return {name}
        found = self._ids.get(fold(name)) or self._loose.get(_loose(name))
        # A grid's “Aula 12” is the 12 of a sheet of rooms.
        return found or (set() if self.is_open else self._loose.get(_without_word(name), set()))

    def find(self, name: str, building: str = "") -> str | None:
        found = self.matches(name, building)
        return next(iter(found)) if len(found) == 1 else None
