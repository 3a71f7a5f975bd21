"""What a teacher may say of a class, and that class as it would then be."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from solver.io.formats import Json
from solver.model import joints, splits
from solver.model.fields import CLASS_FIELDS, frozen, plain_values
from solver.model.problem import Class
from timetabling.models import Term
from timetabling.notation.cells import by_id, fold
from timetabling.services.catalog.teachers import Directory
from timetabling.services.timetable import snapshots

_BY_NAME = {each.name: each for each in CLASS_FIELDS}
FIELDS = {
    name: _BY_NAME[name] for name in ("lessons", "students", "needs", "software", "preferred_days")
}


@dataclass(frozen=True, kw_only=True)
class Answer:
    """A teacher's answer for one class. It has the id too, in case the class is added anew."""

    key: int
    code: str
    # Plain, by the names of `FIELDS`.
    values: Json
    # The names of those that the teacher changed. The rest do not overrule later planning.
    asked: list[str] = field(default_factory=list)
    remark: str = ""


class Taught(NamedTuple):
    """A class as a person typed it, and the one that is `planned`: joint, split or the same."""

    key: int
    klass: Class
    planned: Class

    @property
    def values(self) -> Json:
        return plain_values(FIELDS.values(), self.klass)

    def fitted(self, values: Json) -> Json:
        """It may have fewer meetings now than when these were given."""
        most = len(self.klass.meetings)
        return values | {"lessons": min(values["lessons"], most)} if "lessons" in values else values

    def changes(self, answer: Answer) -> Json:
        """What accepting the answer would set."""
        now, wanted = self.values, self.fitted(answer.values)
        return {name: wanted[name] for name in answer.asked if wanted[name] != now[name]}


class Staffing:
    """A term's classes as they are now, by teacher."""

    def __init__(self, term: Term, directory: Directory | None = None) -> None:
        self.term = term
        self.directory = directory or Directory(term.unit)
        self.snapshot = snapshots.snapshot(term)
        keys = self.snapshot.keys.classes
        every = (
            Taught(keys[klass.id], splits.whole(klass), planned)
            for planned in self.snapshot.problem.classes
            for klass in planned.members or (planned,)
        )
        self.classes = sorted(every, key=lambda each: by_id(each.klass))
        self._keys = {each.key for each in self.classes}

    @cached_property
    def by_teacher(self) -> dict[int, list[Taught]]:
        found = defaultdict(list)
        for each in self.classes:
            for teacher in self.directory.of(each.klass.teachers):
                found[teacher.pk].append(each)
        return dict(found)

    def of(self, teacher: int) -> list[Taught]:
        return self.by_teacher.get(self.directory.person(teacher).pk, [])

    def paired(self, teacher: int, stored: Iterable[Json]) -> list[tuple[Taught, Answer | None]]:
        """Each of the teacher's classes, with its answer among those stored."""
        answers = Answers(stored, self._keys)
        return [(each, answers.find(each.key, each.klass.id)) for each in self.of(teacher)]


class Answers:
    """Stored answers by class: by key, or by id once that key is no longer among `keys`.

    Of several for one class, each value is the last that was given.
    """

    def __init__(self, stored: Iterable[Json], keys: Collection[int]) -> None:
        self._found: dict[int | str, Answer] = {}
        for each in stored:
            answer = Answer(**each)
            name = answer.key if answer.key in keys else fold(answer.code)
            if earlier := self._found.get(name):
                answer = replace(answer, values=earlier.values | answer.values)
            self._found[name] = answer

    def find(self, key: int, code: str) -> Answer | None:
        return self._found.get(key) or self._found.get(fold(code))


def granted(planned: Class, changes: Mapping[str, Json]) -> Class:
    """The planned class with these plain values, which are by its own id or its members'.

    Raises `InputError` if it could no longer be split as it is.
    """
    if planned.members:
        return joints.joined([granted(member, changes) for member in planned.members], planned)
    values = frozen(FIELDS.values(), changes.get(planned.id, {}))
    typed = replace(splits.whole(planned), **values)
    return splits.retyped(planned, typed, splits.division(planned) if typed.lessons else None)
