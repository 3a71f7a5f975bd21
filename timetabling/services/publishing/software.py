"""What each lab must have for the classes that were published in it."""

from collections import defaultdict
from typing import NamedTuple

from solver.model.problem import Room
from timetabling.models import Term
from timetabling.notation.cells import alphabetical, by_id, fold
from timetabling.services.availability import term_calendar
from timetabling.services.publishing import agenda, plans
from timetabling.services.timetable import snapshots


class Requirement(NamedTuple):
    """`present` says that the room lists it among its features today."""

    name: str
    present: bool
    classes: list[str]


class LabList(NamedTuple):
    room: Room
    requirements: list[Requirement]

    @property
    def is_ready(self) -> bool:
        return all(each.present for each in self.requirements)


def of_term(term: Term) -> list[LabList] | None:
    """None until something is published. It covers every release and date change from today on."""
    if not (stretches := plans.stretches([term])):
        return None
    today = term_calendar.today(term)
    moved = defaultdict(set)
    for change in term.date_changes.exclude(room=None):
        if change.last is None or change.last >= today:
            moved[change.meeting].add(change.room_id)
    spelt: dict[str, str] = {}
    asked: dict[int, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for stretch in (each for each in stretches if each.last >= today):
        for lesson in stretch.plan.meetings.values():
            for room in {lesson.room_key, *moved[lesson.key]}:
                for klass in lesson.klass.members or (lesson.klass,):
                    for name in sorted(klass.needs | klass.software) if room else ():
                        asked[room or 0][spelt.setdefault(fold(name), name)].add(klass.id)
    rooms = agenda.rooms_of(term) | snapshots.rooms(term)
    found = [_listed(rooms[key], names) for key, names in asked.items()]
    return sorted(found, key=lambda each: by_id(each.room))


def _listed(room: Room, asked: dict[str, set[str]]) -> LabList:
    """What is missing comes first."""
    features = set(map(fold, room.features))
    found = [
        Requirement(name, fold(name) in features, sorted(asked[name], key=alphabetical))
        for name in sorted(asked, key=alphabetical)
    ]
    return LabList(room, sorted(found, key=lambda each: each.present))
