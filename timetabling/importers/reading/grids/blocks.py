"""Finding the blocks that are drawn on a sheet: each one's header, titles and body."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median_low
from typing import NamedTuple

from timetabling.importers.files import limits
from timetabling.importers.files.parser.shown import Merge
from timetabling.importers.files.tables import SheetRow, Table
from timetabling.importers.reading.grids.contents import is_free
from timetabling.importers.reading.grids.headings import field_of, is_place, read_title
from timetabling.importers.reading.grids.when import When, initials, is_date, read_period, read_when

# How far from the left the labels of the rows may stand, and how many titles a block may have.
_MARGIN = 5
_TITLES = 6

# For each part of a header in which no day or time repeats, the columns under each label.
Runs = list[list[range]]


class Block(NamedTuple):
    titles: list[SheetRow]
    header: SheetRow
    # What the header's labels say, by their first column. Empty when rooms run across.
    across: dict[int, When]
    runs: Runs
    subheaders: list[SheetRow]
    body: list[SheetRow]


class _Header(NamedTuple):
    at: int
    across: dict[int, When]
    runs: Runs
    # Where the body begins.
    below: int


def width_of(rows: Sequence[SheetRow], merges: Sequence[Merge]) -> int:
    """Without the empty columns at the right."""
    filled = max(max(at for at, cell in enumerate(row.cells) if cell) for row in rows)
    return min(max([filled, *(merge.right for merge in merges)]) + 1, limits.COLUMNS)


def spread(table: Table, most: int | None = None) -> list[SheetRow]:
    """The first rows, all as wide, with the text of merged cells in every column that they span."""
    rows = table.rows[:most]
    width = width_of(rows, table.merges)
    cells = {row.number - 1: (row.cells + [""] * width)[:width] for row in rows}
    cells_left = limits.CELLS
    for top, left, bottom, right in table.merges:
        if top not in cells or left >= width or not (text := cells[top][left]):
            continue
        across = min(right + 1, width) - left
        for at in range(top, min(bottom + 1, rows[-1].number)) if across > 1 else ():
            cells_left -= across
            if at in cells:
                cells[at][left : left + across] = [text] * across
        if cells_left < 0:
            raise limits.too_many_cells()
    return [SheetRow(at + 1, row) for at, row in cells.items()]


def find_blocks(rows: Sequence[SheetRow]) -> list[Block]:
    headers = list(_when_across(rows)) or list(_places_across(rows))
    tops = []
    floor = 0
    for header in headers:
        top = header.at
        while top > max(floor, header.at - _TITLES) and (
            not floor or _is_title(rows[top - 1], header)
        ):
            top -= 1
        tops.append(top)
        floor = header.below
    return [
        Block(
            titles=list(rows[top : header.at]),
            header=rows[header.at],
            across=header.across,
            runs=header.runs,
            subheaders=list(rows[header.at + 1 : header.below]),
            body=list(rows[header.below : end]),
        )
        for header, top, end in zip(headers, tops, [*tops[1:], len(rows)], strict=False)
    ]


def _firsts(cells: list[str]) -> dict[int, str]:
    """Each text by its column, once for a cell that spans several."""
    return {at: cell for at, cell in enumerate(cells) if cell and (not at or cell != cells[at - 1])}


def _axis(cells: list[str]) -> dict[int, When]:
    """The row's labels, if it is a row of days or of times."""
    if letters := initials(cells):
        return letters
    texts = _firsts(cells)
    found = {at: when for at, text in texts.items() if (when := read_when(text))}
    timed = {at: when for at, when in found.items() if when.has_time}
    # The corner may name the day of a row of times, or the shift of a row of days.
    labels = (
        timed if len(timed) * 2 > len(found) else {at: found[at] for at in found.keys() - timed}
    )
    if len(set(labels.values())) < 2:
        return {}
    first = min(labels)
    others = [at for at in texts if at > first and at not in labels and not field_of(texts[at])]
    # A list's row may have a start and an end, or two days.
    few = len(set(labels.values())) == 2
    if few and (others or any(when.start is not None and not when.end for when in labels.values())):
        return {}
    return dict(sorted(labels.items())) if len(others) * 3 <= len(labels) else {}


def _runs(cells: list[str], across: dict[int, When]) -> Runs:
    """A label owns the columns up to the next. The last of a run is as wide as the others."""
    starts: list[list[int]] = [[]]
    seen: set[When] = set()
    for at, when in across.items():
        if when in seen:
            starts.append([])
            seen = set()
        starts[-1].append(at)
        seen.add(when)
    stops = sorted([*_firsts(cells), len(cells)])
    following = dict(pairwise(stops))
    runs = []
    for run in starts:
        usual = median_low([b - a for a, b in pairwise(run)] or [1])
        spans = [range(at, following.get(at, at + 1)) for at in run]
        merged = sum(cells[at] == cells[run[-1]] for at in spans[-1])
        runs.append([*spans[:-1], spans[-1][: max(usual, merged)]])
    return runs


