"""Classes from their sheets."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from statistics import median_low
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from solver import InputError
from solver.model import splits
from solver.model.fields import CLASS_OPTIONS
from solver.model.problem import Class, Meeting, Term
from solver.model.splits import Division
from solver.model.times import Period
from timetabling.importers.files.tables import distinct
from timetabling.importers.job import Job
from timetabling.importers.reading.entries import SheetEntry
from timetabling.importers.reading.grouping import Group
from timetabling.importers.reading.sheet import RowError
from timetabling.importers.report import quoted
from timetabling.notation.cells import fold
from timetabling.notation.dates import typed
from timetabling.notation.spans import Weeks, in_term, merged

# Sheet field to class attribute, for the columns where an empty cell also says something.
_STATED = {"name": "name", "teacher": "teachers", "needs": "needs", "rooms": "rooms", "was": "was"}
_STATED |= {field.name: field.name for field in CLASS_OPTIONS}
_STATED |= {"awaited": "was", "split": "split"}


class _Place(NamedTuple):
    """A meeting's current room, and how it is there."""

    room: str | None
    pinned: bool
    waits: bool
    turn: str | None


_NOWHERE = _Place(None, False, False, None)


def find_term(groups: Sequence[Group], job: Job) -> Term | None:
    """The term's own dates, or else those of the sheets."""
    spans = (span for group in groups for entry in group for span in entry.spans)
    dates = [date for span in spans for date in span.dates or ()]
    if term := job.choices.term:
        if dates and (min(dates) < term.start or max(dates) > term.end):
            job.survey.notices.append(_("Dates before or after the term were left out."))
        return term
    if not dates:
        return None
    # A mistyped year must fail on its own row, not stretch the term.
    middle = median_low(dates)
    near = [date for date in set(dates) if abs(date - middle) < timedelta(weeks=50)]
    term = Term(start=min(near), end=max(near))
    notice = _("The term was taken to run from %(start)s to %(end)s, its first and last dates.")
    job.survey.notices.append(notice % {"start": typed(term.start), "end": typed(term.end)})
    if len(near) < len(set(dates)):
        job.survey.notices.append(_("Dates before or after the term were left out."))
    return term


class Built(NamedTuple):
    klass: Class
    # The attributes that its sheet states.
    stated: frozenset[str]
    # Its id before it was numbered.
    code: str
    first: SheetEntry


def build_classes(groups: Sequence[Group], term: Term | None) -> list[Built]:
    """In the sheet's order. Classes of one code are numbered by their times, not by that order."""
    unsized = [group for group in groups if all(entry.students is None for entry in group)]
    # A gap or two in a column of sizes is a slip to be fixed.
    gaps = sum(group[0].sheet.has("students") for group in unsized)
    classes: list[Built] = []
    for group in groups:
        if built := _build(group, term, needs_size=gaps < 3):
            classes.append(built)
            meetings = (len(each.klass.meetings) for each in classes)
            built.first.sheet.job.stop_if_too_large(len(classes), meetings)
    _tell_of_overlaps(groups)
    reserved = {group[0].id for group in groups}
    used: Counter[str] = Counter()
    for index, built in sorted(enumerate(classes), key=lambda pair: _rank(pair[1].klass)):
        used[built.code] += 1
        if used[built.code] > 1:
            numbered = distinct(built.code, reserved, used[built.code])
            reserved.add(numbered)
            classes[index] = built._replace(klass=replace(built.klass, id=numbered))
    return classes


def _rank(klass: Class) -> tuple[Any, ...]:
    times = [(m.day, m.start, m.end, sorted(m.weeks or ())) for m in klass.meetings]
    about = klass.name, klass.students, sorted(klass.teachers), klass.lessons
    return times, about, sorted(klass.needs), sorted(klass.rooms or ())


def _build(group: Group, term: Term | None, *, needs_size: bool) -> Built | None:
    sheet = group[0].sheet
    said: dict[str, SheetEntry] = {}
    values: dict[str, Any] = {}
    periods: dict[_Place, list[Period]] = defaultdict(list)
    kept = []
    for entry in group:
        try:
            fields = _agreed_fields(entry, values, said)
            found = _periods(entry, term)
        except RowError as error:
            entry.sheet.refuse(entry.row, error)
            continue
        _tell_of_idle_dates(entry)
        said = dict.fromkeys(fields, entry) | said
        values = fields | values
        for room, some in found:
            place = _Place(room, entry.pinned, entry.waits, entry.turn) if room else _NOWHERE
            periods[place] += some
        kept.append(entry)
    meetings = _meetings(periods)
    if not any(entry.needs_room for entry in kept):
        values["lessons"] = 0
    how = values.pop("split", None)
    needs_size = needs_size and sheet.has("students")
    if fault := _fault(values, meetings, how, needs_size=needs_size, name=group[0].id):
        for entry in kept:
            entry.sheet.refuse(entry.row, fault)
        return None
    if not kept:
        return None
    kept[0].sheet.report.imported += 1
    for entry in kept[1:]:
        entry.sheet.report.merged += 1
    stated = {"meetings", *values, *(name for field, name in _STATED.items() if sheet.has(field))}
    teachers = tuple(dict.fromkeys(teacher for entry in kept for teacher in entry.teachers))
    if sheet.has("lessons") and "lessons" not in values:
        stated.add("all_lessons")
    if any(meeting.was for meeting in meetings):
        stated.add("was")
    cohorts = (cohort for entry in kept for cohort in entry.options.get("cohorts", ()))
    values["cohorts"] = tuple(dict.fromkeys(cohorts))
    notes = (entry.options.get("notes", "") for entry in kept)
    values["notes"] = " / ".join(dict.fromkeys(filter(None, notes)))
    values.setdefault("students", 0)
    values.setdefault("lessons", len(meetings))
    klass = Class(id=kept[0].id, meetings=meetings, teachers=teachers, **values)
    if how and how.by == splits.ROOMS:
        klass = replace(klass, meetings=_in_every_room(meetings, periods))
    return Built(splits.divided(klass, how), frozenset(stated), klass.id, kept[0])


