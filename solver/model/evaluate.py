"""Why a room cannot take a lesson."""

from typing import NamedTuple

from solver.i18n import gettext as _
from solver.model.problem import Class, Problem, Room
from solver.model.times import Period


class Objection(NamedTuple):
    """Why a room cannot take a lesson. `kind` is capacity, needs, rooms or closed."""

    kind: str
    text: str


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