def _when_across(rows: Sequence[SheetRow]) -> Iterator[_Header]:
    """Of several such rows in a stack, the lowest is the header, and the others are its titles."""
    axes = [_axis(row.cells) for row in rows]
    for index, across in enumerate(axes[:-1]):
        if across and not axes[index + 1]:
            runs = _runs(rows[index].cells, across)
            below = index + 1
            while below < min(index + 3, len(rows)) and _is_subheader(rows[below], runs):
                below += 1
            yield _Header(index, across, runs, below)


def _is_subheader(row: SheetRow, runs: Runs) -> bool:
    """Dates, or the rooms, periods or fields into which each day is divided."""
    spans = [span for run in runs for span in run]
    if any(cell and not field_of(cell) for cell in row.cells[: spans[0].start]):
        return False
    cells = [row.cells[at] for span in spans for at in span if row.cells[at]]
    if cells and all(map(is_date, cells)):
        return True
    divided = len(set(cells)) > 1 and len(cells) > len(spans)
    return divided and all(is_place(cell) or field_of(cell) or read_period(cell) for cell in cells)


def _labelled(row: SheetRow) -> tuple[int, When] | None:
    """The last of the labels that say when, at the left of a row of the body."""
    found = [(at, when) for at, cell in enumerate(row.cells[:_MARGIN]) if (when := read_when(cell))]
    timed = [one for one in found if one[1].has_hour]
    return (timed or found)[-1] if found else None


def _places_across(rows: Sequence[SheetRow]) -> Iterator[_Header]:
    """Rows of rooms, each known by the times that begin, or begin again, under it."""
    labels = [_labelled(row) for row in rows]
    found = [label[1] for label in labels if label]
    if len(set(found)) < 2 or len(found) * 4 < len(rows):
        return
    by_hour = any(when.has_hour for when in found)
    seen: set[When] = set()
    names: set[str] = set()
    floor = 0
    for index, label in enumerate(labels):
        if label is None or (by_hour and not label[1].has_hour):
            continue
        column, when = label
        above = range(max(floor, index - 3), index)
        floor = index + 1
        places = {at: _places(rows[at], rows[index], column) for at in above}
        best = max(places, key=lambda at: len(places[at]), default=0)
        texts = {rows[best].cells[span.start] for span in places.get(best, ())}
        # The last lines of a slot may look like rooms too, but they have no corner and no gap.
        apart = any(rows[best].cells[: column + 1]) or rows[best].number - rows[best - 1].number > 1
        apart = apart or best > above.start
        if len(texts) > 1 and (not seen or texts == names or (names and apart and when in seen)):
            # Seats or buildings may stand under the rooms, and then a line that names the day.
            lines = (at for at in range(best + 1, index) if len(_firsts(rows[at].cells)) < 2)
            yield _Header(best, {}, _parted(places[best]), next(lines, index))
            names = texts
        seen.add(when)


def _places(row: SheetRow, first: SheetRow, margin: int) -> list[range]:
    """The columns of each room in the row, if it is a row of rooms."""
    if "capacity" in map(field_of, row.cells[: margin + 1]):
        return []
    texts = {
        at: text
        for at, text in _firsts(row.cells).items()
        if at > margin and not read_when(first.cells[at])
    }
    if sum(map(is_place, texts.values())) * 2 <= len(texts):
        return []
    spans = []
    for at, text in texts.items():
        end = at + 1
        while end < len(row.cells) and row.cells[end] == text:
            end += 1
        spans += [] if field_of(text) else [range(at, end)]
    return spans


def _parted(spans: list[range]) -> Runs:
    runs: Runs = []
    for span in spans:
        if not runs or runs[-1][-1].stop < span.start:
            runs.append([])
        runs[-1].append(span)
    return runs


def _is_title(row: SheetRow, header: _Header) -> bool:
    """Whether a row between two blocks belongs to the lower one."""
    texts = _firsts(row.cells)
    if _axis(row.cells) or any(text.endswith(":") for text in texts.values()):
        return True
    label = _labelled(row)
    if (label and label[1].has_hour) or len(texts) > len(header.runs) + 1:
        return False
    margin = header.runs[0][0].start
    if len(texts) > len(header.runs) and min(texts) < margin <= max(texts):
        return all(field_of(text) or read_when(text) or at >= margin for at, text in texts.items())
    at, text = next(iter(texts.items()))
    spans = row.cells.count(text) > 1
    said = read_title(text)
    return at < margin or spans or is_free(text) or is_place(text) or said.when != When()
