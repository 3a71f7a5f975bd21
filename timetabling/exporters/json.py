"""The solution and instance formats."""

import json

from solver.io.formats import Json, write_solution
from solver.model.occupancy import Occupancy
from solver.model.solution import Solution
from timetabling.notation.instances import write_term
from timetabling.services.publishing.editions import Edition


def solution(edition: Edition) -> bytes:
    timetable = edition.timetable
    # In that format only a lesson that has its room can have a turn.
    overflow = tuple(lesson.on(None) for lesson in timetable.overflow)
    counted = Occupancy(timetable.problem, (*timetable.assignments, *overflow))
    found = Solution(
        **edition.proof,
        placed=timetable.placed,
        unplaced=timetable.unplaced,
        conflicts=counted.conflicts,
        seconds=0,
        assignments=tuple(timetable.assignments),
        overflow=overflow,
    )
    return _encoded({"release": edition.number} | write_solution(found))


def instance(edition: Edition) -> bytes:
    """The whole term, with the timetable in each meeting's `was`, `was_overflow` and `pin`."""
    return _encoded(write_term(edition.problem, edition.slots))


def _encoded(data: Json) -> bytes:
    return f"{json.dumps(data, ensure_ascii=False)}\n".encode()
