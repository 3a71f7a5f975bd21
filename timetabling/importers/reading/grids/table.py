"""The drawn sheets of a file as one table, with a row for each meeting."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from django.utils.translation import gettext as _

from solver import InputError
from solver.model.problem import Room
from solver.model.times import DAYS, clock
from timetabling.importers.choices import CLASSES
from timetabling.importers.files import limits
from timetabling.importers.files.errors import error_cause, is_error
from timetabling.importers.files.tables import SheetRow, Table, column_letters, distinct
from timetabling.importers.job import Job
from timetabling.importers.reading.grids import doubts
from timetabling.importers.reading.grids.blocks import width_of
from timetabling.importers.reading.grids.cells import Cell, read_drawing
from timetabling.importers.reading.grids.contents import Content, read_contents
from timetabling.importers.reading.grids.gathering import Drawn, Sighting, gather
from timetabling.importers.reading.grids.hours import Hours
from timetabling.importers.reading.grids.places import Headings, Place, find_places
from timetabling.importers.reading.layout import Layout
from timetabling.importers.reading.vocabulary import FIELDS
from timetabling.importers.report import Fault
from timetabling.notation.cells import fold, write_list

_COLUMNS = ("class", "name", "teacher", "students", "cohorts", "day", "start", "end", "was")
# Room for a section and a number within the limit of an id.
_LONGEST_ID = 80


def as_list(name: str, tables: Sequence[Table], job: Job) -> Layout:
    area = sum(len(table.rows) * width_of(table.rows, table.merges) for table in tables)
    if area > limits.DRAWN_CELLS:
        cause = _("its drawn grids have more than the limit of %(most)d cells")
        raise InputError(name, cause % {"most": limits.DRAWN_CELLS})
    drawings = [read_drawing(table) for table in tables]
    cells = [cell for drawing in drawings for cell in drawing.cells if _is_sound(cell, job)]
    if len(cells) > limits.ROWS:
        raise InputError(name, limits.too_many_cells().cause)
    labels = {label: None for drawing in drawings for label in drawing.labels}
    places = find_places(labels, cells, job)
    classes, doubled = gather(_sightings(cells, places, job))
    job.drawn_rooms += _rooms(places.values())
    for drawing in drawings:
        job.survey.notices += doubts.of_strays(drawing.strays)
    job.survey.notices += [*doubts.of_cells(cells), *doubts.of_classes(classes, doubled)]
    return _layout(name, list(_rows(classes)), job)


def _is_sound(cell: Cell, job: Job) -> bool:
    texts = [*cell.text.split("\n"), *(heading.name for heading in cell.label.headings)]
    if error := next(filter(is_error, texts), None):
        _refuse(cell._replace(text=error), error_cause(error), job)
    return not error


def _refuse(cell: Cell, cause: str, job: Job) -> None:
    column = column_letters(cell.column)
    fault = Fault("error", cell.sheet, cause, cell.row, column, cell.text)
    job.survey.faults.append(
        replace(fault, severity="skipped") if job.choices.skip_errors else fault
    )


def _contents(cell: Cell, place: Place) -> list[Content]:
    return [
        one._replace(
            room=place.room or one.room,
            teachers=one.teachers or tuple(filter(None, [place.teacher])),
        )
        for one in read_contents(cell.text, with_room=not place.room)
    ]


def _sightings(
    cells: Sequence[Cell], places: Mapping[Headings, Place], job: Job
) -> Iterator[Sighting]:
    read = [(cell, _contents(cell, places[cell.label.headings])) for cell in cells]
    untimed = [cell for cell, contents in read if not all(one.times for one in contents)]
    hours = Hours(job, untimed, has_days=any(cell.label.when.days for cell in cells))
    for cell, contents in read:
        cohort = places[cell.label.headings].cohort
        days = hours.days(cell)
        try:
            for content in contents:
                for period in hours.periods(cell, days, content.times):
                    yield Sighting(content, cohort, period)
        except InputError as error:
            _refuse(cell, error.cause, job)


def _rooms(places: Iterable[Place]) -> list[Room]:
    rooms: dict[str, Place] = {}
    for place in places:
        if place.room and not is_error(place.room) and (place.seats or place.room not in rooms):
            rooms[place.room] = place
    return [
        Room(id=place.room, capacity=place.seats or 0, building=place.building)
        for place in rooms.values()
    ]


def _code(drawn: Drawn) -> str:
    content = drawn.content
    code = (content.code or content.name)[:_LONGEST_ID].strip()
    return f"{code}-{content.section}" if content.section else code


def _rows(classes: Sequence[Drawn]) -> Iterator[dict[str, str]]:
    """Classes of one code are told apart by their cohorts, or numbered by their times."""
    repeats = Counter(fold(_code(drawn)) for drawn in classes)
    used: Counter[str] = Counter()
    taken: set[str] = set()
    for drawn in sorted(classes, key=lambda one: (fold(_code(one)), one.meetings)):
        code = _code(drawn)
        if repeats[fold(code)] > 1 and drawn.cohorts:
            code = f"{code} - {drawn.cohorts[0][:_LONGEST_ID]}"
        used[code] += 1
        code = distinct(code, taken, max(used[code], 2))
        taken.add(code)
        content = drawn.content
        for meeting in drawn.meetings:
            yield {
                "class": code,
                "name": "" if content.name == code else content.name,
                "teacher": write_list(content.teachers),
                "students": "" if content.students is None else str(content.students),
                "cohorts": write_list(drawn.cohorts),
                "day": DAYS[meeting.day],
                "start": clock(meeting.start),
                "end": clock(meeting.end),
                "was": meeting.room,
            }


def _layout(name: str, rows: Sequence[Mapping[str, str]], job: Job) -> Layout:
    if not rows:
        raise InputError(name, _("it is a drawn grid with no class in its cells"))
    fields = [field for field in _COLUMNS if any(row[field] for row in rows)]
    headers = [str(FIELDS[CLASSES][field]) for field in fields]
    # Its columns are known, and a mapping that was kept for lists is not for them.
    mapping = dict(zip(headers, fields, strict=True)) | job.choices.columns.get(name, {})
    job.choices = replace(job.choices, columns=job.choices.columns | {name: mapping})
    header = SheetRow(1, headers)
    body = (SheetRow(number, [row[f] for f in fields]) for number, row in enumerate(rows, 2))
    return Layout(Table(name, [header, *body]), header, CLASSES)
