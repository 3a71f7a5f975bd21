"""A timetable as its readers look things up in it: by room, class, teacher and cohort."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

from django.utils.translation import gettext as _

from solver import InputError
from solver.model import joints
from solver.model.problem import Class
from timetabling.notation.buildings import beside
from timetabling.notation.cells import alphabetical, by_id, fold
from timetabling.services.timetable import shown
from timetabling.services.timetable.shown import ShownLesson
from timetabling.services.timetable.timetables import Timetable

KINDS = ("room", "class", "teacher", "cohort")


@dataclass(frozen=True)
class Subject:
    """One of `KINDS`. `key` goes in addresses, and outlives a room's or class's name."""

    kind: str
    key: str
    name: str
    detail: str = ""
    lessons: list[ShownLesson] = field(default_factory=list)
    # The classes that it stands for; a room stands for none.
    classes: tuple[Class, ...] = ()
    # Of a member: the joint class that it is taught in.
    joint: "Subject | None" = None
    # Its other keys: of a name's other spellings, or from before it was deleted and added again.
    aliases: frozenset[str] = frozenset()

    @property
    def keys(self) -> frozenset[str]:
        return self.aliases | {self.key}

    def attends(self, klass: Class) -> bool:
        """Of a teacher or cohort."""
        return not self.keys.isdisjoint(map(teacher_key, names_in(klass, self.kind)))

    @property
    def off_grid(self) -> int:
        """How many of its classes' lessons have neither a room nor a chosen meeting."""
        return sum(k.lessons for k in self.classes) - len(self.lessons) if self.classes else 0


@dataclass(frozen=True)
class Listing:
    timetable: Timetable

    @cached_property
    def lessons(self) -> list[ShownLesson]:
        return shown.lessons(self.timetable)

    @cached_property
    def rooms(self) -> list[Subject]:
        """Each with the lessons that hold it, and not those that wait for it."""
        keys = self.timetable.snapshot.keys.rooms
        held = _by((lesson.room, lesson) for lesson in self.lessons if lesson.room is not None)
        return [
            Subject("room", str(keys[x.id]), x.id, beside(x.building, x.id), held[x.id])
            for x in sorted(self.timetable.problem.rooms, key=by_id)
        ]

    @cached_property
    def classes(self) -> list[Subject]:
        """Those that need a room, with each joint class's members in its place."""
        found = (each for klass in self._planned for each in self._members(klass) or [klass])
        return sorted(found, key=lambda subject: alphabetical(subject.name))

    def _members(self, joint: Subject) -> list[Subject]:
        keys = self.timetable.snapshot.keys.classes
        return [
            Subject(
                "class",
                str(keys[member.id]),
                member.id,
                member.name,
                [shown.of_member(lesson, member, keys[member.id]) for lesson in joint.lessons],
                (joints.seen_by(member, joint.classes[0]),),
                joint,
            )
            for member in joint.classes[0].members
        ]

    @cached_property
    def _planned(self) -> list[Subject]:
        keys = self.timetable.snapshot.keys.classes
        held = _by((lesson.klass.id, lesson) for lesson in self.lessons)
        return [
            Subject("class", str(keys[klass.id]), klass.id, klass.name, held[klass.id], (klass,))
            for klass in self.timetable.problem.classes
            if klass.lessons
        ]

    @cached_property
    def teachers(self) -> list[Subject]:
        return self._attendees("teacher")

    @cached_property
    def cohorts(self) -> list[Subject]:
        return self._attendees("cohort")

    def _attendees(self, kind: str) -> list[Subject]:
        """Names that differ only in case or accents are one, under the first of them."""
        spellings: dict[str, dict[str, None]] = defaultdict(dict)
        for klass in self.timetable.problem.classes:
            for name in names_in(klass, kind) if klass.lessons else ():
                spellings[fold(name)][name] = None
        found = self._gathered(kind, [list(names) for names in spellings.values()])
        return sorted(found, key=lambda subject: alphabetical(subject.name))

    def _gathered(self, kind: str, people: list[list[str]]) -> list[Subject]:
        """A subject for each list of names."""
        first = {name: names[0] for names in people for name in names}

        def present(klass: Class) -> set[str]:
            return {first[name] for name in names_in(klass, kind) if name in first}

        def attended(lesson: ShownLesson, name: str) -> ShownLesson:
            """A teacher or cohort of only one member comes in that member's weeks."""
            own = [member for member in lesson.klass.members if name in present(member)]
            return shown.of_member(lesson, own[0], lesson.class_key) if len(own) == 1 else lesson

        held = _by((name, attended(x, name)) for x in self.lessons for name in present(x.klass))
        classes = defaultdict(list)
        for klass in self.timetable.problem.classes:
            for name in present(klass) if klass.lessons else ():
                classes[name].append(klass)
        return [
            Subject(
                kind,
                teacher_key(name),
                name,
                lessons=held[name],
                classes=tuple(classes[name]),
                aliases=frozenset(map(teacher_key, others)),
            )
            for name, *others in people
        ]

    def of_kind(self, kind: str) -> list[Subject]:
        if kind in ("room", "class"):
            return self.rooms if kind == "room" else self.classes
        return self.teachers if kind == "teacher" else self.cohorts

    def find(self, kind: str, *keys: str) -> Subject | None:
        """The one that has all of these keys. Teachers who were merged since come as one,
        named by the earliest key."""
        found = [x for x in self._every(kind) if x.key in keys or not x.aliases.isdisjoint(keys)]
        if len(found) > 1 and kind == "teacher":
            names = (name for x in found for klass in x.classes for name in klass.teachers)
            own = [name for name in dict.fromkeys(names) if teacher_key(name) in keys]
            own.sort(key=lambda name: keys.index(teacher_key(name)))
            found = self._gathered(kind, [own])
        return replace(found[0], aliases=found[0].aliases.union(keys)) if found else None

    def _every(self, kind: str) -> list[Subject]:
        return self.classes + self._planned if kind == "class" else self.of_kind(kind)

    def named(self, kind: str, name: str) -> Subject:
        for subject in self._every(kind):
            if subject.name == name or teacher_key(name) in subject.aliases:
                return subject
        raise InputError(kind, _("“%(name)s” is not in this timetable.") % {"name": name})

    def search(self, kind: str, query: str) -> list[Subject]:
        """Those that hold every word, in any case and with or without accents."""
        words = fold(query).split()

        def matches(subject: Subject) -> bool:
            teachers = subject.classes[0].teachers if kind == "class" else ()
            text = fold(" ".join((subject.name, subject.detail, *teachers)))
            return all(word in text for word in words)

        return list(filter(matches, self.of_kind(kind)))


def names_in(klass: Class, kind: str) -> tuple[str, ...]:
    """The class's teachers, or its cohorts."""
    return klass.teachers if kind == "teacher" else klass.cohorts


def teacher_key(name: str) -> str:
    return hashlib.sha256(name.encode()).hexdigest()[:12]


def _by(pairs: Iterable[tuple[str, ShownLesson]]) -> defaultdict[str, list[ShownLesson]]:
    grouped = defaultdict(list)
    for name, lesson in pairs:
        grouped[name].append(lesson)
    return grouped
