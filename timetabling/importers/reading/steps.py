"""An import from start to end."""

from collections.abc import Collection, Sequence
from dataclasses import fields, replace

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from solver.model.problem import Class, Problem, Room
from timetabling.importers.choices import CLASSES, ROOMS, Choices, Upload
from timetabling.importers.job import Job, Progress
from timetabling.importers.reading.classes import build_classes, find_term
from timetabling.importers.reading.conventions import has_codes
from timetabling.importers.reading.entries import EntryReader
from timetabling.importers.reading.grouping import Group, group
from timetabling.importers.reading.rooms import Directory, read_rooms
from timetabling.importers.reading.sheet import Sheet
from timetabling.importers.reading.times import TimeReader
from timetabling.importers.reading.uploads import Instance, open_files
from timetabling.importers.report import Fault, Reading, Survey, quoted
from timetabling.notation.instances import read_term
from timetabling.notation.presets import PRESETS, NamedSlot, grid

_NO_CHOICES = Choices()
_DAWN = 6 * 60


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
    files: Sequence[Upload], choices: Choices = _NO_CHOICES, progress: Progress | None = None
) -> Survey:
    """All that can be told about the files; bad input is reported, never raised.

    `progress` is told now and then how many rows are done, and of how many.
    """
    job = Job(choices, progress)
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
    of_class, of_room = (frozenset(f.name for f in fields(kind)) - {"id"} for kind in (Class, Room))
    return Reading(
        problem,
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
    directory = Directory(rooms.values())
    if not (_map_columns(of_classes, directory.features) and mapped):
        return None
    named_slots = _named_slots(of_classes, job)
    groups: list[Group] = []
    for sheet in of_classes:
        times = TimeReader(sheet, named_slots)
        entries = EntryReader(sheet, times, directory).read()
        groups += group(sheet, entries, row_per_date=times.row_per_date)
    term = find_term(groups, job)
    classes = build_classes(groups, term)
    _refuse_empty(sheets, job)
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
    job.survey.notices += _doubts(problem, directory, named_slots)
    return Reading(
        problem,
        class_fields={built.klass.id: built.stated for built in classes},
        room_fields={room.id: stated for room, stated in new_rooms},
        named_slots=named_slots,
        codes={klass.id: code for klass, _stated, code in classes if klass.id != code},
    )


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


def _named_slots(sheets: list[Sheet], job: Job) -> tuple[NamedSlot, ...]:
    if job.choices.named_slots or not any(map(has_codes, sheets)):
        return job.choices.named_slots
    question = _("The times are SIGAA codes. Which table of slots do they follow?")
    return PRESETS[job.ask("slots", question, {name: name.upper() for name in PRESETS}, None)]


def _refuse_empty(sheets: list[Sheet], job: Job) -> None:
    """A file that yields nothing is the wrong file; taking it could empty a term."""
    failed = {fault.sheet for fault in job.survey.errors}
    for sheet in sheets:
        if not sheet.report.imported and sheet.name not in failed:
            cause = _("no row below its headers can be imported")
            job.survey.faults.append(Fault("error", sheet.name, cause))


def _doubts(problem: Problem, directory: Directory, slots: Sequence[NamedSlot]) -> list[str]:
    """What was read as written, but may not be what was meant."""
    doubts = []
    needs = {need for klass in problem.classes for need in klass.needs}
    if problem.rooms and (lacking := sorted(needs - set(directory.features.values()))):
        doubts.append(
            _("No room has these features: %(features)s.") % {"features": quoted(lacking)}
        )
    if early := [c.id for c in problem.classes if any(m.start < _DAWN for m in c.meetings)]:
        doubt = _("These classes meet before 06:00; write PM if that is meant: %(classes)s.")
        doubts.append(doubt % {"classes": quoted(early)})
    if problem.slots != grid(slots):
        doubts.append(_("Some times are off the term's grid, so slots were split or added."))
    return doubts