def _agreed_fields(
    entry: SheetEntry, values: dict[str, Any], said: dict[str, SheetEntry]
) -> dict[str, Any]:
    """The fields that the row fills in, none of them against an earlier row of its class."""
    fields = entry.shared
    for field in filter(said.__contains__, fields):
        mine, theirs = fields[field], values[field]
        if mine != theirs and not (field == "name" and fold(mine) == fold(theirs)):
            cause = _("row %(row)d gives class “%(class)s” another value in this column")
            raise RowError(field, cause % {"row": said[field].row.number, "class": entry.id})
    return fields


def _periods(entry: SheetEntry, term: Term | None) -> list[tuple[str | None, list[Period]]]:
    spans = defaultdict(list)
    for span, room in zip(entry.spans, entry.was, strict=True):
        spans[room].append(span)
    try:
        return [(room, in_term(some, term)) for room, some in spans.items()]
    except InputError as error:
        fields = ("date", "first_date", "schedule", "start")
        field = next(field for field in fields if entry.sheet.cell(entry.row, field))
        raise RowError(field, error.cause) from None


def _tell_of_idle_dates(entry: SheetEntry) -> None:
    """A range that holds none of its days is probably a slip, though the row's others are sound."""
    used = {
        span.dates
        for span in entry.spans
        if span.dates
        and (span.day - span.dates[0].weekday()) % 7 <= (span.dates[1] - span.dates[0]).days
    }
    if idle := {span.dates for span in entry.spans if span.dates} - used:
        notice = _("%(sheet)s, row %(row)d: none of its days falls from %(start)s to %(end)s.")
        start, end = min(idle)
        names = {"sheet": entry.sheet.name, "row": entry.row.number, "start": start, "end": end}
        entry.sheet.job.survey.notices.append(notice % names)


def _overlaps_itself(group: Group) -> bool:
    spans = (span for entry in group for span in entry.spans if not (span.weeks or span.dates))
    periods = [Period(*time) for time in sorted({span[:3] for span in spans})]
    return any(one.overlaps(other) for one, other in pairwise(periods))


def _tell_of_overlaps(groups: Sequence[Group]) -> None:
    """Weekly times that overlap were joined, but they may belong to two classes."""
    if not (found := [group[0] for group in groups if _overlaps_itself(group)]):
        return
    notice = ngettext(
        "%(sheet)s: class %(classes)s has times that overlap.",
        "%(sheet)s: classes %(classes)s have times that overlap.",
        len(found),
    )
    sheet = found[0].sheet
    names = {"sheet": sheet.name, "classes": quoted(entry.id for entry in found)}
    sheet.job.survey.notices.append(notice % names)


def _meetings(periods: dict[_Place, list[Period]]) -> tuple[Meeting, ...]:
    """A time held in different rooms in different weeks is a meeting for each room."""
    taken: dict[tuple[int, int, int], Weeks] = {}
    meetings: list[Meeting] = []
    for place in sorted(periods, key=lambda p: (not p.room, not p.pinned, p.waits, p.room or "")):
        for period in merged(periods[place]):
            time = period.day, period.start, period.end
            before, weeks = taken.get(time, frozenset()), period.weeks
            if before is None or (weeks is not None and weeks <= before):
                continue
            if weeks is None:
                meetings = [m for m in meetings if (m.day, m.start, m.end) != time]
            taken[time] = weeks and before | weeks
            meetings.append(_put(Meeting(*time, weeks and weeks - before), place))
    return tuple(sorted(meetings, key=lambda m: (m.day, m.start, m.end, sorted(m.weeks or ()))))


def _put(meeting: Meeting, place: _Place) -> Meeting:
    return replace(
        meeting,
        pin=place.room if place.pinned else None,
        was=place.room,
        was_overflow=place.waits,
        was_turn=None if place.pinned else place.turn,
    )


def _in_every_room(
    meetings: Sequence[Meeting], periods: dict[_Place, list[Period]]
) -> tuple[Meeting, ...]:
    """Groups in separate rooms have a row each, in the groups' order."""
    found = []
    for meeting in meetings:
        places = [x for x in periods if x.room and any(map(meeting.overlaps, periods[x]))]
        found += [_put(meeting, place) for place in places] or [meeting]
    return tuple(found)


def _fault(
    values: dict[str, Any],
    meetings: Sequence[Meeting],
    how: Division | None,
    *,
    needs_size: bool,
    name: str,
) -> RowError | None:
    if needs_size and "students" not in values:
        return RowError("students", _("the size is empty or unknown; write 0 to import it so"))
    if values.get("lessons", 0) > len(meetings):
        cause = _("there are more lessons than the class has meetings (%(meetings)d)")
        return RowError("lessons", cause % {"meetings": len(meetings)})
    lessons = values.get("lessons", len(meetings))
    if how:
        students = values.get("students", 0)
        bare = Class(id=name, students=students, lessons=lessons, meetings=tuple(meetings))
        try:
            lessons = splits.divided(bare, how).lessons
        except InputError as error:
            return RowError("split", error.cause)
    if sum(meeting.pin is not None for meeting in meetings) > lessons:
        return RowError("pinned", _("more meetings are pinned than the class has lessons"))
    return None
