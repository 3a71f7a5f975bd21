"""The filled cells of a drawn sheet, each with all that its edges say about it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from timetabling.importers.files.tables import SheetRow, Table, column_letters
from timetabling.importers.reading.grids.blocks import Block, find_blocks, spread
from timetabling.importers.reading.grids.contents import (
    is_detail,
    is_ditto,
    is_free,
    read_contents,
)
from timetabling.importers.reading.grids.headings import Label, field_of, is_place, read_title
from timetabling.importers.reading.grids.lanes import Lane, lanes
from timetabling.importers.reading.grids.margins import Margins, Slot
from timetabling.importers.reading.grids.when import clock_range, read_when
from timetabling.importers.reading.marks import is_blank, is_mark
from timetabling.importers.reading.vocabulary import TIMES
from timetabling.notation.cells import fold
from timetabling.notation.clocks import RANGE

# Enough rows to tell a grid from a list, without going through a long list.
_SAMPLE_ROWS = 150
_MOST_LINES = 4
_LONGEST = 200
_PREFIXES = {"teacher": "Prof. ", "was": "Sala: ", "group": "Turma ", "section": "Turma "}


class Cell(NamedTuple):
    sheet: str
    row: int
    column: int
    text: str
    label: Label

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"


@dataclass
class Drawing:
    cells: list[Cell] = field(default_factory=list)
    # The labels of all its places, filled or not, so that a room with no class is still a room.
    labels: dict[Label, None] = field(default_factory=dict)
    # Text under the headers that is in no slot.
    strays: list[Cell] = field(default_factory=list)


def is_drawn(table: Table) -> bool:
    """Whether classes fill the cells of the sheet, where a list would have times or ticks."""
    rows = spread(table, _SAMPLE_ROWS)
    blocks = find_blocks(rows)
    if not blocks or _is_list(rows, blocks[0]):
        return False
    drawing = _drawing(table, blocks)
    texts = [cell.text for cell in drawing.cells]
    if not texts:
        return not drawing.strays and len(blocks[0].body) > 1 and bool(drawing.labels)
    return sum(map(_is_class, texts)) * 2 > len(texts) > len(drawing.strays) / 2


def _is_class(text: str) -> bool:
    if len(text) < 2 or is_mark(text) or is_blank(text):
        return False
    if all(map(read_when, re.split("[;\n]", text))):
        return False
    # A list's cell may have the room after the time.
    plain = fold(text[:_LONGEST])
    rest = RANGE.sub("", plain).strip(" ,;/-()")
    only_room = not rest or is_detail(rest) or (" " not in rest and is_place(rest))
    return not (only_room and (times := RANGE.match(plain)) and clock_range(times))


def _is_list(rows: Sequence[SheetRow], block: Block) -> bool:
    """Whether headers say that each row is a class."""
    margin = block.runs[0][0].start
    for row in [block.header, *block.subheaders]:
        if {"code", "name", "id", "students"} & set(map(field_of, row.cells[:margin])):
            return True
    for row in rows:
        if row.number > block.header.number:
            break
        fields = set(map(field_of, row.cells))
        named = fields & {"code", "name"} or {"group", "students"} <= fields
        if (fields & TIMES and (named or len(fields) > 4)) or {"code", "name", "teacher"} <= fields:
            return True
    return False


def read_drawing(table: Table) -> Drawing:
    return _drawing(table, find_blocks(spread(table)))


def _drawing(table: Table, blocks: Sequence[Block]) -> Drawing:
    drawing = Drawing()
    tab = read_title(table.title)
    above: list[Lane] = []
    for block in blocks:
        used = lanes(block)
        if not block.titles and [lane.span for lane in used] == [lane.span for lane in above]:
            # A header that is repeated for the afternoon stays under the morning's title.
            used = [
                lane._replace(title=lane.title.over(old.title))
                for lane, old in zip(used, above, strict=True)
            ]
        _read_block(table.name, Margins(block, used), used, tab, drawing)
        above = used
    return drawing


def _text(slot: Slot, lane: Lane) -> str:
    lines = (
        _PREFIXES.get(name, "") + row.cells[at]
        for row in slot.rows
        for at, name in lane.fields.items()
        if not is_free(row.cells[at])
    )
    return "\n".join(dict.fromkeys(lines))


def _read_block(
    sheet: str, margins: Margins, used: Sequence[Lane], tab: Label, drawing: Drawing
) -> None:
    sides = margins.labels()
    tall = sum(len(slot.rows) > 1 for slot in margins.slots) * 2 > len(margins.slots)
    # By the place of a slot and the label above, the lines last seen there.
    beside: dict[tuple[int, range], list[str]] = {}
    # A break may be spelt across the days: AL, MO, ÇO.
    breaks = [is_free("".join(_text(slot, lane) for lane in used)) for slot in margins.slots]
    found = []
    for lane in used:
        column = min(lane.fields)
        nearest = [sides[at] for at in sorted(sides, reverse=True) if at < column]
        above: list[str] = []
        for place, slot in enumerate(margins.slots):
            label = lane.label
            for count, side in enumerate(nearest):
                label = label.over(Label(side[place].when) if count else side[place])
            label = label.over(slot.banner).over(lane.title).over(tab)
            drawing.labels[Label(headings=label.headings)] = None
            text = "" if breaks[place] else _text(slot, lane)
            left = beside.get((place, lane.span))
            if text and left and is_detail(text) and len(left) < _MOST_LINES:
                left += [] if text in left else [text]
                continue
            # The slots of one class share their lines, so that a line found later is in them all.
            if above and text and _goes_on(above, text, tall=tall):
                above += [] if text in above or is_ditto(text) else [text]
            else:
                above = [text] if text else []
            if above:
                beside[place, lane.span] = above
                found.append((slot.rows[0].number, column, above, label))
    drawing.cells += [
        Cell(sheet, row, column, "\n".join(lines), label) for row, column, lines, label in found
    ]
    for row in margins.strays:
        filled = (at for lane in used for at in lane.fields if not is_free(row.cells[at]))
        drawing.strays += [Cell(sheet, row.number, at, row.cells[at], Label()) for at in filled]


def _goes_on(above: list[str], text: str, *, tall: bool) -> bool:
    """Whether the cell belongs to the class above it, whose lines were spread over its slots."""
    if is_ditto(text) or text == above[-1]:
        return True
    if is_detail(text):
        return len(above) < _MOST_LINES and not is_detail(above[0])
    if not tall or len(above) > 1:
        return False
    upper, lower = (read_contents(one, with_room=False)[0] for one in (above[0], text))
    return bool(upper.code) and not upper.name and not lower.code
