"""Short ways to state a term, and to do to it what a coordinator does."""

from dataclasses import replace

from solver import Lesson
from solver.model.problem import Meeting
from tests.fixtures import meeting
from timetabling.services.catalog import rooms
from timetabling.services.planning import moves
from timetabling.services.timetable import proofs, snapshots, timetables


def monday(name, start, end, students=20, **more):
    held = meeting("Mon", f"{start:02}:00", f"{end:02}:00", **more)
    return {"id": name, "students": students, "meetings": [held]}


def instance(*classes, **seats):
    labs = [{"id": name, "capacity": count} for name, count in (seats or {"Lab": 30}).items()]
    return {"format": 1, "days": ["Mon", "Tue"], "rooms": labs, "classes": list(classes)}


def at(start, end, day=0):
    return Meeting(day, start * 60, end * 60)


def holders(term):
    return {lesson.klass for lesson in timetables.draft(term).assignments}


def verdict(term):
    return proofs.of_draft(term, timetables.draft(term))


def move(access, term, name, room, pin=None):
    """Take the class's first lesson to the room, or off the grid."""
    before = next((x for x in timetables.draft(term).lessons if x.klass == name), None)
    after = room and Lesson(name, before.meeting if before else 0, room)
    return moves.apply(access, term, [moves.Step(name, before, after, pin)])


def change_room(access, term, name, **values):
    row = access.unit.rooms.get(code=name)
    rooms.save(access, replace(snapshots.plain_room(row, name, ()), **values), row, term)
