"""An edition's lessons and bookings as series of dated events, whatever writes them down."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from solver.model import joints, splits
from solver.model.problem import Class, Room
from solver.model.problem import Term as Dates
from timetabling.models import Term
from timetabling.notation.divisions import group_name
from timetabling.services.availability.room_rights import When
from timetabling.services.availability.term_calendar import Calendar
from timetabling.services.publishing import agenda
from timetabling.services.publishing.editions import Edition
from timetabling.services.publishing.occurrences import Occurrence
from timetabling.services.timetable import shown
from timetabling.services.timetable.lookup import Listing, Subject


class Wording(NamedTuple):
    title: str
    where: str
    notes: tuple[str, ...]
    has_room: bool


@dataclass(frozen=True, slots=True)
class Instance:
    """`planned` is where the weekly plan puts it, and `when` where it is."""

    planned: When
    when: When
    wording: Wording
    usual: bool = True


def of(edition: Edition, dates: Dates, only: Subject | None) -> dict[str, list[Instance]]:
    """By a name that outlasts every edit, each series in order. What is cancelled is left out."""
    if edition.current_in is None:
        found = _weekly(edition, dates, only)
    else:
        found = _from_agenda(edition.current_in, only)
    series = defaultdict(list)
    for name, instance in found:
        series[name].append(instance)
    return {name: sorted(some, key=lambda each: each.planned) for name, some in series.items()}


def _name(key: int, klass: Class, group: int | None) -> str:
    """Groups that alternate at one meeting are a series each."""
    alternates = klass.split is not None and klass.split.by == splits.WEEKS
    return f"{key} {group}" if alternates and group else str(key)


def _lesson(klass: Class, group: int | None, room: Room | None, note: str = "") -> Wording:
    return Wording(
        title=" · ".join(filter(None, (klass.id, group_name(group), klass.name))),
        where=room.id if room else shown.no_room_yet(),
        notes=(note, ", ".join(klass.teachers), room.building if room else ""),
        has_room=room is not None,
    )


def _weekly(edition: Edition, dates: Dates, only: Subject | None) -> Iterator[tuple[str, Instance]]:
    calendar = Calendar(dates, edition.special_days)
    rooms = edition.timetable.problem.room_by_id
    for lesson in only.lessons if only else Listing(edition.timetable).lessons:
        room = rooms[lesson.room] if lesson.room else None
        for day in calendar.dates_held(lesson.period):
            when = When(day, lesson.meeting.start, lesson.meeting.end)
            klass = joints.in_week(lesson.klass, lesson.meeting, dates.week_of(day))
            group = splits.group_of(klass, lesson.index, dates.week_of(day))
            instance = Instance(when, when, _lesson(klass, group, room), klass is lesson.klass)
            yield _name(lesson.key, klass, group), instance


def _from_agenda(term: Term, only: Subject | None) -> Iterator[tuple[str, Instance]]:
    rooms = agenda.rooms_of(term)
    in_a_room = only is not None and only.kind == "room"
    for each in agenda.of_subject(term, only, date.min, date.max):
        # A room's calendar is of what holds it, and a booking without its room is not held.
        if not each.cancelled and (each.room_key or (each.lesson and not in_a_room)):
            yield _instance(each, rooms)


def _instance(each: Occurrence, rooms: Mapping[int, Room]) -> tuple[str, Instance]:
    room = rooms[each.room_key] if each.room_key else None
    if each.lesson and each.planned:
        wording = _lesson(each.klass, each.group, room, each.change.note if each.change else "")
        usual = not each.change and not each.outage and each.klass is each.lesson.klass
        name = _name(each.lesson.key, each.lesson.klass, each.group)
        return name, Instance(each.planned, each.when, wording, usual)
    assert each.booking and room
    wording = Wording(each.booking.title, room.id, (_("Booking"), room.building), has_room=True)
    return f"booking {each.booking.pk}", Instance(each.when, each.when, wording)
