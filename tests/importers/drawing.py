"""Drawing grids, and telling what was read of them."""

from solver.model.times import DAYS, clock
from tests.importers.helpers import xlsx


def plan(reading):
    return {
        klass.id: [
            f"{DAYS[m.day]} {clock(m.start)}-{clock(m.end)} {m.was or ''}".strip()
            for m in klass.meetings
        ]
        for klass in reading.problem.classes
    }


def drawn(text, *merges):
    """A tab, from lines of cells between bars. `¶` breaks a line inside a cell."""
    rows = [line.strip().replace("¶", "\n").split("|") for line in text.strip("\n").split("\n")]

    def fill(sheet):
        for merge in merges:
            sheet.merge_range(merge, "")
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                if cell:
                    sheet.write_string(number, column, cell)

    return fill


def book(tabs):
    return xlsx(**{name: drawn(t) if isinstance(t, str) else t for name, t in tabs.items()})
