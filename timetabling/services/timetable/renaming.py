"""A run names classes and rooms by the ids of its time. Their keys say what those are now."""

from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from typing import Any, NamedTuple

from solver.explain.editing import Change
from solver.model.solution import Lesson
from timetabling.models import Run, Term
from timetabling.services.timetable import snapshots


class Ids(NamedTuple):
    """Primary keys by id."""

    rooms: Mapping[str, int]
    classes: Mapping[str, int]


def of_term(term: Term) -> Ids:
    rooms = {room.id: key for key, room in snapshots.rooms(term).items()}
    return Ids(rooms, dict(term.classes.values_list("code", "pk")))


def of_run(run: Run) -> Ids:
    return Ids(run.keys["rooms"], run.keys["classes"])


class Renaming:
    """What is gone keeps its id, unless another has taken it."""

    def __init__(self, then: Ids | snapshots.Keys, now: Ids | snapshots.Keys) -> None:
        self.rooms = _followed(then.rooms, now.rooms)
        self.classes = _followed(then.classes, now.classes)

    def lesson(self, lesson: Lesson) -> Lesson:
        renamed = Lesson(self.classes[lesson.klass], lesson.meeting, self.rooms[lesson.room])
        return renamed.on(lesson.turn)

    def lessons(self, lessons: Iterable[Lesson]) -> set[Lesson]:
        return set(map(self.lesson, lessons))

    def change(self, change: Change) -> Change:
        names = {"klass": self.classes, "room": self.rooms, "like": self.rooms}
        value: Any = change
        renamed = {
            field.name: names[field.name].get(old, old)
            for field in fields(value)
            if field.name in names and (old := getattr(change, field.name))
        }
        found: Change = replace(value, **renamed)
        return found


def _followed(then: Mapping[str, int], now: Mapping[str, int]) -> dict[str, str]:
    current = {key: name for name, key in now.items()}

    def gone(name: str) -> str:
        while name in now:
            name += "*"
        return name

    return {name: current.get(key) or gone(name) for name, key in then.items()}


def since(run: Run, now: Ids | snapshots.Keys) -> Renaming:
    return Renaming(of_run(run), now)


def pins(run: Run, now: snapshots.Keys) -> set[Lesson]:
    """The pins that the run had, under today's ids."""
    # A run's keys are bulky, and are read only if they are needed.
    return since(run, now).lessons(map(Lesson._make, run.pins)) if run.pins else set()
