"""The tables of the CSV file and the workbook. The first row of each is its header."""

from collections.abc import Iterable, Iterator

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from solver.explain import reasons
from solver.model import joints, splits
from solver.model.fields import CLASS_OPTIONS, INSTANCE_FIELDS, ROOM_OPTIONS, Field
from solver.model.problem import Class, Problem
from solver.model.times import Period, clock, day_name, week_ranges
from timetabling.notation.cells import EVEN, ODD, alphabetical, by_id, write_list
from timetabling.notation.divisions import write_division
from timetabling.notation.options import write_option
from timetabling.notation.presets import NamedSlot
from timetabling.notation.schedule import write_schedule
from timetabling.notation.weeks import describe, turn_name
from timetabling.services.publishing.editions import Edition
from timetabling.services.timetable import shown
from timetabling.services.timetable.timetables import Timetable

Cells = list[str | int]


def _days(days: Iterable[int]) -> str:
    return write_list(capfirst(day_name(day)) for day in sorted(days))


def _option(thing: object, field: Field) -> str | int:
    return write_option(field, getattr(thing, field.name))


def _when(period: Period) -> Cells:
    # A dash, since Excel would read 1-8 in a CSV file as a date.
    weeks = week_ranges(period.weeks or ()).replace("-", "–")
    if period.weeks in (ODD, EVEN):
        weeks = describe(period, None)
    return [capfirst(day_name(period.day)), clock(period.start), clock(period.end), weeks]


def _when_header() -> Cells:
    return [_("Day"), _("Start"), _("End"), _("Weeks")]


def _has_dates(timetable: Timetable) -> bool:
    """Whether some lesson's weeks can be given as dates, which readers know better."""
    some_weeks = (timetable.period(lesson).weeks for lesson in timetable.lessons)
    return timetable.problem.term is not None and any(some_weeks)


def _who(klass: Class) -> Cells:
    return [klass.id, klass.name, write_list(klass.teachers), klass.students]


def _who_header() -> Cells:
    return [_("Class"), _("Name"), _("Teacher"), _("Students")]


def lessons(edition: Edition) -> Iterator[Cells]:
    """A row for each lesson demanded; one that is off the grid has no time either."""
    timetable, label = edition.timetable, edition.label
    placed, unplaced = _("Placed"), _("Unplaced")
    notes = [_("Clashes with"), _("Version"), _("Waiting for room")]
    has_groups = any(klass.split for klass in timetable.problem.classes)
    has_dates = _has_dates(timetable)
    notes += [_("Who comes")] * has_groups + [_("Dates")] * has_dates
    yield [*_who_header(), _("Status"), _("Room"), *_when_header(), *notes]
    by_class = sorted(timetable.lessons, key=lambda lesson: alphabetical(lesson.klass))
    for lesson in (shown.lesson(timetable, each) for each in by_class):
        status = placed if lesson.holds_room else unplaced
        awaited = "" if lesson.holds_room else lesson.grid_room
        place = [status, lesson.where, *_when(lesson.period)]
        cells = [*_who(lesson.klass), *place, write_list(lesson.rivals), label, awaited]
        dates = lesson.weeks_in(edition.calendar, edition.effective)
        yield cells + [lesson.attendance] * has_groups + [dates] * has_dates
    for klass, _overflow, waiting in timetable.shortfalls:
        cells = [*_who(klass), unplaced, shown.no_room_yet(), *[""] * 5, label, ""]
        yield from [cells + [""] * (has_groups + has_dates)] * waiting


def unplaced(timetable: Timetable) -> Iterator[Cells]:
    has_dates = _has_dates(timetable)
    header = [*_who_header(), _("Waiting for room"), *_when_header(), _("Reason")]
    yield header + [_("Dates")] * has_dates
    why = {r.klass: r.text for r in reasons(timetable.problem, timetable.assignments)}
    for klass, overflow, waiting in timetable.shortfalls:
        for lesson in overflow:
            meeting = timetable.period(lesson)
            dates = [describe(meeting, timetable.problem.term)] * has_dates
            yield [*_who(klass), lesson.room, *_when(meeting), why[klass.id], *dates]
        yield from [[*_who(klass), *[""] * 5, why[klass.id], *[""] * has_dates]] * waiting


def classes(problem: Problem) -> Iterator[Cells]:
    """A row for each meeting, under headers that the importer reads."""
    demands = [_("Lessons"), _("Features needed"), _("Rooms allowed")]
    labels = [field.label() for field in CLASS_OPTIONS]
    place = [_("Current room"), _("Waiting for room"), pgettext("column", "Pinned")]
    joint_of = {member.id: joint.id for joint in problem.classes for member in joint.members}
    labels += [_("Taught together with")] if joint_of else []
    has_groups = any(klass.split for klass in problem.classes)
    labels += [_("Split into")] * has_groups
    has_turns = any(meeting.was_turn for klass in problem.classes for meeting in klass.meetings)
    place += [_("Takes turns in")] * has_turns
    yield [*_who_header(), *demands, *_when_header(), *place, *labels]
    for each in sorted(joints.flattened(problem.classes), key=by_id):
        klass = splits.whole(each, every_room=True)
        allowed = (
            "" if klass.rooms is None else write_list(sorted(klass.rooms, key=alphabetical)) or "-"
        )
        about = [
            *_who(klass),
            klass.lessons,
            write_list(sorted(klass.needs, key=alphabetical)),
            allowed,
        ]
        options = [_option(klass, field) for field in CLASS_OPTIONS]
        options += [joint_of.get(klass.id, "")] if joint_of else []
        options += [write_division(splits.division(each))] * has_groups
        for meeting in klass.meetings:
            room = meeting.was or ""
            where = ["", room] if meeting.was_overflow else [room, ""]
            where.append("X" if meeting.pin else "")
            where += [turn_name(meeting.was_turn) if meeting.was_turn else ""] * has_turns
            yield [*about, *_when(meeting), *where, *options]


def rooms(problem: Problem) -> Iterator[Cells]:
    header = [_("Room"), _("Capacity"), _("Building"), _("Features"), pgettext("column", "Closed")]
    yield [*header, *(field.label() for field in ROOM_OPTIONS)]
    for room in sorted(problem.rooms, key=by_id):
        closed = write_schedule(room.closed, ()) if room.closed else ""
        features = write_list(sorted(room.features, key=alphabetical))
        options = [_option(room, field) for field in ROOM_OPTIONS]
        yield [room.id, room.capacity, room.building, features, closed, *options]


def term(edition: Edition) -> Iterator[Cells]:
    problem = edition.timetable.problem
    calendar = [_("First day"), _("Last day"), _("Time zone"), _("Holidays")]
    # Overfill keeps the column that it was released in. The others appear once they are used.
    options = [field for field in INSTANCE_FIELDS[1:] if getattr(problem, field.name)]
    yield [*calendar, _("Overfill"), _("Days"), _("Slots"), *(field.label() for field in options)]
    when = [""] * len(calendar)
    if dates := problem.term:
        holidays = write_list(map(str, dates.holidays))
        when = [str(dates.start), str(dates.end), dates.timezone or "", holidays]
    named = edition.slots or [NamedSlot("", *slot) for slot in problem.slots]
    slots = write_list(f"{code} {clock(start)}-{clock(end)}".strip() for code, start, end in named)
    values = [_option(problem, field) for field in options]
    yield [*when, problem.overfill_percent, _days(problem.days), slots, *values]
