"""An import from start to end."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import fields, replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from solver.model.problem import Class, Problem, Room
from timetabling.importers.choices import CLASSES, ROOMS, Choices, Upload
from timetabling.importers.job import Job, Progress, SizeCheck
from timetabling.importers.reading import result_doubts
from timetabling.importers.reading.classes import build_classes, find_term
from timetabling.importers.reading.conventions import has_codes
from timetabling.importers.reading.cross_listing import join_cross_listed
from timetabling.importers.reading.current_rooms import rooms_to_add
from timetabling.importers.reading.entries import EntryReader, SheetEntry
from timetabling.importers.reading.grouping import Group, group
from timetabling.importers.reading.rooms import Directory, read_rooms
from timetabling.importers.reading.sheet import Sheet
from timetabling.importers.reading.terms import keep_one_term
from timetabling.importers.reading.times import TimeReader
from timetabling.importers.reading.trust import offer_trust
from timetabling.importers.reading.uploads import Instance, open_files
from timetabling.importers.report import Fault, Reading, Survey
from timetabling.notation.instances import read_term
from timetabling.notation.presets import NamedSlot, grid

_NO_CHOICES = Choices()


def read_upload(
    files: Sequence[Upload], choices: Choices = _NO_CHOICES, progress: Progress | None = None
) -> Reading:
    """What the files describe. Raises `InputError` for the first error in them."""
    found = survey(files, choices, progress)
    if found.reading and not found.errors:
        return found.reading
    first, *others = found.errors
    more = ngettext("(and %(count)d more error)", "(and %(count)d more errors)", len(others))
    cause = f"{first.cause} {more % {'count': len(others)}}" if others else first.cause
    raise InputError(first.place, cause)


def survey(
    files: Sequence[Upload],
    choices: Choices = _NO_CHOICES,
    progress: Progress | None = None,
    fits: SizeCheck | None = None,
) -> Survey:
    """All that can be told about the files; bad input is reported, never raised.

    `progress` is told now and then how many rows are done, and of how many. `fits` is asked
    as often, and its refusal ends the reading.
    """
    job = Job(choices, progress, fits)
    found = job.survey
    reading = None
    try:
        opened = open_files(files, job)
        if isinstance(opened, Instance):
            reading = _read_instance(opened, job)
        else:
            reading = _read_sheets(opened, job)
    except InputError as error:
        found.faults.append(Fault("error", error.place, error.cause))
    order = {sheet.name: index for index, sheet in enumerate(found.sheets)}
    found.faults.sort(key=lambda fault: (order.get(fault.sheet, -1), fault.row or 0))
    found.reading = reading and replace(reading, warnings=tuple(found.warnings()))
    return found


def _read_instance(instance: Instance, job: Job) -> Reading:
    try:
        problem, named_slots = read_term(instance.json, job.survey.notices.append)
    except InputError as error:
        place = ", ".join(filter(None, (instance.name, error.place)))
        raise InputError(place, error.cause) from None
    job.survey.notices += result_doubts.of_features(problem)
    of_class, of_room = (frozenset(f.name for f in fields(kind)) - {"id"} for kind in (Class, Room))
    return Reading(
        offer_trust(problem, job),
        class_fields=dict.fromkeys(problem.class_by_id, of_class | {"was"}),
        room_fields=dict.fromkeys(problem.room_by_id, of_room),
        named_slots=named_slots,
        is_instance=True,
    )


def _read_sheets(sheets: list[Sheet], job: Job) -> Reading | None:
    if not sheets:
        raise InputError("", _("no sheet was chosen for the classes or the rooms"))
    job.total = sum(len(sheet.rows) for sheet in sheets)
    of_rooms, of_classes = ([s for s in sheets if s.report.role == r] for r in (ROOMS, CLASSES))
    mapped = _map_columns(of_rooms)
    new_rooms = read_rooms(of_rooms, job.choices.rooms) if mapped else []
    rooms = {room.id: room for room, _stated in new_rooms}
    rooms |= {room.id: room for room in job.choices.rooms if room.id not in rooms}
    directory = Directory(rooms.values(), is_open=not of_rooms)
    if not (_map_columns(of_classes, directory.features) and mapped):
        return None
    for sheet in of_classes:
        keep_one_term(sheet)
    job.total = sum(len(sheet.rows) for sheet in sheets)
    if not job.choices.named_slots and any(map(has_codes, of_classes)):
        job.need_slots()
    named_slots = job.choices.named_slots
    groups = _read_groups(of_classes, named_slots, directory)
    term = find_term(groups, job)
    classes = join_cross_listed(build_classes(groups, term))
    _refuse_empty(sheets, job)
    added = rooms_to_add(directory.added, [built.klass for built in classes], job)
    new_rooms += [(room, frozenset()) for room in added]
    rooms |= {room.id: room for room in added}
    meetings = [meeting for built in classes for meeting in built.klass.meetings]
    # The universities of the slot tables teach on Saturdays.
    days = job.choices.days or range(6 if named_slots else 5)
    problem = Problem(
        days=tuple(sorted({*days, *(meeting.day for meeting in meetings)})),
        slots=grid(named_slots, meetings),
        term=term,
        **job.options,
        rooms=tuple(rooms.values()),
        classes=tuple(built.klass for built in classes),
    )
    job.survey.notices += result_doubts.of_sheets(problem, named_slots)
    return Reading(
        offer_trust(problem, job),
        class_fields={built.klass.id: built.stated for built in classes},
        room_fields={room.id: stated for room, stated in new_rooms},
        named_slots=named_slots,
        codes={built.klass.id: built.code for built in classes if built.klass.id != built.code},
    )


def _read_groups(
    sheets: list[Sheet], named_slots: Sequence[NamedSlot], directory: Directory
) -> list[Group]:
    """Sheets with the same fields are one list, so a class may be on several."""
    lists: dict[tuple[frozenset[str], bool], list[SheetEntry]] = defaultdict(list)
    for sheet in sheets:
        times = TimeReader(sheet, named_slots)
        entries = EntryReader(sheet, times, directory).read()
        lists[frozenset(sheet.report.columns.values()), times.row_per_date] += entries
    return [
        found
        for (_fields, row_per_date), entries in lists.items()
        if entries
        for found in group(entries[0].sheet, entries, row_per_date=row_per_date)
    ]


def _map_columns(sheets: list[Sheet], features: Collection[str] = ()) -> bool:
    """Every sheet gets its guess, so that one sheet's fault does not hide the others' mapping."""
    sound = True
    for sheet in sheets:
        try:
            sheet.map_columns(features)
        except InputError as error:
            sheet.job.survey.faults.append(Fault("error", error.place, error.cause))
            sound = False
    return sound


def _refuse_empty(sheets: list[Sheet], job: Job) -> None:
    """A file that yields nothing is the wrong file; taking it could empty a term."""
    failed = {fault.sheet for fault in job.survey.errors}
    fruitful = {sheet.report.role for sheet in sheets if sheet.report.imported}
    for sheet in sheets:
        if sheet.report.role not in fruitful and sheet.name not in failed:
            cause = _("no row below its headers can be imported")
            job.survey.faults.append(Fault("error", sheet.name, cause))
