"""The one judge of a timetable, whether a heuristic, a MIP or a person made it."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from solver.i18n import gettext as _
from solver.model.problem import Class, Meeting, Problem, Room
from solver.model.solution import Lesson
from solver.model.times import Period


class Clash(NamedTuple):
    """Two lessons in one room at once. Each slot that they share is one conflict."""

    first: Lesson
    second: Lesson
    conflicts: int


class Objection(NamedTuple):
    """Why a room cannot take a lesson. `kind` is capacity, needs, rooms or closed."""

    kind: str
    text: str


def meeting_of(problem: Problem, lesson: Lesson) -> Meeting:
    return problem.class_by_id[lesson.klass].meetings[lesson.meeting]


def clashes(problem: Problem, lessons: Iterable[Lesson]) -> list[Clash]:
    columns: dict[tuple[str, int], list[tuple[Meeting, Lesson]]] = defaultdict(list)
    for lesson in lessons:
        meeting = meeting_of(problem, lesson)
        columns[lesson.room, meeting.day].append((meeting, lesson))
    found = []
    for column in columns.values():
        column.sort(key=lambda entry: entry[0].start)
        running: list[tuple[Meeting, Lesson]] = []
        for meeting, lesson in column:
            running = [entry for entry in running if entry[0].end > meeting.start]
            for earlier, other in running:
                if earlier.shares_a_week(meeting):
                    shared = Period(meeting.day, meeting.start, min(meeting.end, earlier.end))
                    found.append(Clash(other, lesson, len(problem.slots_of(shared))))
            running.append((meeting, lesson))
    return found


def count_conflicts(problem: Problem, lessons: Iterable[Lesson]) -> int:
    return sum(clash.conflicts for clash in clashes(problem, lessons))


def objections(
    problem: Problem, klass: Class, room: Room, period: Period | None = None
) -> list[Objection]:
    """Every rule that keeps the class out of the room; closures count if a period is given."""
    found = []
    if klass.students > problem.seats(room):
        text = _("takes %(seats)d students, and the class has %(students)d")
        counts = {"seats": problem.seats(room), "students": klass.students}
        found.append(Objection("capacity", text % counts))
    if missing := klass.needs - room.features:
        text = _("lacks %(features)s") % {"features": ", ".join(sorted(missing))}
        found.append(Objection("needs", text))
    if klass.rooms is not None and room.id not in klass.rooms:
        found.append(Objection("rooms", _("is not on the class's list of rooms")))
    if period is not None and not room.is_open(period):
        found.append(Objection("closed", _("is closed at that time")))
    return found
