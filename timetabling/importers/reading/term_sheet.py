"""A workbook's sheet of the term's own settings, as Ensala's exports have one."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.fields import INSTANCE_FIELDS, frozen
from solver.model.problem import Problem, Term
from solver.model.times import Period
from timetabling.importers.files.tables import Table
from timetabling.importers.job import Job
from timetabling.notation.cells import fold, read_date, read_list
from timetabling.notation.clocks import RANGE, read_range
from timetabling.notation.days import Conventions, read_days
from timetabling.notation.options import read_option
from timetabling.notation.presets import LONGEST_CODE, NamedSlot, grid


def _slot(text: str) -> NamedSlot:
    code, _space, times = ("", "", text) if RANGE.fullmatch(fold(text)) else text.partition(" ")
    if not (match := RANGE.fullmatch(fold(times))) or len(code) > LONGEST_CODE:
        raise InputError("", _("expected slots such as 07:00-07:55 or M1 07:00-07:55"))
    return NamedSlot(code, *read_range(*match.groups()))


# How each setting's header starts, and how its cell is read.
_SETTINGS: dict[str, tuple[tuple[str, ...], Callable[[str], Any]]] = {
    "start": (("first day", "primeiro dia"), read_date),
    "end": (("last day", "ultimo dia"), read_date),
    "timezone": (("time zone", "fuso"), str),
    "holidays": (("holidays", "feriados"), lambda cell: tuple(map(read_date, read_list(cell)))),
    **{
        field.name: (tuple(map(fold, read_list(field.headers))), partial(read_option, field))
        for field in INSTANCE_FIELDS
    },
    "days": (("days", "dias"), lambda cell: read_days(cell, Conventions())),
    "slots": (("slots", "horarios"), lambda cell: tuple(map(_slot, read_list(cell)))),
}


def _setting(header: str) -> str | None:
    found = (name for name, (starts, _read) in _SETTINGS.items() if fold(header).startswith(starts))
    return next(found, None)


def is_term_sheet(table: Table) -> bool:
    return {"start", "end", "slots"} <= set(map(_setting, table.rows[0].cells))


def read_settings(table: Table, job: Job) -> None:
    """What the sheet states takes the place of what the term has, for the rest of the import."""
    if len(table.rows) != 2 or not is_term_sheet(table):
        raise InputError(table.name, _("expected a row of headers and one row of settings"))
    found: dict[str, Any] = {}
    for header, cell in zip(table.rows[0].cells, table.rows[1].cells, strict=False):
        try:
            if cell and (name := _setting(header)):
                found[name] = _SETTINGS[name][1](cell)
            elif cell:
                raise InputError("", _("there is no such setting"))
        except InputError as error:
            raise InputError(f"{table.name}, {header}", error.cause) from None
    known = job.choices
    dates = {
        name: found[name] for name in ("start", "end", "timezone", "holidays") if name in found
    }
    if dates and not {"start", "end"} <= dates.keys():
        raise InputError(table.name, _("give both the first and the last day"))
    term = Term(**dates) if dates else known.term
    job.options |= frozen(INSTANCE_FIELDS, found)
    Problem(days=(), rooms=(), classes=(), term=term, **job.options)
    slots = _named(found.get("slots", ()), known.named_slots)
    job.choices = replace(known, term=term, days=found.get("days", known.days), named_slots=slots)


def _named(read: tuple[NamedSlot, ...], known: Sequence[NamedSlot]) -> tuple[NamedSlot, ...]:
    """Bare times that are the term's own grid do not take its slots' codes away."""
    cut = grid(known, (Period(0, slot.start, slot.end) for slot in read))
    same = cut == grid(read) and not any(slot.code for slot in read)
    return tuple(known) if same or not read else read
