"""Room use as charts, worded and scaled once for both the page and the PDF."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import NamedTuple

from django.utils import formats
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from solver.model.problem import Room
from solver.model.times import day_name
from timetabling.notation.cells import by_id
from timetabling.services.timetable import room_use
from timetabling.services.timetable.room_use import Use
from timetabling.services.timetable.timetables import Timetable

LEVELS = 5
_SIZE_BANDS = 8


class Bar(NamedTuple):
    """`length` is a share of the chart's width."""

    length: float
    text: str


class Bars(NamedTuple):
    title: str
    note: str
    columns: list[str]
    rows: list[tuple[str, list[Bar]]]
    # The column, if any, that shows a shortage.
    shortage: int | None = None


class Cell(NamedTuple):
    """`level` runs from 0, for nothing, to LEVELS."""

    level: int
    text: str


class Heat(NamedTuple):
    title: str
    note: str
    columns: list[str]
    rows: list[tuple[str, list[Cell]]]
    shortage: bool = False
    is_heat: bool = True


def _number(value: float) -> str:
    rounded = round(value, 1 if value < 100 else 0)
    return formats.number_format(rounded, 1 if rounded % 1 else 0, force_grouping=True)


def _hours(value: float) -> str:
    return f"{_number(value)} h"


def _percent(share: float | None) -> str:
    return "–" if share is None else f"{share * 100:.0f}%"


def _cell(share: float | None, text: str | None = None) -> Cell:
    if share is None:
        return Cell(0, "")
    level = min(ceil(round(share * LEVELS, 6)), LEVELS)
    return Cell(level, f"{share * 100:.0f}" if text is None else text)


@dataclass(frozen=True)
class Charts:
    timetable: Timetable

    @cached_property
    def use(self) -> room_use.RoomUse:
        return room_use.measure(self.timetable)

    @cached_property
    def hours(self) -> range:
        hours = [hour for _day, hour in self.use.by_day_and_hour]
        return range(min(hours, default=0), max(hours, default=-1) + 1)

    @property
    def figures(self) -> list[tuple[str, str]]:
        total = self.use.total
        return [
            (_("Hours used a week"), _hours(total.used)),
            (_("Share of the open hours"), _percent(total.busy)),
            (_("Seats filled"), _percent(total.filled)),
            (_("Lessons unplaced"), _number(self.timetable.unplaced)),
            (_("Unmet hours a week"), _hours(total.unmet)),
        ]

    @property
    def rooms(self) -> list[Room]:
        """The busiest first."""
        rooms = self.timetable.problem.rooms
        return sorted(rooms, key=lambda room: (-self.use.by_room[room.id].used, by_id(room)))

    def overall(self) -> list[Bars | Heat]:
        by_day = self._by_day(lambda use: _cell(use.busy))
        title, note = _("When the rooms are busy"), _("Percent of the open rooms' time in use.")
        busy = Heat(title, note, self._columns(), by_day)
        return [busy, self._unmet_by_hour(), self._by_size()] if self.use.total.unmet else [busy]

    def of_rooms(self, rooms: Sequence[Room]) -> list[Bars | Heat]:
        def bars(room: Room) -> list[Bar]:
            use = self.use.by_room[room.id]
            hours = f"{_number(use.used)} / {_hours(use.open)}"
            return [Bar(use.busy or 0, hours), Bar(min(use.filled or 0, 1), _percent(use.filled))]

        def by_hour(share: Callable[[Use], float | None]) -> list[tuple[str, list[Cell]]]:
            cells = self.use.by_room_and_hour
            return [(r.id, [_cell(share(cells[r.id, h])) for h in self.hours]) for r in rooms]

        return [
            Bars(
                _("Each room"),
                _("The number after a room is its capacity."),
                [_("Hours used, of those open"), _("Seats filled")],
                [(f"{room.id} ({room.capacity})", bars(room)) for room in rooms],
            ),
            Heat(
                _("Hours used, by room and hour"),
                _("Percent of the time that the room is open, over the whole week."),
                self._columns(),
                by_hour(lambda use: use.busy),
            ),
            Heat(
                _("Seats filled, by room and hour"),
                _("Students as a percent of the room's capacity, while it is in use."),
                self._columns(),
                by_hour(lambda use: use.filled),
            ),
        ]

    def _columns(self) -> list[str]:
        return [f"{hour}h" for hour in self.hours]

    def _by_day(self, cell: Callable[[Use], Cell]) -> list[tuple[str, list[Cell]]]:
        cells = self.use.by_day_and_hour
        return [
            (capfirst(day_name(day)), [cell(cells[day, hour]) for hour in self.hours])
            for day in self.timetable.problem.days
        ]

    def _unmet_by_hour(self) -> Heat:
        most = max(use.unmet for use in self.use.by_day_and_hour.values())

        def cell(use: Use) -> Cell:
            return _cell(use.unmet / most if use.unmet >= 0.05 else None, _number(use.unmet))

        note = _("Unplaced lessons that want a room, on average during each hour.")
        return Heat(_("When demand is unmet"), note, self._columns(), self._by_day(cell), True)

    def _by_size(self) -> Bars:
        step = 10 * max(ceil(max(self.use.by_students) / 10 / _SIZE_BANDS), 1)
        bands: dict[int, Use] = defaultdict(Use)
        for students, use in self.use.by_students.items():
            band = bands[max(ceil(students / step), 1)]
            band.used += use.used
            band.unmet += use.unmet
        most = max(max(band.used, band.unmet) for band in bands.values())
        label = _("%(least)d to %(most)d students")
        rows = [
            (
                label
                % {"least": 0 if index == 1 else (index - 1) * step + 1, "most": index * step},
                [Bar(hours / most, _hours(hours)) for hours in (band.used, band.unmet)],
            )
            for index, band in sorted(bands.items())
        ]
        note = _("It shows what size of room is missing.")
        columns = [_("Hours used a week"), _("Unmet hours a week")]
        return Bars(_("Demand by size of class"), note, columns, rows, shortage=1)
