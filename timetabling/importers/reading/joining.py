"""Fields that a sheet spreads over several columns, put together as one cell for each row."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import product

from solver.model.problem import Term
from timetabling.importers.files.tables import SheetRow
from timetabling.importers.reading.hints import is_surname
from timetabling.importers.reading.vocabulary import JOINED
from timetabling.notation.cells import fold, read_list, write_list

Indices = Mapping[str, Sequence[int]]
Join = Callable[[list[str]], str]

_YEARLESS = re.compile(r"(?<![0-9/])([0-9]{1,2})/([0-9]{1,2})(?![0-9/])")


def joined_cells(
    indices: Indices, headers: Sequence[str], rows: Sequence[SheetRow]
) -> dict[str, dict[int, str]]:
    """By field and row number."""
    joins: dict[str, Join] = {}
    for field in JOINED - {"meridiem"}:
        prefix = indices.get("subject", ()) if field == "class" else ()
        if len(found := [*prefix, *indices.get(field, ())]) > 1:
            joins[field] = _cohorts(found) if field == "cohorts" else _spaced(found)
    teachers = indices.get("teacher", ())
    if len(teachers) > 1 and any(is_surname(headers[index]) for index in teachers):
        joins["teacher"] = _spaced(sorted(teachers, key=lambda index: is_surname(headers[index])))
    for field in ("start", "end", "schedule"):
        if len(indices.get(field, ())) == 1 and (join := _clock(field, indices)):
            joins[field] = join
    return {field: {row.number: join(row.cells) for row in rows} for field, join in joins.items()}


def _spaced(indices: Sequence[int]) -> Join:
    return lambda cells: " ".join(filter(None, (cells[index] for index in indices)))


def _cohorts(indices: Sequence[int]) -> Join:
    """Each of the programmes in the first column, at the stage that the others give."""
    first, *others = indices
    stage_of = _spaced(others)

    def join(cells: list[str]) -> str:
        programmes = list(read_list(cells[first]))
        stages = [stage.strip() for stage in stage_of(cells).split(";")]
        # As many stages as programmes are one for each.
        paired = len(stages) == len(programmes)
        pairs = zip(programmes, stages, strict=True) if paired else product(programmes, stages)
        # Electives have no stage, and no set of students who take them all.
        return write_list(f"{name} {stage}" for name, stage in pairs if stage not in ("", "0"))

    return join


def _clock(field: str, indices: Indices) -> Join | None:
    minutes, halves = indices.get(f"{field}_minute"), indices.get("meridiem", ())
    # A lone AM or PM is the end's, since a class may start before noon and end after it.
    halves = halves[:-1] if field == "start" and "end" in indices else halves[-1:]
    if not (minutes or halves):
        return None

    def join(cells: list[str]) -> str:
        text = cells[indices[field][0]]
        if text and minutes:
            text = f"{text}:{cells[minutes[0]]:0>2}"
        return f"{text} {cells[halves[0]]}".strip() if text and halves else text

    return join if not (field == "end" and len(indices.get("meridiem", ())) == 1) else _ending(join)


def _ending(join: Join) -> Join:
    """An end at twelve something that is marked AM belongs to a morning class."""

    def ending(cells: list[str]) -> str:
        text = join(cells)
        return re.sub(r"^(12\S*) a\.?m\.?$", r"\1 pm", fold(text)) if text[:2] == "12" else text

    return ending


def lacks_year(cell: str) -> bool:
    return _YEARLESS.search(cell) is not None


def with_years(cell: str, term: Term, *, day_first: bool) -> str:
    """`08/23-12/10` with the years that put its dates in the term."""

    def complete(match: re.Match[str]) -> str:
        month = int(match[2] if day_first else match[1])
        early = month < term.start.month and term.end.year > term.start.year
        return f"{match[0]}/{term.end.year if early else term.start.year}"

    return _YEARLESS.sub(complete, cell)
