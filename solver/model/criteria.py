"""What makes one timetable nicer than another with the same main figure."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from solver.i18n import gettext as _
from solver.model.problem import Problem
from solver.model.solution import Lesson


def labels() -> dict[str, str]:
    """Each criterion's name and its label, most important first. Less is always better."""
    return {
        "moved": _("Lessons moved from where they were"),
        "unserved": _("Classes with no lesson placed"),
        "priority": _("Priority points of the lessons not placed"),
        "over_capacity": _("Students over capacity"),
        "extra_rooms": _("Rooms beyond one for each class"),
        "unmet_preferences": _("Preferences of room or day not met"),
        "empty_seats": _("Empty seats"),
    }


def measure(
    problem: Problem, assignments: Sequence[Lesson], overflow: Sequence[Lesson]
) -> dict[str, int]:
    placed = Counter(name for name, _index, _room in assignments)
    rooms = defaultdict(set)
    stayed = over = unmet = empty = 0
    for name, index, room in (*assignments, *overflow):
        klass = problem.class_by_id[name]
        meeting = klass.meetings[index]
        rooms[name].add(room)
        stayed += meeting.was == room
        spare = problem.room_by_id[room].capacity - klass.students
        if spare < 0:
            over -= spare
        else:
            empty += spare
        if klass.preferred_rooms and room not in klass.preferred_rooms:
            unmet += 1
        if klass.preferred_days and meeting.day not in klass.preferred_days:
            unmet += 1
    classes = problem.classes
    return {
        "moved": sum(m.was is not None for klass in classes for m in klass.meetings) - stayed,
        "unserved": sum(klass.lessons > 0 and klass.id not in placed for klass in classes),
        "priority": sum(k.priority * (k.lessons - placed[k.id]) for k in classes if k.priority),
        "over_capacity": over,
        "extra_rooms": sum(map(len, rooms.values())) - len(rooms),
        "unmet_preferences": unmet,
        "empty_seats": empty,
    }
