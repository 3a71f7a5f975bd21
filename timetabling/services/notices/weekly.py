"""Each teacher's share of what `diff` finds between two releases."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.model.problem import Class
from timetabling.models import Teacher
from timetabling.services.catalog.teachers import Directory
from timetabling.services.timetable import diff
from timetabling.services.timetable.diff import Kind, LessonChange
from timetabling.services.timetable.timetables import Timetable


@dataclass
class Share:
    changes: list[LessonChange] = field(default_factory=list)
    # The ids of the classes that the teacher did not have before.
    taken_on: set[str] = field(default_factory=set)
    # Those of them that have lessons off the grid, of which the diff says nothing.
    short: list[Class] = field(default_factory=list)


def parts(klass: Class) -> tuple[Class, ...]:
    """Joining or parting classes gives none of them to another teacher."""
    return klass.members or (klass,)


def _classes(timetable: Timetable, directory: Directory) -> dict[Teacher, set[str]]:
    found = defaultdict(set)
    for klass in timetable.problem.classes:
        for part in parts(klass):
            for teacher in directory.of(part.teachers):
                found[teacher].add(part.id)
    return found


def _teachers(classes: Mapping[Teacher, set[str]]) -> dict[str, list[Teacher]]:
    found = defaultdict(list)
    for teacher, ids in classes.items():
        for each in ids:
            found[each].append(teacher)
    return found


def shares(old: Timetable | None, new: Timetable, directory: Directory) -> dict[Teacher, Share]:
    """A class that changes hands is new to one teacher, and dropped for the other."""
    has = _classes(new, directory)
    had = _classes(old, directory) if old else {}
    heirs = diff.successors(old.snapshot.keys.classes, new.snapshot.keys.classes) if old else {}
    kept = {who: has[who] & {heirs.get(x) for x in ids} for who, ids in had.items()}
    taken_on = {who: ids - kept.get(who, set()) for who, ids in has.items()}
    left = {who: {x for x in ids if heirs.get(x) not in kept[who]} for who, ids in had.items()}
    found: dict[Teacher, Share] = defaultdict(Share)

    def concerned(klass: Class, teachers: Mapping[str, list[Teacher]]) -> list[Teacher]:
        return list(dict.fromkeys(x for part in parts(klass) for x in teachers.get(part.id, ())))

    def deal(changes: list[LessonChange], classes: Mapping[Teacher, set[str]]) -> None:
        teachers = _teachers(classes)
        for change in changes:
            for teacher in concerned(change.klass, teachers):
                found[teacher].changes.append(change)

    if old:
        deal(diff.for_readers(old, new), kept)
    if any(taken_on.values()):
        deal(diff.for_readers(None, new), taken_on)
        teachers = _teachers(taken_on)
        for short in new.shortfalls:
            for teacher in concerned(short.klass, teachers) if short.waiting else ():
                found[teacher].short.append(short.klass)
    if old and any(left.values()):
        whole = diff.for_readers(None, old)
        deal([LessonChange(Kind.DROPPED, x.klass, x.class_key, x.after, None) for x in whole], left)
    for teacher, share in found.items():
        share.taken_on = taken_on.get(teacher, set())
    return dict(found)
