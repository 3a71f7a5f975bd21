"""What the header and the titles of a block say about its columns."""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from timetabling.importers.files.tables import SheetRow
from timetabling.importers.reading.grids.blocks import Block
from timetabling.importers.reading.grids.headings import (
    Label,
    field_of,
    is_place,
    read_heading,
    read_seats,
    read_title,
    take_seats,
)
from timetabling.importers.reading.grids.when import along_axis, read_period
from timetabling.notation.cells import fold


class Lane(NamedTuple):
    """The columns that hold one class: one, or one for each of its fields."""

    fields: dict[int, str]
    label: Label
    # What the titles over it say, which a line in the body may replace.
    title: Label
    # Lanes under one label of the header have the same.
    span: range


def _all(labels: Sequence[Label]) -> Label:
    return reduce(Label.over, labels, Label())


def lanes(block: Block) -> list[Lane]:
    across = dict(zip(block.across, along_axis(list(block.across.values())), strict=True))
    found = []
    edge = 0
    for run in block.runs:
        reach = range(edge, run[-1].stop)
        edge = reach.stop
        titles = [_titles(row, reach, run[0].start) for row in reversed(block.titles)]
        corner = (block.header.cells[at] for at in range(reach.start, run[0].start))
        named = _all([read_title(text) for text in corner if text and not field_of(text)])
        named = named._replace(headings=tuple(h for h in named.headings if is_place(h.name)))
        for span in run:
            text = block.header.cells[span.start]
            own = Label(across[span.start]) if across else read_heading(text)
            fields = {at: field_of(row.cells[at]) for row in block.subheaders[-1:] for at in span}
            whole = len(span) > 1 and bool(fields) and all(fields.values())
            for columns in [fields] if whole else [{at: ""} for at in span]:
                first = min(columns)
                title = _all([named, *(row[first] for row in titles)])
                label = _subheaded(own, block, first, run[0].start)
                found.append(Lane(columns, label, title, span))
    return found


def _subheaded(label: Label, block: Block, column: int, margin: int) -> Label:
    for row in block.subheaders:
        text = row.cells[column]
        if "capacity" in map(field_of, row.cells[:margin]) or take_seats(text)[0] == "":
            label = label.seated(read_seats(text))
        elif block.across and text:
            ones = [row.cells[span.start] for span in block.runs[0]]
            period = read_period(text) if {fold(one)[:1] for one in ones} == {"1"} else None
            period = period if all(map(read_period, ones)) else None
            label = (Label(period) if period else read_heading(text)).over(label)
    return label


def _titles(row: SheetRow, reach: range, margin: int) -> dict[int, Label]:
    """By column. Titles of one kind share the columns out; others all hold for each column."""
    texts: dict[int, str] = {}
    name = ""
    for at in reach:
        text = row.cells[at]
        if not text or (at > reach.start and text == row.cells[at - 1]):
            continue
        if text.endswith(":") or field_of(text) == "capacity":
            name = text.rstrip(":") + ": "
        else:
            texts[at] = name + text
            name = ""
    labels = {at: label for at, text in texts.items() if (label := read_title(text)) != Label()}
    over = [label for at, label in labels.items() if at >= margin]
    kinds = {
        (bool(one.when.days), one.when.has_time, *(h.kind for h in one.headings)) for one in over
    }
    if len(over) < 2 or len(kinds) > 1:
        seats = filter(None, (take_seats(text)[1] for text in texts.values()))
        return dict.fromkeys(reach, _all(list(labels.values())).seated(next(seats, None)))
    found = {}
    label = over[0]
    for at in reach:
        label = labels[at] if at in labels and at >= margin else label
        found[at] = label
    return found
