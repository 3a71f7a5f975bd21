"""What the margins of a block say about its rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby, pairwise
from statistics import median_low

from timetabling.importers.files.tables import SheetRow
from timetabling.importers.reading.grids.blocks import Block
from timetabling.importers.reading.grids.contents import is_free
from timetabling.importers.reading.grids.headings import (
    Kind,
    Label,
    field_of,
    read_heading,
    read_seats,
    read_title,
)
from timetabling.importers.reading.grids.lanes import Lane
from timetabling.importers.reading.grids.when import along_axis, read_period, read_when
from timetabling.importers.reading.vocabulary import TIMES
from timetabling.notation.cells import fold

_KINDS = {
    "was": Kind.ROOM,
    "was_building": Kind.BUILDING,
    "group": Kind.COHORT,
    "cohorts": Kind.COHORT,
    "teacher": Kind.TEACHER,
}
_WHEN, _PERIOD, _SEATS, _NAME = "when", "period", "seats", "name"


@dataclass
class Slot:
    """The rows of a body that have one label."""

    texts: dict[int, str]
    banner: Label
    rows: list[SheetRow] = field(default_factory=list)


class Margins:
    """The columns of a block that label its rows, and the slots into which they divide it."""

    def __init__(self, block: Block, used: Sequence[Lane]) -> None:
        self.block = block
        self._owned = {at for lane in used for at in lane.fields}
        self._timed = any(lane.label.when.has_hour for lane in used)
        self._dated = any(lane.label.when.days for lane in used)
        self._shifts = any(lane.title.when.shift or lane.label.when.shift for lane in used)
        self._clocks: set[int] = set()
        self.uses = self._uses()
        # Rows that have classes and no label.
        self.strays: list[SheetRow] = []
        self.slots = self._slots()

    def header(self, column: int) -> str:
        rows = [*reversed(self.block.subheaders), self.block.header, *self.block.titles[-1:]]
        return next((row.cells[column] for row in rows if field_of(row.cells[column])), "")

    def _uses(self) -> dict[int, str]:
        uses = {}
        last = max(self._owned)
        values = {}
        for at in range(len(self.block.header.cells)):
            named = field_of(self.header(at))
            if at in self._owned or (at > last and named != "capacity"):
                continue
            cells = (row.cells[at] for row in self.block.body if not self._is_across(row, at))
            values[at] = [cell for cell in cells if cell and not is_free(cell)]
            if not values[at]:
                continue
            whens = [when for when in map(read_when, values[at]) if when]
            # `1ª, 2ª, 3ª` are periods, though all but the first could be days.
            ordinals = all(map(read_period, values[at])) and len(whens) < len(values[at])
            if named == "capacity":
                uses[at] = _SEATS
            elif len(whens) * 2 >= len(values[at]) and not ordinals and not self._is_rooms(at):
                uses[at] = _WHEN
            else:
                uses[at] = _NAME
            if uses[at] == _WHEN and any(when.has_hour for when in whens):
                self._clocks.add(at)
        for at in [at for at in uses if uses[at] == _NAME and not self._is_rooms(at)]:
            numbers = sum(read_period(cell) is not None for cell in values[at]) * 2 > len(
                values[at]
            )
            from_one = fold(values[at][0]) in ("1", "1a", "1o", "01", "a")
            counted = from_one or not self._shifts or field_of(self.header(at)) in TIMES
            if numbers and counted and not self._timed:
                uses[at] = _PERIOD
                if self._clocks and field_of(self.header(at)) == "was" and not from_one:
                    uses[at] = _NAME
        return uses

    def _is_rooms(self, column: int) -> bool:
        """“Aula” is a room in Spanish, and a period in Portuguese."""
        header = self.header(column)
        return field_of(header) == "was" and fold(header) not in ("aula", "aulas")

    def _is_across(self, row: SheetRow, column: int) -> bool:
        """Whether the cell is part of a line that is written across the block."""
        first = min(self._owned)
        return column < first and row.cells[column] == row.cells[first]

    def _banner(self, row: SheetRow, *, before_restart: bool) -> Label | None:
        """What a line in the body says of the rows below it: `BLOCO A`, `TARDE`, `Sala 2`."""
        texts = set(row.cells) - {""}
        at = next(at for at, cell in enumerate(row.cells) if cell)
        if len(texts) > 1 or ((when := read_when(row.cells[at])) and when.has_hour):
            return None
        label = read_title(row.cells[at])
        use = self.uses.get(at)
        if at in self._owned:
            names_day = when and (when.shift or (when.days and not self._dated))
            names_room = before_restart and Kind.ROOM in (one.kind for one in label.headings)
            return label if names_day or names_room else None
        if self._is_across(row, at) or use is None:
            return label
        if use == _NAME:
            builds = any(heading.kind is Kind.BUILDING for heading in label.headings)
            return label if when or builds else None
        period = use == _PERIOD and read_period(row.cells[at])
        labels_day = when and when.days and not self._dated and at not in self._clocks
        return None if period or labels_day else label

    def _slots(self) -> list[Slot]:
        slots: list[Slot] = []
        texts: dict[int, str] = {}
        banner = Label()
        open_slot = None
        body = self.block.body
        margins = [[row.cells[at] for at in self.uses] for row in body]
        first = next((cells for cells in margins if any(map(read_when, cells))), None)
        for row, below in zip(body, [*margins[1:], []], strict=False):
            if (said := self._banner(row, before_restart=below == first)) is not None:
                known = tuple(h for h in said.headings if h.kind is not Kind.BARE)
                banner = Label(said.when.over(banner.when), known or banner.headings)
                open_slot = None
                continue
            own = {at: row.cells[at] for at in self.uses if row.cells[at]}
            whens = [text for at, text in own.items() if self.uses[at] in (_WHEN, _PERIOD)]
            if whens and not any(read_when(text) or read_period(text) for text in whens):
                open_slot = None
            elif own and (open_slot is None or texts | own != texts):
                texts = self._carried(texts, own)
                open_slot = Slot(texts, banner)
                slots.append(open_slot)
            (open_slot.rows if open_slot else self.strays).append(row)
        self._cut_legends(slots)
        return slots

    def _carried(self, above: dict[int, str], own: dict[int, str]) -> dict[int, str]:
        """An empty label is the one above it, but a room's seats are its own."""
        return {at: text for at, text in above.items() if self.uses[at] != _SEATS} | own

    def _cut_legends(self, slots: list[Slot]) -> None:
        """The last slot is as tall as the others. What follows is a legend or a signature."""
        if slots:
            tops = [slot.rows[0].number for slot in slots]
            end = tops[-1] + median_low([b - a for a, b in pairwise(tops)] or [1])
            last = slots[-1]
            beyond = [
                r for r in last.rows if r.number >= end and not any(r.cells[at] for at in self.uses)
            ]
            self.strays += beyond
            numbers = {row.number for row in beyond}
            last.rows = [row for row in last.rows if row.number not in numbers]

    def labels(self) -> dict[int, list[Label]]:
        """For each group of neighbouring columns, by its first, the label of each slot."""
        found = {}
        width = range(len(self.block.header.cells))
        for owned, group in groupby(width, self._owned.__contains__):
            columns = [at for at in group if at in self.uses]
            if not owned and any(self.uses[at] != _SEATS for at in columns):
                labels = [self._label(slot, columns) for slot in self.slots]
                whens = along_axis([label.when for label in labels])
                found[columns[0]] = [
                    label._replace(when=when) for label, when in zip(labels, whens, strict=True)
                ]
        return found

    def _label(self, slot: Slot, columns: list[int]) -> Label:
        label = Label()
        for at in columns:
            text = slot.texts.get(at, "")
            if self.uses[at] == _NAME and (kind := self._kind(at)):
                label = read_heading(text, kind).over(label)
            elif self.uses[at] in (_WHEN, _PERIOD):
                when = read_when(text) if self.uses[at] == _WHEN else read_period(text)
                start = label.when.start
                if when and start is not None and (when.start or 0) > start and not label.when.end:
                    when = when._replace(start=start, end=when.start)
                label = Label(when).over(label) if when else label
        seats = (read_seats(text) for at, text in slot.texts.items() if self.uses[at] == _SEATS)
        return label.seated(next(seats, None))

    def _kind(self, column: int) -> Kind | None:
        """None for a column that is known to hold something else, such as a room's equipment."""
        named = field_of(self.header(column))
        return _KINDS.get(
            named, None if named in {"needs", "students", "lessons", *TIMES} else Kind.BARE
        )
